"""Estimate each study's inflation and each pair's overlap, by the best means that the run has."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from gwasrep.analysis.ld_scores import LdScores
from gwasrep.analysis.study_values import StudyValues, lambda_gc
from gwasrep.config.settings import GivenOverlap, Study
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import LARGE_SE, Inflation, OverlapRecord, Pair, listed_pairs
from gwasrep.records.variants import JoinedTable
from gwasrep.stats import ldsc
from gwasrep.stats.overlap import FEWEST_VARIANTS, Estimator, small_z_estimate
from gwasrep.stats.types import Bools, Floats, Ints
from gwasrep.words import listed_briefly

UNKNOWN_OVERLAP = Kind("unknown_overlap", "unchecked", "known_overlap", "the overlap of {studies} is unknown")
LD_SCORES_UNUSED = Kind("ld_scores_unused", "note")
ROUGH_OVERLAP = Kind("rough_overlap", "note")
OVERLAP_FROM_SMALL_Z = Kind("overlap_from_small_z", "note")

_DIGITS = 4
_FEWEST_EXCESS = 0.02  # of the mean χ² over 1. With less, LDSC's ratio divides by noise


def estimate(table: JoinedTable, studies: Sequence[Study], ld: LdScores | None) -> OverlapRecord:
    """From the data alone, with no given value."""
    fits, inflation = [], []
    z = np.empty((len(table), len(studies)), dtype=np.float32, order="F")
    for i, study in enumerate(studies):  # one at a time, as the table can be too large to hold whole
        values = StudyValues.of(table, study)
        z[:, i] = values.z
        n = None if values.n is None or ld is None else values.n[ld.rows]
        fits.append(ldsc.fit_study(values.size[ld.rows] ** 2, ld.scores, n) if ld else None)
        inflation.append(_inflation(values, fits[-1]))
    names = [study.name for study in studies]
    unsigned = [name for name, column in zip(names, z.T, strict=True) if np.isnan(column).all()]
    return OverlapRecord(names, _pairs(table, z, ld, fits), inflation, unsigned)


def _inflation(study: StudyValues, fit: ldsc.StudyFit | None) -> Inflation:
    intercept = se = mean = ratio = np.nan
    if fit:
        intercept, se, mean = fit.line.intercept, fit.line.intercept_se, fit.mean_chi2
        ratio = (intercept - 1) / (mean - 1) if mean - 1 > _FEWEST_EXCESS else np.nan
    return Inflation(study.name, *(round(x, _DIGITS) for x in (lambda_gc(study.neglog10p), intercept, se, mean, ratio)))


def _pairs(table: JoinedTable, z: Floats, ld: LdScores | None, fits: Sequence[ldsc.StudyFit | None]) -> list[Pair]:
    """By LD score regression where both studies have a fit, and otherwise from the small z-scores."""
    names, pairs = table.studies, []
    left_out = _either_strand(table, ld.rows) if ld else np.empty(0, dtype=bool)
    for a, b in combinations(range(len(names)), 2):
        estimator: Estimator = "ld_scores"
        fit_a, fit_b, found = fits[a], fits[b], None
        if ld and fit_a and fit_b:
            product = z[:, a][ld.rows].astype(float) * z[:, b][ld.rows]
            product[left_out] = np.nan
            found = ldsc.ld_score_estimate(product, ld.scores, fit_a, fit_b)
        if found is None or np.isnan(found.correlation):
            estimator, found = "small_z", small_z_estimate(z[:, a], z[:, b])
        correlation, se = (round(value, _DIGITS) for value in found)
        pairs.append(Pair(names[a], names[b], correlation, se, estimator))
    return pairs


def _either_strand(table: JoinedTable, rows: Ints) -> Bools:
    """Which rows are A/T or C/G SNPs. LDSC leaves those out, as one on the wrong strand would hide overlap."""
    effect, other = (
        table.column(name).take(rows).to_pandas().astype("str") for name in ("effect_allele", "other_allele")
    )
    return (effect + "/" + other).isin(["A/T", "T/A", "C/G", "G/C"]).to_numpy()


def with_given(estimates: Sequence[Pair], given: Iterable[GivenOverlap]) -> list[Pair]:
    """The pairs in use: a given value replaces the estimate."""
    known = {frozenset(value.studies): value for value in given}
    return [
        Pair(*pair.studies, round(value.correlation, 10), round(value.se, 10), "given")
        if (value := known.get(frozenset(pair.studies)))
        else pair
        for pair in estimates
    ]


def shortcomings(overlap: OverlapRecord, ld: LdScores | None, features: str) -> Iterator[Finding]:
    """What could not be measured, or only roughly."""
    empty = {item.whole for item in overlap.subtractions if not item.share_left}  # the subtraction has said so
    overlap = replace(
        overlap,
        pairs=[pair for pair in overlap.pairs if not empty & {*pair.studies}],
        inflation=[row for row in overlap.inflation if row.study not in empty],
    )
    yield from _unknown(overlap, features)
    if ld and len(ld.rows) >= ldsc.FEWEST_VARIANTS:  # with fewer, matching the scores has said why
        yield from _unused_ld_scores(overlap)
    if rough := [pair for pair in overlap.pairs if pair.se > LARGE_SE]:
        yield ROUGH_OVERLAP(
            f"The overlap of {listed_pairs(rough)} has a standard error over {LARGE_SE:g} (up to "
            f"{max(pair.se for pair in rough):.2f}). Allowing for two standard errors each way costs discoveries.",
            f"{'Use genome-wide studies, or give' if features == 'variants' else 'Give'} a more exact value under "
            "`overlap`.",
            (name for pair in rough for name in pair.studies),
        )
    notable = [pair for pair in overlap.pairs if pair.estimator == "small_z" and pair.is_clear]
    if notable and not ld:
        by_ld = "Add `ld_scores: reference:ld-eur` (for European studies) to tell the two apart."
        yield OVERLAP_FROM_SMALL_Z(
            f"The overlap of {listed_pairs(notable)} was estimated from the small z-scores, where small real effects "
            "count as overlap. That costs discoveries.",
            by_ld if features == "variants" else "If you know it, give it under `overlap`.",
            (name for pair in notable for name in pair.studies),
        )


def _unknown(overlap: OverlapRecord, features: str) -> Iterator[Finding]:
    unknown = [pair for pair in overlap.pairs if not pair.known]
    if not unknown:
        return
    affected = [name for pair in unknown for name in pair.studies]
    unsigned = [name for name in overlap.unsigned if name in affected]
    few = [pair for pair in unknown if not {*pair.studies} & {*unsigned}]
    causes = []
    if unsigned:
        needed = "a log fold change, beta or z"
        if features == "variants":
            needed = "a beta, odds ratio or z, and an effect allele that is a base"
        its, it_has = ("its", "it has") if len(unsigned) == 1 else ("their", "they have")
        causes.append(
            f"{listed_briefly(unsigned)}: {its} overlap with the other studies is NA, because {it_has} no signed "
            f"effects: that takes {needed}."
        )
    if few:
        noun = "variants" if features == "variants" else "rows"
        causes.append(f"The overlap of {listed_pairs(few)} is NA: under {FEWEST_VARIANTS} {noun} have |z| < 2 in both.")
    yield UNKNOWN_OVERLAP(
        " ".join(causes),
        "If you know the correlation, give it under `overlap` (0 for studies that share no one).",
        [*unsigned, *(name for pair in few for name in pair.studies)],
    )


def _unused_ld_scores(
    overlap: OverlapRecord,
) -> Iterator[Finding]:
    fallback = "from the variants with |z| < 2 instead, which takes small real effects for overlap"
    needed = f"{ldsc.FEWEST_VARIANTS:,}"
    if unfitted := [study.study for study in overlap.inflation if np.isnan(study.intercept)]:
        yield LD_SCORES_UNUSED(
            f"LD score regression gave no intercept for {listed_briefly(unfitted)}: it needs {needed} variants of the "
            f"study, spread over the genome and over a range of LD scores. Their overlaps are estimated {fallback}.",
            studies=unfitted,
        )
    elif fell_back := [pair for pair in overlap.pairs if pair.known and pair.estimator == "small_z"]:
        yield LD_SCORES_UNUSED(
            f"LD score regression could not measure the overlap of {listed_pairs(fell_back)}: it needs {needed} "
            f"variants with an LD score and a sign in both. That overlap is estimated {fallback}.",
            studies=(name for pair in fell_back for name in pair.studies),
        )
