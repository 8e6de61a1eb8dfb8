"""Numbers, positions and chromosomes, in the spellings that tools and spreadsheets give them."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_WORDS = ("NA", "N/A", "NaN", "-nan", ".", "#NA", "#N/A", "null", "None", "<NA>", "-", "")
MISSING = frozenset(spelling for word in _WORDS for spelling in (word, word.lower(), word.upper()))
NO_TEXT = pa.scalar(None, pa.string())
_MISSING = pa.array(sorted(MISSING))
_NUMBER = r"^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?)$"
_ALIASES = {"23": "X", "24": "Y", "26": "MT", "M": "MT"}
_PSEUDOAUTOSOMAL = ("25", "XY", "PAR", "PAR1", "PAR2", "X_PAR", "X_PAR1", "X_PAR2", "X_NONPAR")  # positions are on X
_WORD = re.compile(r"(?!chr(?!omosome))[a-z]{3}[\w.*:|-]*", re.IGNORECASE)
_REFSEQ = re.compile(r"NC_(?:0000(?P<number>[01]\d|2[0-4])|012920|001807)(?:\.\d+)?")  # the last two are MT


def is_missing(text: pa.Array) -> np.ndarray:
    missing = ~_ends_in_digit(text)
    if missing.any():
        doubtful = text if missing.all() else text.filter(missing)
        missing[missing] = as_numpy(pc.or_(pc.is_in(doubtful, _MISSING), pc.is_null(doubtful)))
    return missing


def as_numpy(array: pa.Array) -> np.ndarray:
    """A writable array, with NaN for null numbers."""
    return array.to_numpy(zero_copy_only=False, writable=True)


def first_bytes(text: pa.Array) -> np.ndarray:
    """Each cell's first byte, with 0 for an empty or null cell."""
    return _edge_bytes(text, last=False)


def last_bytes(text: pa.Array) -> np.ndarray:
    """Each cell's last byte, with 0 for an empty or null cell."""
    return _edge_bytes(text, last=True)


def _edge_bytes(text: pa.Array, last: bool) -> np.ndarray:
    """Arrow keeps a column's text end to end in one buffer, and where each cell starts in another."""
    _, starts, data = text.cast(pa.string()).buffers()
    if not len(text) or data is None or not data.size:
        return np.zeros(len(text), dtype=np.uint8)
    offsets = np.frombuffer(starts, np.int32, len(text) + 1, 4 * text.offset)
    found = np.frombuffer(data, np.uint8).take(offsets[1:] - 1 if last else offsets[:-1], mode="clip")
    found *= offsets[1:] > offsets[:-1]
    return found * as_numpy(text.is_valid()) if text.null_count else found


def _ends_in_digit(text: pa.Array) -> np.ndarray:
    """No spelling of a missing value does, so such cells need not be looked up among those."""
    return last_bytes(text) - np.uint8(ord("0")) <= 9


def _only(text: pa.Array, kept: np.ndarray) -> pa.Array:
    """With null where `kept` is false, and without copying the text. No null cell may be kept."""
    text = text.cast(pa.string())
    valid = pa.py_buffer(np.packbits(np.pad(kept, (text.offset, 0)), bitorder="little"))
    return pa.Array.from_buffers(pa.string(), len(text), [valid, *text.buffers()[1:]], offset=text.offset)


def present(text: pa.Array) -> pa.Array:
    """With null for every spelling of a missing value."""
    missing = is_missing(text)
    return _only(text, ~missing) if missing.any() else text


def number_text(text: pa.Array) -> pa.Array:
    """Numbers as Python spells them, and null for what is no number. '<1e-300' becomes its bound."""
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pc.utf8_normalize(text, "NFKC")  # full-width digits
    text = pc.utf8_ltrim(pc.ascii_lower(text), "<≤= ")
    for old, new in ((",", "."), ("d", "e"), ("−", "-")):
        text = pc.replace_substring(text, old, new)
    return pc.if_else(pc.match_substring_regex(text, _NUMBER), text, NO_TEXT)


def numbers(text: pa.Array) -> np.ndarray:
    """Floats, with NaN for what is missing or no number."""
    text = present(text)
    try:
        return as_numpy(pc.cast(text, pa.float64()))
    except pa.ArrowInvalid:
        return as_numpy(pc.cast(number_text(text), pa.float64()))


def ungrouped(text: pa.Array, marks: str) -> pa.Array:
    """Whole numbers without the marks between their thousands: spaces, apostrophes, and any of `marks`."""
    if pc.all(pc.ascii_is_decimal(present(text)), min_count=0).as_py():
        return text
    grouped = pc.match_substring_regex(text, rf"^[1-9]\d{{0,2}}([{marks} '’\x{{202f}}]\d{{3}})+([,.]0{{1,2}})?$")
    if not pc.any(grouped).as_py():
        return text
    return pc.if_else(grouped, pc.replace_substring_regex(text, r"[,.]0{1,2}$|\D", ""), text)


def positions(text: pa.Array) -> np.ndarray:
    """Base-pair positions, with 0 for what is missing or no position."""
    text = present(text)
    if pc.all(pc.ascii_is_decimal(text), min_count=0).as_py():
        with suppress(pa.ArrowInvalid):  # a number too large for a position
            return as_numpy(pc.cast(text, pa.int32()).fill_null(0)).astype(np.int64)
    values = numbers(ungrouped(text, ",."))
    usable = (values >= 1) & (values < 2**31) & (values == np.floor(values))
    return np.where(usable, values, 0).astype(np.int64)


def per_value(text: pa.Array, convert: Callable[[str], object], kind: pa.DataType) -> pa.Array:
    """Apply `convert` once to each distinct text."""
    encoded = pc.dictionary_encode(text)
    return pa.array([convert(value) for value in encoded.dictionary.to_pylist()], kind).take(encoded.indices)


def chromosome(name: str, species: str = "human") -> str | None:
    """'chr01' and 'NC_000001.10' are '1'; '23', 'XY' and 'PAR1' are 'X'. None for no contig's name, such as '#REF!'.

    Only in humans does a number stand for a sex chromosome. Elsewhere, a word such as 'scaffold_1' stays as it is.
    """
    human = species == "human"
    if not human and _WORD.fullmatch(name.strip()) and name.strip() not in MISSING:
        return name.strip()
    if human and (accession := _REFSEQ.fullmatch(name.strip().upper())):
        name = accession["number"] or "MT"
    name = re.sub(r"^(CHR(OM)?)?[ _]?0*", "", unicodedata.normalize("NFKC", name).strip().upper())
    if re.fullmatch(r"\d+([.,]\d+)?(E\+?\d+)?", name) and (number := float(name.replace(",", "."))) < 1000:
        name = f"{number:g}"
    if name in MISSING or not re.fullmatch(r"\w[\w.*:|-]*", name):
        return None
    if not human:
        return name
    return "X" if name in _PSEUDOAUTOSOMAL else _ALIASES.get(name, name)


def chromosomes(text: pa.Array, species: str = "human") -> pa.Array:
    return per_value(text, lambda name: chromosome(name, species), pa.string())
