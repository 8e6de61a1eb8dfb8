"""Find a table's header and separator, and rewrite its lines with plain tabs."""

import re
from bisect import bisect
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

SPACES = b" "  # runs of blanks
_SEPARATORS = (b"\t", b",", b";", b"|", SPACES)
_TAB, _LF, _SPACE, _QUOTE = b'\t\n "'
_LOOKAHEAD = 20  # rows that show whether a candidate header fits the data
MOST_TITLE_LINES = 200  # and comment lines, above a header, besides ## lines
# The start of a line that is neither empty nor a comment. #NA and a spreadsheet's #REF! are values, not comments.
ROW = re.compile(rb'[ \t,;"]*+(?:[^#\n]|#(?:N/?A\b|[A-Z/0]+[!?]))')
_NUMBER_CELL = re.compile(rb'(?<![^\s,;|"])[-+]?[\d.]++(?![^\s,;|"eE])')

Recogniser = Callable[[Sequence[str]], int]  # how many of these cells are known column names


class Dialect(NamedTuple):
    separator: bytes
    header: list[str] | None  # None: no line names a known column
    first_row: int  # the index of the line where the data starts
    title_lines: int = 0  # above the header


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A header name without case, padding or punctuation: '#P-Value ' becomes 'p value'."""
    return re.sub(r"[\W_]+", " ", name.lower()).strip()


def is_row(line: bytes) -> bool:
    return ROW.match(line) is not None


def cells(line: bytes, separator: bytes) -> list[str]:
    return [cell.strip() for cell in with_tabs(line + b"\n", separator).decode().split("\t")]


def trimmed(row: list[str]) -> list[str]:
    """Without the empty cells that trailing separators make."""
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return row[:end]


def sniff(lines: list[bytes], recognise: Recogniser) -> Dialect:
    """The header is the line with the most known names, among those that the rows below them fit."""
    candidates = [i for i, line in enumerate(lines) if line.strip() and not line.lstrip(b'"').startswith(b"##")]
    rows = [i for i in candidates if is_row(lines[i])]
    split = cache(cells)
    best, best_rank = None, (False, 0)
    for place, i in enumerate(candidates):
        # Past the limit, a header is looked for only so that the limit can be blamed.
        if place > MOST_TITLE_LINES and not _may_be_header(lines[i], b"".join(lines[i + 1 : i + 2])):
            continue
        named = False
        for separator in _SEPARATORS:
            header = trimmed(cells(re.sub(rb"^#[ \t]+", b"", lines[i]), separator))
            if (known := recognise(header)) > (place > MOST_TITLE_LINES):
                named = True
                below = [split(lines[j], separator) for j in rows[bisect(rows, i) :][:_LOOKAHEAD]]
                fitting = sum(len(row) >= len(header) >= len(trimmed(row)) - 1 for row in below)
                rank = (len(header) > 1 and 2 * fitting >= len(below), known)
                if rank > best_rank:
                    best, best_rank = Dialect(separator, header, i + 1, place), rank
        if best_rank[0] and best_rank[1] > 2 and not named and is_row(lines[i]):
            break
    if best:
        return best
    sample = [lines[i] for i in rows[:_LOOKAHEAD]]
    common = (s for s in _SEPARATORS if 2 * sum(s in line.strip() for line in sample) > len(sample))
    return Dialect(next(common, b"\t"), None, rows[0] if rows else len(lines))


def _may_be_header(line: bytes, following: bytes) -> bool:
    """A quick test: a header holds no number, and the row below it does."""
    return bool(_NUMBER_CELL.search(following)) and is_row(following) and not _NUMBER_CELL.search(line)


def with_tabs(block: bytes, separator: bytes) -> bytes:
    """The same lines, tab-separated and without the quotes around cells."""
    quoted = b'"' in block
    if separator == b"\t":
        return _unquoted(block) if quoted else block
    if separator != SPACES and not quoted:
        return block.translate(bytes.maketrans(separator + b"\t", b"\t "))
    text = np.frombuffer(block, np.uint8)
    splits = text == separator[0]
    if separator == SPACES:
        splits |= text == _TAB
    result = np.where(text == _TAB, np.uint8(_SPACE), text)
    if quoted:
        splits &= ~_inside_quotes(text)
    result[splits] = _TAB
    if separator == SPACES:
        result = _squeezed(result)
    return _unquoted(result.tobytes()) if quoted else result.tobytes()


def _unquoted(block: bytes) -> bytes:
    """Only a quote that starts a cell and one that ends a cell make a pair. Any other is part of the text."""
    text = np.frombuffer(block.replace(b" ", b"") + b"\n", np.uint8)  # cells may be padded
    quotes = np.flatnonzero(text == _QUOTE)
    opens, closes = ((beside == _TAB) | (beside == _LF) for beside in (text[quotes - 1], text[quotes + 1]))
    if not len(quotes) % 2 and opens[0::2].all() and closes[1::2].all():
        return block.replace(b'"', b"")
    outer = np.flatnonzero(opens | closes)
    if not (is_pair := opens[outer[:-1]] & closes[outer[1:]]).any():
        return block
    text = np.frombuffer(block, np.uint8)
    paired = np.flatnonzero(text == _QUOTE)[np.append(outer[:-1][is_pair], outer[1:][is_pair])]
    return np.delete(text, paired).tobytes().replace(b'""', b'"').replace(b'\\"', b'"')  # as CSV and R escape it


def _inside_quotes(text: np.ndarray) -> np.ndarray:
    """Quotes pair up within a line. In a line with an odd number they quote nothing."""
    toggles = text == _QUOTE
    ends = np.flatnonzero(text == _LF)
    odd = np.diff(np.logical_xor.accumulate(toggles)[ends], prepend=False)
    if odd.any():
        toggles &= ~np.repeat(odd, np.diff(ends, prepend=-1))
    return np.logical_xor.accumulate(toggles)


def _squeezed(text: np.ndarray) -> np.ndarray:
    """Without the tabs that repeat, end a line or start one."""
    surplus = text == _TAB
    surplus[:-1] &= surplus[1:] | (text[1:] == _LF)
    if surplus.any():
        text = text[~surplus]
    leading = text == _TAB
    leading[1:] &= text[:-1] == _LF
    return text[~leading] if leading.any() else text
