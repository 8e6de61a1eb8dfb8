"""Find fields and read numbers in a block of tab-separated lines, for all its lines at once.

Eight bytes are handled as one little-endian word, and a window's 64 flags as the bits of one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gwasrep.stats.types import Bools, Ints

Text = NDArray[np.uint8]
Words = NDArray[np.uint64]

WINDOW = 64  # bytes looked at in one step, one bit each
MOST_DIGITS = 16  # two words
_WORD = 8
_FIELDS_PER_WINDOW = 3
_PIECE = 2**17  # bytes searched at a time, so that their flags stay in the nearest cache
_TAB, _LINE_FEED = np.uint8(ord("\t")), np.uint8(ord("\n"))
_LOWER_CASE = 0x20  # the bit that tells r from R
_ONE = np.uint64(1)
_EVERY_BYTE = 0x0101010101010101
_ZEROS = np.uint64(ord("0") * _EVERY_BYTE)
_HIGH_BITS = np.uint64(0x80 * _EVERY_BYTE)
_OVER_NINE = np.uint64((0x80 - 10) * _EVERY_BYTE)  # added to a byte, it sets the high bit of any from 10 up
# Neighbouring digits are joined into pairs, and pairs into fours, and fours into eights: a factor, a shift and a mask.
_JOINS = [
    (np.uint64(10 << 8 | 1), np.uint64(8), np.uint64(0x00FF00FF00FF00FF)),
    (np.uint64(100 << 16 | 1), np.uint64(16), np.uint64(0x0000FFFF0000FFFF)),
    (np.uint64(10_000 << 32 | 1), np.uint64(32), None),
]
# For each length, a mask for that many bytes at the end of two words.
_LAST_BYTES = (
    (0xFF * (np.arange(MOST_DIGITS) >= MOST_DIGITS - np.arange(MOST_DIGITS + 1)[:, None])).astype(np.uint8).view("<u8")
)


class Field(NamedTuple):
    start: Ints
    length: Ints


def _gather(text: Text, starts: Ints, width: int) -> Text:
    """`width` bytes from each start, end to end. A start too near an edge of the block gives other bytes."""
    windows: NDArray[np.void] = np.ndarray(len(text) - width + 1, dtype=f"V{width}", buffer=text, strides=(1,))
    return windows[np.minimum(starts, len(windows) - 1)].view(np.uint8)


def _bits(flags: Bools) -> Words:
    """Each window's flags as one integer."""
    return np.packbits(flags, bitorder="little").view("<u8")


def _lowest(bits: Words) -> NDArray[np.uint8]:
    """The place of the lowest set bit; 64 if there is none."""
    return np.bitwise_count(~bits & (bits - _ONE))


def line_ends(text: Text) -> Ints:
    """Searching a word at a time is three times as fast, and exact unless two lines end within one."""
    whole = len(text) // _WORD * _WORD
    marked = np.empty(whole // _WORD, dtype=bool)
    for start in range(0, whole, _PIECE):
        flags = text[start : min(start + _PIECE, whole)] == _LINE_FEED
        np.not_equal(flags.view("<u8"), 0, out=marked[start // _WORD : (start + _PIECE) // _WORD])
    places = np.flatnonzero(marked)
    hits = (text[:whole].view("<u8").take(places).view(np.uint8) == _LINE_FEED).view("<u8")
    if (hits & (hits - _ONE)).any():
        return np.flatnonzero(text == _LINE_FEED)
    return np.append(places * _WORD + _lowest(hits) // 8, whole + np.flatnonzero(text[whole:] == _LINE_FEED))


def fields(text: Text, starts: Ints, stops: Ints, count: int) -> tuple[list[Field], Bools]:
    """Each line's first `count` fields, and the lines for which they are sure to be right and safe to read."""
    sure = (starts >= MOST_DIGITS) & (stops <= len(text) - WINDOW)
    found, start = [], starts
    for column in range(count):
        if column % _FIELDS_PER_WINDOW == 0:
            window = _gather(text, start, WINDOW)
            window -= _TAB
            separators = _bits(window <= _LINE_FEED - _TAB)
        sure &= separators != 0
        length = _lowest(separators)
        separators = separators >> length >> _ONE
        found.append(Field(start, length.astype(np.int64)))
        start = start + found[-1].length + 1
    return found, sure & (start <= stops)


def whole_numbers(text: Text, field: Field) -> tuple[Ints, Bools]:
    """The field as a number, and where it is one: 1 to 16 digits and nothing else."""
    digits = _gather(text, field.start + field.length - MOST_DIGITS, MOST_DIGITS).view("<u8")
    digits ^= _ZEROS
    digits &= _LAST_BYTES.take(field.length, axis=0, mode="clip").ravel()
    others = digits + _OVER_NINE
    others |= digits
    plain = (others[0::2] | others[1::2]) & _HIGH_BITS == 0
    for factor, shift, mask in _JOINS:
        digits *= factor
        digits >>= shift
        if mask:
            digits &= mask
    number = digits[0::2] * np.uint64(10**_WORD) + digits[1::2]
    return number.view(np.int64), plain & (field.length > 0) & (field.length <= MOST_DIGITS)


def last_two_bytes(text: Text, field: Field) -> Ints:
    """As one number. A field of one byte has the separator before it."""
    end = field.start + field.length
    return text.take(end - 1, mode="clip").astype(np.uint16) << 8 | text.take(end - 2, mode="clip")


def starts_with(text: Text, field: Field, prefix: bytes) -> Bools:
    return np.logical_and.reduce([text[i:].take(field.start, mode="clip") == byte for i, byte in enumerate(prefix)])


def lacks_letter(text: Text, field: Field, letter: str) -> Bools:
    """Whether the field is without this lower-case letter, in either case."""
    return _lowest(_bits(_gather(text, field.start, WINDOW) | _LOWER_CASE == ord(letter))) >= field.length
