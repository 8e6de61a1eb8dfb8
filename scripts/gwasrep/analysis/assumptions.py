"""Look for the settings in which the methods fail. Each check warns, and yields a doubt for the verdict."""

import logging
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from gwasrep.analysis.overlap import LARGE_SE
from gwasrep.analysis.symptoms import LOW_N, Symptoms
from gwasrep.records.replication import Doubt, Inflation, Pair, listed_pairs
from gwasrep.stats.methods import METHODS, OVERLAP_TEST
from gwasrep.words import listed_briefly

log = logging.getLogger(__name__)

# A value is "clearly" off when it is so by this many standard errors, and by a margin that matters.
_STANDARD_ERRORS = 2.5
_CORRELATION_MARGIN = 0.05
_INTERCEPT_MARGIN = 0.02

_LOW_N_SHARE = 0.002  # of the variants
FEW_VARIANTS = 1000
NEED_MANY_VARIANTS = ("adafilter", "adafilter_inflated", OVERLAP_TEST)


def check_studies(
    symptoms: Mapping[str, Symptoms],
    inflation: Sequence[Inflation],
    corrected_by: Mapping[str, float | None],
    pairs: Sequence[Pair],
    estimates: Sequence[Pair],
    features: str,
) -> Iterator[Doubt]:
    """`pairs` are the correlations in use, and `estimates` what the data gave before any was replaced."""
    selected = [name for name, own in symptoms.items() if own.looks_selected]
    # Selection raises λ and the intercept too, and `inflation:` is no remedy for it.
    unselected = [row for row in inflation if row.study not in selected]
    wide = [name for name, own in symptoms.items() if own.wider_than_noise]
    yield from _check_rounding({name: own.rounded_decimals for name, own in symptoms.items()})
    yield from _check_selection(selected, features)
    yield from _check_intercepts(unselected, corrected_by)
    yield from _check_given(pairs, estimates, features)
    yield from _check_lambdas(unselected, wide, corrected_by, features)
    yield from _check_sample_sizes({name: own.low_n_share for name, own in symptoms.items()}, pairs)
    yield from _check_negative(pairs, features)


def _check_given(pairs: Sequence[Pair], estimates: Sequence[Pair], features: str) -> Iterator[Doubt]:
    """A given correlation that the data contradict."""
    far = [
        (pair, estimate)
        for pair, estimate in zip(pairs, estimates, strict=True)
        if pair.estimator == "given"
        and abs(pair.correlation - estimate.correlation)
        > max(_CORRELATION_MARGIN, _STANDARD_ERRORS * np.hypot(pair.se, estimate.se))
    ]
    if not far:
        return
    remedy, excuse = "check the values under `overlap:`, and their signs", ""
    if all(estimate.estimator == "small_z" and _between_0_and(pair, estimate) for pair, estimate in far):
        excuse = " Many small real effects raise such an estimate too, so the given value may be right."
        remedy = "set `ld_scores` to check the given overlap" if features == "variants" else remedy
    values = [f"{pair.names} (given {pair.correlation:g}, estimated {other.correlation:z.2f})" for pair, other in far]
    log.warning(
        "The given overlap is far from the estimate for %s. If it is wrong, the error rate can be far over alpha.%s %s",
        listed_briefly(values), excuse, _sentence(remedy),
    )  # fmt: skip
    which = listed_pairs((pair for pair, _ in far), most=2)
    yield Doubt("overlap", f"the given overlap of {which} is far from the estimate", remedy)


def _check_negative(pairs: Sequence[Pair], features: str) -> Iterator[Doubt]:
    """Shared participants give a positive correlation, unless the studies' effects point in opposite ways."""
    if negative := [pair for pair in pairs if -pair.correlation > max(_CORRELATION_MARGIN, _STANDARD_ERRORS * pair.se)]:
        remedy = f"check each study's {'effect allele' if features == 'variants' else 'sign convention'}"
        log.warning(
            "The null z-scores of %s have a negative correlation (down to %.2f). Either one study's effects are "
            "reversed, or the traits are opposed in the participants that they share. %s",
            listed_pairs(negative), min(pair.correlation for pair in negative), _sentence(remedy),
        )  # fmt: skip
        yield Doubt("direction", f"the correlation of {listed_pairs(negative, most=2)} is negative", remedy)


def _check_selection(selected: Sequence[str], features: str) -> Iterator[Doubt]:
    """Testing only a study's hits makes its chance results look real, whatever the method."""
    if selected:
        noun = "variants" if features == "variants" else "rows"
        remedy = f"use complete results, and {noun} that were not chosen for their p-values"
        log.warning(
            "Almost none of the tested %s has p over 0.5 in %s, so they seem to be chosen for their p-values. Every "
            "method can then be far over alpha. %s", noun, listed_briefly(selected), _sentence(remedy),
        )  # fmt: skip
        yield Doubt("p_values", f"only the hits of {listed_briefly(selected, most=2)} seem to be tested", remedy)


def _check_intercepts(inflation: Sequence[Inflation], corrected_by: Mapping[str, float | None]) -> Iterator[Doubt]:
    """An intercept over 1 is inflation that real effects do not explain."""
    inflated = [study for study in inflation if _clearly_inflated(study)]
    for study in inflated:
        earlier = corrected_by[study.study]
        line = f"`inflation: {study.intercept * (earlier or 1):.3f}`"
        log.warning(
            "%s: its LD score intercept is %.3f (standard error %.3f), so its p-values are too small and every method "
            "can exceed alpha. %s", study.study, study.intercept, study.intercept_se,
            f"Change its `inflation: {earlier:g}` to {line}." if earlier else f"Add {line} to this study.",
        )  # fmt: skip
    if inflated:
        names = listed_briefly((study.study for study in inflated), most=2)
        yield Doubt("p_values", f"the z-scores of {names} are inflated", "set `inflation:` as the warnings show")


def _check_lambdas(
    inflation: Sequence[Inflation], wide: Collection[str], corrected_by: Mapping[str, float | None], features: str
) -> Iterator[Doubt]:
    """A `wide` study may be inflated, unless its intercept or the user's own `inflation:` settles that."""
    unsettled = [study for study in inflation if not (study.intercept_se <= LARGE_SE or _clearly_inflated(study))]
    high = [study for study in unsettled if study.study in wide and corrected_by[study.study] is None]
    if not high:
        return
    remedy = "give each such study's `inflation:` (1 if you know that it has none)"
    if features == "variants":
        remedy = f"measure the inflation with `ld_scores` on genome-wide studies, or {remedy}"
    log.warning(
        "λ is high for %s. Many real effects do that, and are harmless. So does confounding, under which every method "
        "can exceed alpha. This run cannot tell the two apart. %s",
        listed_briefly(map(_with_lambda, high)), _sentence(remedy),
    )  # fmt: skip
    names = listed_briefly((study.study for study in high), most=2)
    brief = f"{'use genome-wide `ld_scores` or ' * (features == 'variants')}give `inflation:` (1 for none)"
    yield Doubt("p_values", f"the high λ of {names} may be inflation", brief)


def _check_sample_sizes(low_n_shares: Mapping[str, float], pairs: Sequence[Pair]) -> Iterator[Doubt]:
    """Where few of a meta-analysis's cohorts have a variant, its overlap with another study can be far larger."""
    may_overlap = {name for pair in pairs if pair.range != (0, 0) for name in (pair.study_a, pair.study_b)}
    if uneven := {name: share for name, share in low_n_shares.items() if share > _LOW_N_SHARE and name in may_overlap}:
        remedy = "add `filters: {n: 0.67}`"
        log.warning(
            "N varies widely in %s: it is under %g times the study's 90th percentile at that share of the variants. "
            "Their overlap can be far from the measured one, and the error rate over alpha. To leave them out, %s.",
            listed_briefly(f"{name} ({share:.1%})" for name, share in uneven.items()), LOW_N, remedy,
        )  # fmt: skip
        yield Doubt("overlap", f"N varies widely in {listed_briefly(uneven, most=2)}", remedy)


def _check_rounding(decimals: Mapping[str, int | None]) -> Iterator[Doubt]:
    if rounded := {name: number for name, number in decimals.items() if number}:
        remedy = "use unrounded p-values"
        log.warning(
            "The p-values of %s are rounded. That makes some far too small, and every method can exceed alpha. Use "
            "the unrounded file, or remove the p column so that p is taken from z, or from beta and se.",
            listed_briefly(f"{name} (to {number} decimals)" for name, number in rounded.items()),
        )
        yield Doubt("p_values", f"the p-values of {listed_briefly(rounded, most=2)} are rounded", remedy)


def check_number_tested(m_by_r: Mapping[int, int], methods: Sequence[str], features: str) -> Iterator[Doubt]:
    """AdaFilter and its kin estimate their false discoveries from the other variants, and need many."""
    few = {r: m for r, m in m_by_r.items() if 1 < m < FEW_VARIANTS}
    affected = [METHODS[method].label for method in methods if method in NEED_MANY_VARIANTS]
    if not (few and affected):
        return
    noun, tie = ("variants", "in tight LD") if features == "variants" else ("rows", "strongly correlated")
    where = "" if len(few) == len(m_by_r) else f" at r = {listed_briefly(few)}"
    log.warning(
        "Only %d %s are tested%s. If they are %s, %s can exceed alpha. Test all that the studies hold, or use "
        "`bonferroni`.", max(few.values()), noun, where, tie, listed_briefly(affected),
    )  # fmt: skip
    for r, m in few.items():
        yield Doubt("many_variants", f"only {m} {noun} are tested", "test all that the studies hold", r)


def _clearly_inflated(study: Inflation) -> bool:
    return study.intercept - 1 > max(_INTERCEPT_MARGIN, _STANDARD_ERRORS * study.intercept_se)


def _with_lambda(study: Inflation) -> str:
    rough = f"; its intercept of {study.intercept:.2f} has a standard error over {LARGE_SE:g}"
    return f"{study.study} ({study.lambda_gc:.2f}{'' if np.isnan(study.intercept) else rough})"


def _between_0_and(pair: Pair, estimate: Pair) -> bool:
    return min(0, estimate.correlation) <= pair.correlation <= max(0, estimate.correlation)


def _sentence(remedy: str) -> str:
    return f"{remedy[0].upper()}{remedy[1:]}."
