"""One variant's alleles: whether two rows can have the same ones, and which way round they are."""

import re
from collections.abc import Collection
from enum import IntEnum
from typing import NamedTuple

_BASES = re.compile("[ACGT]+")
_COMPLEMENT = str.maketrans("ACGT", "TGCA")


class Alleles(NamedTuple):
    """What a row says of a variant's alleles."""

    bases: tuple[str, ...] = ()  # none, one or both; the effect allele comes first
    has_effect: bool = False  # whether the first is known to be the effect allele
    ref: str | None = None  # the reference allele, where the file gives REF and ALT


class Form(NamedTuple):
    """Alleles without their order and strand, which are no part of a variant's identity."""

    bases: tuple[str, ...]
    inserts: bool | None  # whether ALT is longer than REF; None for equal lengths, or where REF is not given

    @property
    def is_pair(self) -> bool:
        return len(self.bases) == 2

    @property
    def is_complete(self) -> bool:
        """A pair, and for an indel also whether it is the insertion or the deletion."""
        return self.is_pair and (self.inserts is not None or len(self.bases[0]) == len(self.bases[1]))


class Fit(IntEnum):
    CONFLICT = 0
    POSSIBLE = 1  # too little is known to rule it out
    SAME = 2


def spelled(cell: str | None) -> str | None:
    """Upper-case bases, and None for anything else: 1 and 2, I and D, <DEL>."""
    if cell is None:
        return None
    allele = "T" if cell == "TRUE" else cell.upper()  # R reads a column of T as logical
    return allele if _BASES.fullmatch(allele) else None


def other_strand(allele: str) -> str:
    return allele.translate(_COMPLEMENT)[::-1]


def flipped(alleles: Alleles) -> Alleles:
    """The same alleles, read on the other strand."""
    ref = alleles.ref and other_strand(alleles.ref)
    return Alleles(tuple(map(other_strand, alleles.bases)), alleles.has_effect, ref)


def form(alleles: Alleles) -> Form:
    bases = tuple(min(sorted(alleles.bases), sorted(map(other_strand, alleles.bases))))
    if alleles.ref is None or len(bases) < 2 or len(bases[0]) == len(bases[1]):
        return Form(bases, None)
    return Form(bases, len(alleles.ref) == min(map(len, bases)))


def fit(one: Form, two: Form) -> Fit:
    if one.is_pair and two.is_pair:
        opposite = {one.inserts, two.inserts} == {True, False}
        return Fit.SAME if one.bases == two.bases and not opposite else Fit.CONFLICT
    fewer, more = sorted((one.bases, two.bases), key=len)
    if len(fewer) == 1 and len(more) == 2 and not {fewer[0], other_strand(fewer[0])} & set(more):
        return Fit.CONFLICT
    return Fit.POSSIBLE


def stated(given: Collection[Alleles], on_reference: Collection[Alleles]) -> Alleles:
    """The alleles to report for a variant, from those `given` by the studies, some of them `on_reference` strand.

    The effect allele is ALT where the studies agree on REF. Otherwise it is the A or T of a SNP, and the shorter
    allele of an indel. That choice is the same whichever allele and strand each study happened to report.
    """
    most = max((len(alleles.bases) for alleles in given), default=0)
    fullest = [a for a in on_reference if len(a.bases) == most] or [a for a in given if len(a.bases) == most]
    if not most:
        return Alleles()
    if most == 1:
        return Alleles(min((alleles.bases for alleles in fullest), key=lambda lone: _rank(lone[0])), True)
    pair = min(sorted(alleles.bases) for alleles in fullest)
    refs = {a.ref if sorted(a.bases) == pair else other_strand(a.ref) for a in fullest if a.ref}
    ref = refs.pop() if len(refs) == 1 else None
    return Alleles(tuple(sorted(pair, key=lambda allele: (allele == ref, _rank(allele)))), True, ref)


def _rank(allele: str) -> tuple[int, str, str]:
    return len(allele), min(allele, other_strand(allele)), allele


def is_palindromic(alleles: Alleles) -> bool:
    """Whether the two alleles are each other's on the other strand, as in A/T and C/G."""
    return len(alleles.bases) == 2 and other_strand(alleles.bases[0]) == alleles.bases[1]


def sign(row: Alleles, target: Alleles) -> int:
    """+1 if the row's effect allele is the target's, −1 if it is the other, and 0 if that cannot be told.

    An A/T or C/G variant is taken to be on the target's strand: `strands` says where that is so.
    """
    if not row.has_effect or not target.bases:
        return 0
    effect, first = row.bases[0], target.bases[0]
    if len(target.bases) == 1:
        return 1 if effect == first else 0 if effect == other_strand(first) else -1
    for spelling in (effect, other_strand(effect)):
        if spelling in target.bases:
            return 1 if spelling == first else -1
    return 0


def strand(row: Alleles, target: Alleles) -> int:
    """+1 if the row writes a SNP on the target's strand, −1 if on the other, and 0 if its alleles cannot show that."""
    if not row.bases or list(map(len, target.bases)) != [1, 1] or is_palindromic(target):
        return 0
    return 1 if row.bases[0] in target.bases else -1
