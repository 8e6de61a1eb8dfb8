"""Turn each study's effects and frequencies to the effect allele of the joined table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gwasrep.findings import Finding, Kind
from gwasrep.stats.normal import abs_z_from_neglog10p, neglog10p_from_z
from gwasrep.stats.types import Bools, Floats, Ints
from gwasrep.sumstats.mislabelled import FAR_FROM_HALF
from gwasrep.sumstats.study import StoredStudy
from gwasrep.sumstats.variants import alleles, strands
from gwasrep.sumstats.variants.coded import Coded
from gwasrep.sumstats.variants.table import Variants
from gwasrep.words import counted, listed_briefly

STRAND_UNKNOWN = Kind("strand_unknown", "note")
NO_EFFECT_ALLELE = Kind("no_effect_allele", "note")


@dataclass(frozen=True)
class TestedRows:
    """A study's rows of the tested variants."""

    study: StoredStudy
    kept: Bools  # which of its stored rows they are
    alleles: Coded[alleles.Alleles]
    place: Ints  # each one's row in the joined table
    size: int  # of the joined table

    @property
    def name(self) -> str:
        return self.study.record.name

    @property
    def names_effect_allele(self) -> bool:
        return bool(self.alleles.array(lambda given: given.has_effect, bool).any())

    def values(self, statistic: str, dtype: type = float) -> Floats:
        """With an entry for each row of the joined table."""
        return self.placed(self.study.values(statistic)[self.kept], np.nan, dtype)

    def placed(self, values: NDArray, elsewhere: float, dtype: type) -> NDArray:
        column: NDArray = np.full(self.size, elsewhere, dtype=dtype)
        column[self.place] = values
        return column


def signs_by_alleles(
    studies: Sequence[TestedRows], variants: Variants
) -> tuple[dict[str, strands.Signs], list[Finding]]:
    """For each study: +1 where its effect allele is the table's, −1 where it is the other, and 0 if unknown."""
    signs, clues = {}, {}
    for own in studies:
        pairs = own.alleles.beside(variants.alleles[own.place])
        signs[own.name] = own.placed(pairs.array(lambda pair: alleles.sign(*pair), np.int8), 0, np.int8)
        strand = own.placed(pairs.array(lambda pair: alleles.strand(*pair), np.int8), 0, np.int8)
        clues[own.name] = strands.StrandClues(strand, _side(own) * signs[own.name], own.study.record.reference_strand)

    findings = list(_lacking_alleles(studies))
    palindromic = variants.alleles.array(alleles.is_palindromic, bool)
    if len(rows := np.flatnonzero(palindromic)):
        oriented = strands.oriented(clues, palindromic, variants.chrom.codes)
        unknown = {}
        for own in studies:
            lost = rows[~oriented[own.name] & (signs[own.name][rows] != 0)]
            signs[own.name][lost] = 0
            if len(lost) and _has_effects(own.study):
                unknown[own.name] = len(lost)
        findings += _unknown_strand(unknown)
    if len(rows := np.flatnonzero(variants.alleles.array(lambda given: len(given.bases) == 1, bool))):
        findings += _withhold_lone_alleles(studies, signs, rows, variants.chrom.codes[rows])
    return signs, findings


def _withhold_lone_alleles(
    studies: Sequence[TestedRows], signs: Mapping[str, strands.Signs], rows: Ints, chrom: Ints
) -> list[Finding]:
    """In these `rows` no study gives both alleles, so any of them may be an A/T or C/G SNP. Changes `signs`."""

    def letter(given: alleles.Alleles) -> int:
        return strands.LETTER_CODES.get(given.bases[0], 0) if given.has_effect else 0

    letters = {own.name: own.placed(own.alleles.array(letter, np.int8), 0, np.int8)[rows] for own in studies}
    doubted, counts = strands.doubted_lone_alleles(letters, chrom), {}
    for own in studies:
        signs[own.name][rows[doubted[own.name]]] = 0
        named = own.placed(own.alleles.array(lambda given: given.has_effect, bool), False, bool)
        if (lost := np.count_nonzero(named[rows] & (signs[own.name][rows] == 0))) and _has_effects(own.study):
            counts[own.name] = int(lost)
    if not counts:
        return []
    each = listed_briefly(f"{counted(count, 'variant')} in {name}" for name, count in counts.items())
    return [
        STRAND_UNKNOWN(
            f"For {each}, no study gives both alleles, and the other allele cannot be told from the other strand. "
            "These have a p-value and no effect.",
            "Add the other allele to the files; for PLINK, it is in the .bim file.",
            counts,
        )
    ]


def _side(own: TestedRows) -> strands.Signs:
    if not own.study.has("eaf"):
        return np.zeros(own.size, dtype=np.int8)
    eaf = own.study.values("eaf")[own.kept]
    return own.placed((eaf > 0.5 + FAR_FROM_HALF).view(np.int8) - (eaf < 0.5 - FAR_FROM_HALF), 0, np.int8)


def _has_effects(study: StoredStudy) -> bool:
    return study.has("z") or study.has("beta")


def _unknown_strand(counts: Mapping[str, int]) -> Iterator[Finding]:
    if counts:
        each = listed_briefly(f"{counted(count, 'A/T or C/G variant')} in {name}" for name, count in counts.items())
        yield STRAND_UNKNOWN(
            f"The strand of {each} is unknown, so these have a p-value and no effect. It takes REF and ALT, or "
            f"{strands.FEWEST_SNPS} other shared SNPs on one strand, with allele frequencies that agree.",
            studies=counts,
        )


def _lacking_alleles(studies: Sequence[TestedRows]) -> Iterator[Finding]:
    bare = [own for own in studies if len(own.place) and not own.names_effect_allele]
    if names := [own.name for own in bare if _has_effects(own.study)]:
        remedy = "If every file gives its effects for the same allele, add `aligned: true`."
        with_bases = (own.study.record for own in bare if own.name in names and own.study.record.opposite_allele)
        if record := next((record for record in with_bases if "other_allele" not in record.columns), None):
            remedy = (
                f"{record.name} has a column of bases. If its effects are for those, add {record.opposite_allele}, "
                "or else name the right column."
            )
        elif any(own.names_effect_allele for own in studies):
            remedy = (
                "Name its column with `columns: {effect_allele: NAME}`. The key `aligned` applies only where no study "
                "has alleles, as it cannot say which of another study's two is meant."
            )
        yield NO_EFFECT_ALLELE(
            f"No effect allele is given in {listed_briefly(names)}, so the effects have no known direction.",
            remedy,
            names,
        )


def aligned_columns(own: TestedRows, signs: strands.Signs) -> Iterator[tuple[str, Floats]]:
    """The study's columns of the joined table, by statistic."""
    sign = np.where(signs == 0, np.float32("nan"), signs)
    inflation = own.study.inflation or 1
    for statistic in ("neglog10p", "z", "beta", "se", *filter(own.study.has, ("eaf", "n"))):
        values = own.values(statistic)
        if statistic in ("z", "beta"):
            values *= sign
            values += 0.0  # turns −0 into 0
        elif statistic == "se":
            values *= np.abs(sign)
        elif statistic == "eaf":
            values = (values * sign + (signs < 0)).astype(np.float32)
        if inflation != 1 and statistic in ("neglog10p", "z"):
            values = _deflated(values, statistic, inflation)
        yield statistic, values


def _deflated(values: Floats, statistic: str, inflation: float) -> Floats:
    """With z² divided by `inflation`. The z behind p is used for p, as the effects may be from another test."""
    scale = np.sqrt(inflation)
    return values / scale if statistic == "z" else neglog10p_from_z(abs_z_from_neglog10p(values) / scale)
