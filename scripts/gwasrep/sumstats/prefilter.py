"""Discard the lines that are certainly off the panel, without parsing them.

Most of a large study is off the panel, and splitting its lines would cost more than inflating them.
This finds each line's rsID and position with a few array operations and looks them up in bit sets.
A line that is unusual in any way is passed on, so the variants that are kept never depend on this step.
"""

import numpy as np

from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats import byte_scan
from gwasrep.sumstats.builds.telling import landmark_catalogue
from gwasrep.sumstats.byte_scan import Field, Text
from gwasrep.sumstats.columns.layouts import Layout
from gwasrep.sumstats.variants.identifiers import LAST_HUMAN_CHROMOSOME
from gwasrep.sumstats.variants.identity import Catalogue

_RS = b"rs"
_BITS_PER_MEMBER = 128  # at least: so under 1% of other numbers collide with a member, which only lets a line through
_MOST_BITS = 2**30
_BYTE = 3  # a byte holds 2³ bits


def _human_endings() -> Bools:
    """For any two bytes: whether a chromosome that ends in them is not one of those that can get a study refused."""
    human = np.ones(2**16, dtype=bool)
    endings = [str(number) for number in range(LAST_HUMAN_CHROMOSOME, 100)] + [".0", ",0"]
    human[np.frombuffer("".join(endings).encode(), "<u2")] = False
    return human


_HUMAN_ENDINGS = _human_endings()


class _BitSet:
    """Numbers, by their lowest bits."""

    def __init__(self, members: Ints) -> None:
        size = min(1 << (len(members) * _BITS_PER_MEMBER).bit_length(), _MOST_BITS)
        self._low_bits = size - 1
        self._bytes = np.zeros(size >> _BYTE, dtype=np.uint8)
        ordered = np.sort((members & self._low_bits).astype(np.int32))  # so that memory is written in one sweep
        byte, bit = self._places(ordered[np.diff(ordered, prepend=np.int32(-1)) > 0])
        np.add.at(self._bytes, byte, np.uint8(1) << bit)  # for distinct bits this is an "or", and far quicker

    def _places(self, numbers: Ints) -> tuple[Ints, Ints]:
        return (numbers & self._low_bits) >> _BYTE, numbers.astype(np.uint8) & (2**_BYTE - 1)

    def lacks(self, text: Text, field: Field) -> Bools:
        """Whether the field is plainly a number, and no member."""
        numbers, plain = byte_scan.whole_numbers(text, field)
        byte, bit = self._places(numbers)
        return plain & (self._bytes.take(byte) >> bit & 1 == 0)


class Prefilter:
    """Discards a line only if `Catalogue.may_match` would. It also passes the landmarks, which tell the build,
    and the chromosomes that show a study not to be human.
    """

    def __init__(self, panel: Catalogue, layout: Layout, species: str = "human") -> None:
        self.discarded = 0
        landmarks = landmark_catalogue()
        self._id = layout.roles.get("rsid")
        self._chrom = layout.roles.get("chrom") if species == "human" else None
        self._needs_position = len(panel.positions) > 0
        self._pos = layout.roles["pos"] if layout.has_positions and self._needs_position else None
        if self._id is not None:
            self._rsids = _BitSet(np.append(panel.rs_numbers, landmarks.rs_numbers))
        if self._pos is not None:
            self._positions = _BitSet(np.append(panel.positions, landmarks.positions))
        self._position_elsewhere = self._needs_position and self._pos is None and "locus" in layout.roles
        # A VCF can keep its rsID in another column, and another name can match the panel's, or hold a position.
        self._other_names_matter = layout.is_vcf or panel.has_names or (self._needs_position and self._pos is None)

    def __call__(self, block: bytes) -> bytes:
        if len(block) < byte_scan.WINDOW or self._position_elsewhere or (self._id is None and self._pos is None):
            return block
        text = np.frombuffer(block, dtype=np.uint8)
        offsets = np.append(0, byte_scan.line_ends(text) + 1)
        discard = self._off_panel(text, offsets[:-1], offsets[1:])
        self.discarded += int(np.count_nonzero(discard))
        edges = offsets[np.diff(discard, prepend=True, append=True)].tolist()  # of the runs of kept lines
        return b"".join([block[start:end] for start, end in zip(edges[0::2], edges[1::2], strict=True)])

    def _off_panel(self, text: Text, starts: Ints, stops: Ints) -> Bools:
        fields, off = byte_scan.fields(text, starts, stops, max(self._id or 0, self._pos or 0, self._chrom or 0) + 1)
        off &= text.take(starts) != ord("#")
        if self._chrom is not None:
            off &= _HUMAN_ENDINGS.take(byte_scan.last_two_bytes(text, fields[self._chrom]))
        if self._pos is not None:
            off &= self._positions.lacks(text, fields[self._pos])
        if self._id is not None:
            start, length = name = fields[self._id]
            is_rsid = byte_scan.starts_with(text, name, _RS)
            unlisted = is_rsid & self._rsids.lacks(text, Field(start + len(_RS), length - len(_RS)))
            if not self._other_names_matter and len(rest := np.flatnonzero(~is_rsid)):
                unlisted[rest] = byte_scan.lacks_letter(text, Field(start[rest], length[rest]), "r")  # so hides no rsID
            off &= unlisted
        return off
