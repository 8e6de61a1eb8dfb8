"""Which studies give an A/T or C/G variant on one strand, told from the other SNPs that they share.

Such a variant reads the same on both strands, so its own alleles cannot say which way its effect points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from gwasrep.stats.types import Bools, Ints

Signs = NDArray[np.int8]  # +1 or −1 for each variant, and 0 where it is unknown

FEWEST_SNPS = 200
_MOST_FLIPPED = 0.005  # of the SNPs that two studies share
_MOST_FLIPPED_ON_CHROMOSOME = 0.05
# Frequencies fall on opposite sides of ½ for other SNPs too, most of all between ancestries. They contradict the
# strand if they do so for this many times that share of the A/T and C/G variants, beyond what chance would give.
_MIRRORED_RATIO, _BY_CHANCE = 1.5, 1e-4
_HARDLY_EVER = 0.001  # where other SNPs are mirrored this seldom, each single mirrored variant is in doubt
# Where two studies give one allele each, a SNP has the same letter in both, its complement, or another. A/T and C/G
# are about a sixth of SNPs. On one strand only they can have the complement, and across strands only they the same.
_MOST_COMPLEMENTS, _MOST_OTHERS = 0.4, 1.5  # for each SNP with the same letter
LETTER_CODES = {"A": 1, "T": -1, "C": 2, "G": -2}  # a complement has the opposite sign


@dataclass(frozen=True)
class StrandClues:
    """What one study shows of its strand. The variants are in order of position."""

    strand: Signs  # +1 where it writes a SNP as the joined table does, and −1 on the other strand. 0 for A/T and C/G
    side: Signs  # the side of ½ on which the effect allele's frequency clearly lies, if the strand is the table's
    on_reference: bool  # it gives REF and ALT, or was harmonised


def oriented(studies: Mapping[str, StrandClues], palindromic: Bools, chrom: Ints) -> dict[str, Bools]:
    """For each study, which of the `palindromic` variants it has on the strand that the joined table reports."""
    group = {name: studies[name] for name in _on_one_strand(studies, palindromic)}
    found = {name: np.zeros(np.count_nonzero(palindromic), dtype=bool) for name in studies}
    if group:
        strand, side = (_Vote([getattr(clues, of) for clues in group.values()]) for of in ("strand", "side"))
        for name, clues in group.items():
            found[name] = ~_flipped_nearby(*strand.against(clues.strand), palindromic, chrom, clues.on_reference)
            if not clues.on_reference:
                found[name] &= ~_mirrored_alone(*side.against(clues.side), palindromic)
    return found


def doubted_lone_alleles(letters: Mapping[str, Signs], chrom: Ints) -> dict[str, Bools]:
    """For variants of which one allele is known: where a study has another's letter, but perhaps not its strand.

    The letter may then stand for the two alleles of an A/T or C/G SNP. `letters` holds `LETTER_CODES`, or 0.
    """
    doubted = {name: np.zeros(len(chrom), dtype=bool) for name in letters}
    for (one, ours), (other, theirs) in combinations(letters.items(), 2):
        shared = (ours != 0) & (theirs != 0)
        kinds = (ours == theirs, ours == -theirs, np.abs(ours) != np.abs(theirs))
        same, complements, others = (np.bincount(chrom, shared & kind) for kind in kinds)
        in_doubt = (complements > _MOST_COMPLEMENTS * same) | (others > _MOST_OTHERS * same)
        for name in (one, other):
            doubted[name] |= shared & (ours == theirs) & in_doubt[chrom]
    return doubted


def _on_one_strand(studies: Mapping[str, StrandClues], palindromic: Bools) -> list[str]:
    """Studies of which each is shown to be on the strand of another, and no two are shown to differ.

    The group starts from a study on the reference strand, or else from the one that agrees with most others.
    """
    agrees: dict[str, set[str]] = {name: set() for name in studies}
    differs: dict[str, set[str]] = {name: set() for name in studies}
    for one, other in combinations(studies, 2):
        if (same := _same_strand(studies[one], studies[other], palindromic)) is not None:
            related = agrees if same else differs
            related[one].add(other)
            related[other].add(one)
    first, *rest = sorted(studies, key=lambda name: (not studies[name].on_reference, -len(agrees[name]), name))
    group = {first}
    while joining := next((name for name in rest if agrees[name] & group and not differs[name] & group), None):
        group.add(joining)
        rest.remove(joining)
    undisputed = studies[first].on_reference and not any(studies[name].on_reference for name in differs[first])
    return sorted(group) if len(group) > 1 or undisputed else []


def _same_strand(one: StrandClues, other: StrandClues, palindromic: Bools) -> bool | None:
    """None where they share too few SNPs to tell."""
    shared, flipped = _shared_and_opposite(one.strand * other.strand)
    if flipped and flipped >= _MOST_FLIPPED * shared:
        return False
    if one.on_reference and other.on_reference:
        return True
    if _frequencies_contradict(one.side * other.side, palindromic):
        return False
    return True if shared >= FEWEST_SNPS else None


def _shared_and_opposite(products: Signs) -> tuple[int, int]:
    return int(np.count_nonzero(products)), int(np.count_nonzero(products < 0))


def _frequencies_contradict(products: Signs, palindromic: Bools) -> bool:
    compared, mirrored = _shared_and_opposite(products * palindromic)
    others, others_mirrored = _shared_and_opposite(products * ~palindromic)
    usual = others_mirrored / max(others, 1)
    if usual > 0.5:  # one study gives the frequency of the other allele throughout
        usual, mirrored = 1 - usual, compared - mirrored
    return bool(mirrored and bdtrc(mirrored - 1, compared, _MIRRORED_RATIO * usual + _MOST_FLIPPED) < _BY_CHANCE)


class _Vote:
    """What most of the studies say of each variant."""

    def __init__(self, signs: Sequence[Signs]) -> None:
        total, voters = (np.zeros(len(signs[0]), dtype=np.int16) for _ in range(2))
        for own in signs:
            total += own
            voters += own != 0
        self._most, self._several = np.sign(total).astype(np.int8), voters > 1

    def against(self, own: Signs) -> tuple[Bools, Bools]:
        """Where a study can be compared with another, and where it then lacks a majority."""
        compared = self._several & (own != 0)
        return compared, compared & (own != self._most)


def _flipped_nearby(compared: Bools, flipped: Bools, palindromic: Bools, chrom: Ints, on_reference: bool) -> Bools:
    """A chromosome, or a stretch that is inverted between builds, can be too small to show in the whole study."""
    on_chromosome, flips = (np.bincount(chrom[which], minlength=chrom.max() + 1) for which in (compared, flipped))
    doubted = (flips > _MOST_FLIPPED_ON_CHROMOSOME * on_chromosome) | ((on_chromosome == 0) & (not on_reference))
    doubt = doubted[chrom[palindromic]]
    if flipped.any():
        snps = np.flatnonzero(compared)
        in_row = np.pad(flipped[snps[:-1]] & flipped[snps[1:]], 2)  # two neighbours flipped together are no accident
        in_stretch = in_row[:-1] | in_row[1:]  # for each SNP, with one more at either end
        before = np.searchsorted(snps, np.flatnonzero(palindromic))
        doubt |= in_stretch[before] | in_stretch[before + 1]
    return doubt


def _mirrored_alone(compared: Bools, mirrored: Bools, palindromic: Bools) -> Bools:
    others, others_mirrored = (np.count_nonzero(which & ~palindromic) for which in (compared, mirrored))
    return mirrored[palindromic] & (others >= FEWEST_SNPS and others_mirrored < _HARDLY_EVER * others)
