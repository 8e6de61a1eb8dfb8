"""Discard the lines that are certainly off the panel, without parsing them.

Most of a large study is off the panel, and splitting its lines would cost more than inflating them.
This finds each line's rsID or position with a few array operations and looks it up in a bit set.
A line that is unusual in any way is passed on, so the result never depends on this step.
"""

import numpy as np
import pyarrow as pa

from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.layouts import Layout
from gwasrep.sumstats.matching import Reference

_U = np.uint64
_BITS = 2**28  # numbers are kept modulo this; a collision only lets a line through
_WINDOW = 56  # the longest field that can be stepped over
_ZEROS = _U(0x3030303030303030)
_LAST_BYTES = np.array([(2**64 - 1) << 8 * (8 - n) & (2**64 - 1) for n in range(9)], dtype=_U)
_RS = int.from_bytes(b"rs", "little")


class _BitSet:
    def __init__(self, values: Ints) -> None:
        values = values & (_BITS - 1)
        self._bytes = np.zeros(_BITS // 8, dtype=np.uint8)
        np.bitwise_or.at(self._bytes, values >> 3, (1 << (values & 7)).astype(np.uint8))

    def holds(self, values: Ints) -> Bools:
        values = values & (_BITS - 1)
        return (self._bytes.take(values >> 3) >> (values & 7).astype(np.uint8) & 1).view(bool)


def _words(data: bytes | np.ndarray) -> np.ndarray:
    """The eight bytes that start at each offset, as one integer."""
    return np.ndarray(len(data) - 7, dtype="<u8", buffer=data, strides=(1,))


class _Marks:
    """Where a block has some kind of byte."""

    def __init__(self, flags: Bools) -> None:
        self._words = _words(np.append(np.packbits(flags, bitorder="little"), np.zeros(16, np.uint8)))

    def distance(self, start: Ints) -> Ints:
        """From each start to the next mark, or `_WINDOW` if it is no nearer."""
        bits = self._words[start >> 3] >> (start & 7).view(_U) | _U(1 << _WINDOW)
        return np.bitwise_count(~bits & (bits - _U(1))).astype(np.int64)


def _eight_digits(words: np.ndarray, end: Ints, count: Ints) -> tuple[np.ndarray, Bools]:
    """The value of the `count` ≤ 8 bytes before `end`, and whether all are digits."""
    digits = (words[end - 8] ^ _ZEROS) & _LAST_BYTES.take(count)
    plain = ((digits + _U(0x7676767676767676) | digits) & _U(0x8080808080808080)) == 0
    digits = (digits * _U(10 << 8 | 1) >> _U(8)) & _U(0x00FF00FF00FF00FF)
    digits = (digits * _U(100 << 16 | 1) >> _U(16)) & _U(0x0000FFFF0000FFFF)
    return digits * _U(10_000 << 32 | 1) >> _U(32), plain


def _absent(members: _BitSet, words: np.ndarray, end: Ints, length: Ints) -> Bools:
    """Whether the `length` bytes before `end` are 1 to 16 digits, and their number is not a member."""
    low, low_plain = _eight_digits(words, end, np.minimum(np.maximum(length, 0), 8))
    high, high_plain = _eight_digits(words, end - 8, np.minimum(np.maximum(length - 8, 0), 8))
    plain = low_plain & high_plain & (length > 0) & (length <= 16)
    return plain & ~members.holds((high * _U(10**8) + low).view(np.int64))


class Prefilter:
    def __init__(self, panel: Reference, layout: Layout) -> None:
        self.discarded = 0
        self._id = layout.roles.get("rsid")
        self._pos = layout.roles["pos"] if layout.has_positions else None
        self._rsids = _BitSet(panel.key[(panel.key > 0) & (self._id is not None)])
        self._positions = _BitSet(panel.site[(panel.site > 0) & (self._pos is not None)])
        self._rsid_decides = panel.all_have_rsids
        # A VCF can keep its rsID in another column, and a panel can list other names without positions.
        self._position_decides_the_rest = (
            not layout.is_vcf and not ((panel.key < 0) & (panel.site == 0)).any()
        )

    def __call__(self, block: bytes) -> bytes:
        if len(block) < 64:
            return block
        text = np.frombuffer(block, dtype=np.uint8)
        offsets = np.append(0, np.flatnonzero(text == 10) + 1)
        discard = self._off_panel(text, offsets[:-1], offsets[1:] - 1)
        self.discarded += int(np.count_nonzero(discard))
        lines = pa.LargeBinaryArray.from_buffers(
            pa.large_binary(), len(discard), [None, pa.py_buffer(offsets), pa.py_buffer(block)]
        )
        kept = lines.take(np.flatnonzero(~discard))
        return kept.buffers()[2].to_pybytes() if len(kept) else b""

    def _off_panel(self, text: np.ndarray, starts: Ints, ends: Ints) -> Bools:
        separators, words = _Marks(text <= 10), _words(text)
        sure = (text.take(starts) != ord("#")) & (starts >= 16) & (ends < len(text) - 8)
        fields = {}
        start = starts
        for column in range(max(self._id or 0, self._pos or 0) + 1):
            length = separators.distance(start)
            end = np.minimum(start + length, len(text) - 8)
            fields[column] = (np.minimum(start, end), np.maximum(end, 16), length)
            # A field must end at a tab or with its line, and not at a control character or the window's edge.
            sure &= (text.take(end) == 9) | (end == ends)
            start = end + 1
        sure &= end <= ends

        def off_by_position(rows: Ints | slice = slice(None)) -> Bools:
            if self._pos is None:
                return np.zeros(len(starts), dtype=bool)[rows]
            _, end, length = fields[self._pos]
            return _absent(self._positions, words, end[rows], length[rows])

        if self._id is None:
            return sure & off_by_position()
        start, end, length = fields[self._id]
        is_rsid = (words[start] & _U(0xFFFF) | _U(0x2020)) == _RS
        discard = is_rsid & _absent(self._rsids, words, end, length - 2)
        if not self._rsid_decides:
            discard &= off_by_position()
        if self._position_decides_the_rest and len(rest := np.flatnonzero(~is_rsid)):
            nameless = length[rest] <= 2
            if not nameless.all():  # a name without an r hides no rsID
                nameless = _Marks(text | 32 == ord("r")).distance(start[rest]) >= length[rest]
            discard[rest] = nameless & off_by_position(rest)
        return sure & discard
