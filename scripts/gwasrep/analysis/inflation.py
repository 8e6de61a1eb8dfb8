"""Whether the studies' z-scores may be inflated, and by how much at worst."""

from collections.abc import Iterator, Mapping

import numpy as np

from gwasrep.analysis.symptoms import Symptoms
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import CLEARLY, LARGE_SE, Inflation, OverlapRecord
from gwasrep.words import listed_briefly

HIGH_INTERCEPT = Kind("high_intercept", "unchecked", "p_values", "the z-scores of {studies} may be inflated")
HIGH_LAMBDA = Kind("high_lambda", "unchecked", "p_values", "the high λ of {studies} may be inflation")
LOW_INTERCEPT = Kind("low_intercept", "note")
KINDS = (HIGH_INTERCEPT, HIGH_LAMBDA)  # those that the second test, with `worst_case`, answers

_HIGH, _LOW = 1.02, 0.9  # intercepts
_ORDINARY_RATIO = 0.2  # LDSC's authors report 10 to 20% in studies with no confounding to speak of


def worst_case(overlap: OverlapRecord) -> dict[str, float]:
    """By how much to divide a study's z² if all of its inflation is confounding. The user's own value stands."""
    factors = {row.study: row.intercept if row.is_precise else row.lambda_gc for row in overlap.inflation}
    return {name: factor for name, factor in factors.items() if factor > 1 and name not in overlap.corrected}


def check(overlap: OverlapRecord, symptoms: Mapping[str, Symptoms], features: str) -> Iterator[Finding]:
    # Selection raises λ and the intercept too, and `inflation:` is no remedy for it.
    rows = [row for row in overlap.inflation if not symptoms[row.study].looks_selected]
    high = [row for row in rows if row.intercept > max(_HIGH, 1 + CLEARLY * row.intercept_se)]
    if high:
        ordinary = "That is ordinary in well-powered studies, though some of it may be confounding."
        cause = ordinary if all(row.ratio <= _ORDINARY_RATIO for row in high) else "Confounding does that."
        lines = _lines({row.study: row.intercept * overlap.corrected.get(row.study, 1) for row in high}, overlap)
        yield HIGH_INTERCEPT(
            f"The LD score intercept is over 1 for {listed_briefly(map(_with_ratio, high))}. {cause} LD scores of "
            "another ancestry raise it too.",
            f"If the scores fit the studies' ancestry, correct for it: {lines}.",
            (row.study for row in high),
        )
    unsettled = [row for row in rows if not (row.is_precise or row in high or row.study in overlap.corrected)]
    if wide := [row for row in unsettled if symptoms[row.study].wider_than_noise and row.lambda_gc > 1]:
        by_ld = "Genome-wide studies with `ld_scores` can tell them apart. " * (features == "variants")
        yield HIGH_LAMBDA(
            f"λ is high for {listed_briefly(map(_with_lambda, wide))}. Many real effects do that, and so does "
            "confounding.",
            f"{by_ld}If you know that a study has no confounding, give it `inflation: 1`.",
            (row.study for row in wide),
        )
    if low := [row for row in rows if row.intercept < min(_LOW, 1 - CLEARLY * row.intercept_se)]:
        yield LOW_INTERCEPT(
            f"The LD score intercept is under 1 for {listed_briefly(f'{r.study} ({r.intercept:.2f})' for r in low)}. "
            "Genomic control does that, and costs discoveries. So can LD scores that do not fit the study.",
            "If the provider also gives p-values without genomic control, use those.",
            (row.study for row in low),
        )


def _lines(factors: Mapping[str, float], overlap: OverlapRecord) -> str:
    return "; ".join(
        f"give {name} `inflation: {factor:.3f}`{' in place of its present value' * (name in overlap.corrected)}"
        for name, factor in factors.items()
    )


def _with_ratio(row: Inflation) -> str:
    ratio = "" if np.isnan(row.ratio) else f" at a mean χ² of {row.mean_chi2:.2f}, a ratio of {row.ratio:.2f}"
    return f"{row.study} ({row.intercept:.2f}{ratio})"


def _with_lambda(row: Inflation) -> str:
    rough = f"; its intercept of {row.intercept:.2f} has a standard error over {LARGE_SE:g}"
    return f"{row.study} ({row.lambda_gc:.2f}{'' if np.isnan(row.intercept) else rough})"
