"""Numbers, positions and chromosomes, in the spellings that tools and spreadsheets give them."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_WORDS = ("NA", "N/A", "NaN", "-nan", ".", "#NA", "#N/A", "null", "None", "<NA>", "-", "")
MISSING = frozenset(spelling for word in _WORDS for spelling in (word, word.lower(), word.upper()))
NO_TEXT = pa.scalar(None, pa.string())
_MISSING = pa.array(sorted(MISSING))
_NUMBER = r"^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?)$"
_SEX = {"23": "X", "24": "Y", "25": "XY", "26": "MT", "M": "MT"}


def is_missing(text: pa.Array) -> np.ndarray:
    return as_numpy(pc.or_(pc.is_in(text, _MISSING), pc.is_null(text)))


def as_numpy(array: pa.Array) -> np.ndarray:
    """A writable array, with NaN for null numbers."""
    return array.to_numpy(zero_copy_only=False, writable=True)


def present(text: pa.Array) -> pa.Array:
    """With null for every spelling of a missing value."""
    return pc.if_else(pc.is_in(text, _MISSING), NO_TEXT, text)


def number_text(text: pa.Array) -> pa.Array:
    """Numbers as Python spells them, and null for what is no number. '<1e-300' becomes its bound."""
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


def positions(text: pa.Array) -> np.ndarray:
    """Base-pair positions, with 0 for what is missing or no position."""
    if not pc.all(pc.ascii_is_decimal(present(text))).as_py():
        grouped = pc.match_substring_regex(text, r"^\d{1,3}([,. '’\x{202f}]\d{3})+([,.]0{1,2})?$")
        whole = pc.replace_substring_regex(text, r"[,.]0{1,2}$|\D", "")
        text = pc.if_else(grouped, whole, text)
    values = numbers(text)
    usable = (values >= 1) & (values < 2**31) & (values == np.floor(values))
    return np.where(usable, values, 0).astype(np.int64)


def per_value(text: pa.Array, convert: Callable[[str], Any], kind: pa.DataType) -> pa.Array:
    """Apply `convert` once to each distinct text."""
    encoded = pc.dictionary_encode(text)
    return pa.array([convert(value) for value in encoded.dictionary.to_pylist()], kind).take(encoded.indices)


def chromosome(name: str) -> str | None:
    """'chr01' is '1', and '23' is 'X'. None for what no contig is named, such as '#REF!'."""
    name = re.sub(r"^(CHR(OM)?)?[ _]?0*", "", unicodedata.normalize("NFKC", name).strip().upper())
    if re.fullmatch(r"\d+([.,]\d+)?(E\+?\d+)?", name) and (number := float(name.replace(",", "."))) < 1000:
        name = f"{number:g}"
    return None if name in MISSING or not re.fullmatch(r"\w[\w.*:|-]*", name) else _SEX.get(name, name)


def chromosomes(text: pa.Array) -> pa.Array:
    return per_value(text, chromosome, pa.string())
