"""Measure each study's inflation and each pair's overlap, by the best means that the run has."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import chdtri

from gwasrep.analysis.ld_scores import LdScores
from gwasrep.config.settings import GivenOverlap
from gwasrep.records.replication import Inflation, Pair, listed_pairs
from gwasrep.stats import ldsc
from gwasrep.stats.normal import abs_z_from_neglog10p
from gwasrep.stats.overlap import FEWEST_VARIANTS, Estimator, small_z_estimate
from gwasrep.stats.types import Floats
from gwasrep.words import listed_briefly

log = logging.getLogger(__name__)

LARGE_SE = 0.1
_DIGITS = 4
_MEDIAN_CHI2 = float(chdtri(1, 0.5))


@dataclass(frozen=True)
class StudyValues:
    """One study at the tested variants, with NaN for what it lacks."""

    name: str
    neglog10p: Floats
    n: Floats | None = None
    corrected_by: float | None = None  # its `inflation:`, by which z² has already been divided


def fit_ld_scores(study: StudyValues, ld: LdScores) -> ldsc.StudyFit | None:
    """A study's own regression, which needs no signs."""
    chi2 = abs_z_from_neglog10p(study.neglog10p[ld.rows]) ** 2
    return ldsc.fit_study(chi2, ld.scores, None if study.n is None else study.n[ld.rows])


def lambda_gc(neglog10p: Floats) -> float:
    """The median z² over its value when no variant has an effect."""
    present = neglog10p[~np.isnan(neglog10p)]
    return float(chdtri(1, 10 ** -float(np.median(present)))) / _MEDIAN_CHI2 if len(present) else np.nan


def measure_inflation(study: StudyValues, fit: ldsc.StudyFit | None) -> Inflation:
    intercept, se = (fit.line.intercept, fit.line.intercept_se) if fit else (np.nan, np.nan)
    return Inflation(study.name, *(round(value, _DIGITS) for value in (lambda_gc(study.neglog10p), intercept, se)))


def estimate_pairs(
    names: Sequence[str], z: Floats, ld: LdScores | None, fits: Sequence[ldsc.StudyFit | None]
) -> list[Pair]:
    """By LD score regression where both studies have a fit, and otherwise from the small z-scores."""
    pairs = []
    for a, b in combinations(range(len(names)), 2):
        estimator: Estimator = "ld_scores"
        fit_a, fit_b, estimate = fits[a], fits[b], None
        if ld and fit_a and fit_b:
            product = z[:, a][ld.rows].astype(float) * z[:, b][ld.rows]
            estimate = ldsc.ld_score_estimate(product, ld.scores, fit_a, fit_b)
        if estimate is None or np.isnan(estimate.correlation):
            estimator, estimate = "small_z", small_z_estimate(z[:, a], z[:, b])
        correlation, se = (round(value, _DIGITS) for value in estimate)
        pairs.append(Pair(names[a], names[b], correlation, se, estimator))
    return pairs


def with_given(estimates: Sequence[Pair], given: Sequence[GivenOverlap]) -> list[Pair]:
    """The pairs in use: a given value replaces the estimate."""
    known = {frozenset(value.studies): value for value in given}
    return [
        Pair(pair.study_a, pair.study_b, value.correlation, value.se, "given")
        if (value := known.get(frozenset((pair.study_a, pair.study_b))))
        else pair
        for pair in estimates
    ]


def warn_of_unknown(pairs: Sequence[Pair], unsigned: Sequence[str], features: str) -> None:
    unknown = [pair for pair in pairs if not pair.known]
    remedy = "If you know the correlation, give it under `overlap:` (0 for studies that share no one)."
    for_variants = "a beta, odds ratio or z, and an effect allele that is a base"
    needed = for_variants if features == "variants" else "a log fold change, beta or z"
    affected = {name for pair in unknown for name in (pair.study_a, pair.study_b)}
    if names := [name for name in unsigned if name in affected]:
        its, it_has = ("its", "it has") if len(names) == 1 else ("their", "they have")
        log.warning(
            "%s: %s overlap with the other studies is NA, because %s no signed effects: that takes %s. %s",
            listed_briefly(names), its, it_has, needed, remedy,
        )  # fmt: skip
    if few := [pair for pair in unknown if not {pair.study_a, pair.study_b} & {*unsigned}]:
        log.warning(
            "The overlap of %s is NA: under %d %s have |z| < 2 in both. %s",
            listed_pairs(few), FEWEST_VARIANTS, "variants" if features == "variants" else "rows", remedy,
        )  # fmt: skip


def warn_of_unused_ld_scores(ld: LdScores, m: int, pairs: Sequence[Pair], inflation: Sequence[Inflation]) -> None:
    fallback = "from the variants with |z| < 2 instead, which takes small real effects for overlap"
    if len(ld.rows) < ldsc.FEWEST_VARIANTS:
        log.warning(
            "`ld_scores` was not used: %s of the %s tested variants have an LD score outside the MHC, and the "
            "regression needs %s. The overlap is estimated %s. Scores are matched by rsID, so studies without rsIDs "
            "need a `panel`.", f"{len(ld.rows):,}", f"{m:,}", f"{ldsc.FEWEST_VARIANTS:,}", fallback,
        )  # fmt: skip
        return
    if unfitted := [study.study for study in inflation if np.isnan(study.intercept)]:
        log.warning(
            "LD score regression gave no intercept for %s: it needs %s variants of the study, spread over the genome "
            "and over a range of LD scores.", listed_briefly(unfitted), f"{ldsc.FEWEST_VARIANTS:,}",
        )  # fmt: skip
    if fell_back := [pair for pair in pairs if pair.known and pair.estimator == "small_z"]:
        log.warning(
            "LD score regression could not measure the overlap of %s: it needs an intercept for each study, and %s "
            "variants with an LD score and a sign in both. That overlap is estimated %s.",
            listed_pairs(fell_back), f"{ldsc.FEWEST_VARIANTS:,}", fallback,
        )  # fmt: skip


def warn_of_large_errors(pairs: Sequence[Pair], features: str) -> None:
    if rough := [pair for pair in pairs if pair.se > LARGE_SE]:
        more = "Use genome-wide studies, or give" if features == "variants" else "Give"
        log.warning(
            "The overlap of %s has a standard error over %g (up to %.2f). The checks and `adafilter_overlap` allow "
            "for two standard errors each way, which costs discoveries. %s a more exact value under `overlap:`.",
            listed_pairs(rough), LARGE_SE, max(pair.se for pair in rough), more,
        )  # fmt: skip
