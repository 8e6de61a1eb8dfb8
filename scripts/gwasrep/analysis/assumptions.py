"""Look for the settings in which the methods are known to fail. `inflation` and `contained` look for two more."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gwasrep.analysis.symptoms import LOW_N, RARE, Symptoms
from gwasrep.config.settings import Filters, Study
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import CLEARLY, NOTABLE_CORRELATION, Pair, listed_pairs
from gwasrep.stats.methods import METHODS, OVERLAP_TEST
from gwasrep.sumstats.completeness import ONLY_HITS
from gwasrep.words import listed_briefly

ROUNDED_P = Kind("rounded_p", "problem", "p_values", "the p-values of {studies} are rounded")
OVERLAP_TOO_LOW = Kind("given_overlap_too_low", "problem", "overlap", "the given overlap of {studies} is too low")
PART_TOO_LOW = Kind(
    "given_part_too_low", "problem", "p_values", "the given overlap of {studies} is too low to subtract"
)
OVERLAP_DIFFERS = Kind(
    "given_overlap_differs", "unchecked", "overlap", "the given overlap of {studies} is far from the estimate"
)
VARYING_N = Kind("varying_n", "unchecked", "overlap", "N varies widely in {studies}")
NEGATIVE_OVERLAP = Kind("negative_overlap", "unchecked", "direction", "the correlation of {studies} is negative")
NEARLY_ONE_STUDY = Kind("nearly_one_study", "unchecked", "p_values", "{studies} are nearly one study")
FEW_TESTED = Kind("few_tested", "unchecked", "many_variants", "fewer than 1,000 are tested")
RARE_VARIANTS = Kind("rare_variants", "note")

NEED_MANY_VARIANTS = ("adafilter", "adafilter_inflated", OVERLAP_TEST)
NEARLY_ONE = 0.9  # correlation
_FEW = 1000
_N_FILTER = 0.67
_LOW_N_SHARE, _RARE_SHARE = 0.002, 0.01  # of the variants


def check_studies(
    symptoms: Mapping[str, Symptoms], pairs: Sequence[Pair], filters: Filters, features: str, all_hits: bool
) -> Iterator[Finding]:
    if rounded := {name: own.rounded_decimals for name, own in symptoms.items() if own.rounded_decimals}:
        which = listed_briefly(f"{name} (to {number} decimals)" for name, number in rounded.items())
        yield ROUNDED_P(
            f"The p-values of {which} are rounded, which makes some of them far too small.",
            "Use the unrounded file, or remove the p column so that p is taken from z, or from beta and se.",
            rounded,
        )
    if (selected := [name for name, own in symptoms.items() if own.looks_selected]) or all_hits:
        noun = "variants" if features == "variants" else "rows"
        seen = f"Almost all of the tested {noun} have a small p in some study"
        if selected:
            seen = f"Almost none of the tested {noun} has p over 0.5 in {listed_briefly(selected)}"
        yield ONLY_HITS(
            f"{seen}, so they seem to be chosen for their p-values. Chance results then look real to any method.",
            f"Use complete results, and {noun} that were not chosen for their p-values.",
            selected or symptoms,
        )
    if same := [pair for pair in pairs if abs(pair.correlation) > NEARLY_ONE]:
        yield NEARLY_ONE_STUDY(
            f"The null z-scores of {listed_pairs(same)} correlate at over {NEARLY_ONE:g}, so they are mostly the same "
            "people. A signal in both is then no replication.",
            "Leave one of the two out of the run.",
            (name for pair in same for name in pair.studies),
        )
    if (filters.n or 0) < _N_FILTER:
        yield from _check_sample_sizes(symptoms, pairs)
    yield from _check_negative(pairs, features)
    overlapping = {name for pair in pairs if pair.is_clear for name in pair.studies}
    if rare := [name for name, own in symptoms.items() if own.rare_share > _RARE_SHARE and name in overlapping]:
        yield RARE_VARIANTS(
            f"Over {_RARE_SHARE:.0%} of the tested variants are rare in {listed_briefly(rare)}. Where studies overlap, "
            "a rare variant's chance result can be far larger than its p allows, and no check can see that.",
            f"To leave them out, add `filters: {{maf: {RARE:g}}}`.",
            rare,
        )


def check_given(
    pairs: Sequence[Pair], estimates: Sequence[Pair], studies: Sequence[Study], features: str
) -> Iterator[Finding]:
    """Given correlations that the data contradict. `estimates` are what the data gave, pair for pair."""
    with_part = {frozenset((study.name, part)) for study in studies for part in study.contains}
    far: dict[Kind, list[tuple[Pair, Pair]]] = {}
    for pair, estimate in zip(pairs, estimates, strict=True):
        error = CLEARLY * np.hypot(pair.se, estimate.se)
        if pair.estimator == "given" and abs(pair.correlation - estimate.correlation) > max(NOTABLE_CORRELATION, error):
            # Small real effects raise a `small_z` estimate, so against that only the wrong sign is a clear fault.
            too_low = pair.correlation < estimate.correlation and estimate.is_clear
            too_low &= estimate.estimator == "ld_scores" or pair.correlation < 0 < estimate.correlation
            low_kind = PART_TOO_LOW if frozenset(pair.studies) in with_part else OVERLAP_TOO_LOW
            far.setdefault(low_kind if too_low else OVERLAP_DIFFERS, []).append((pair, estimate))
    for kind, both in far.items():
        values = [f"{ours.names} (given {ours.correlation:g}, estimated {its.correlation:z.2f})" for ours, its in both]
        message = f"The given overlap is far from the estimate for {listed_briefly(values)}."
        remedy = "Check the values under `overlap` and their signs, or remove them."
        if any(its.estimator == "ld_scores" for _, its in both):
            message += " LD scores of another ancestry raise an estimate."
        elif all(0 <= ours.correlation * np.sign(its.correlation) <= abs(its.correlation) for ours, its in both):
            message += " Many small real effects raise such an estimate too, so the given value may be right."
            remedy = "Set `ld_scores` to check it." if features == "variants" else ""
        yield kind(message, remedy, (name for pair, _ in both for name in pair.studies))


def _check_negative(pairs: Sequence[Pair], features: str) -> Iterator[Finding]:
    """Shared participants give a positive correlation, unless the studies' effects point in opposite ways."""
    if negative := [pair for pair in pairs if pair.is_clear and pair.correlation < 0]:
        yield NEGATIVE_OVERLAP(
            f"The null z-scores of {listed_pairs(negative)} have a negative correlation (down to "
            f"{min(pair.correlation for pair in negative):.2f}). Either one study's effects are reversed, or the "
            "traits are opposed in the participants that they share.",
            f"Check each study's {'effect allele' if features == 'variants' else 'sign convention'}.",
            (name for pair in negative for name in pair.studies),
        )


def _check_sample_sizes(symptoms: Mapping[str, Symptoms], pairs: Sequence[Pair]) -> Iterator[Finding]:
    """Where few of a meta-analysis's cohorts have a variant, its overlap with another study can be far larger."""
    may_overlap = {name for pair in pairs if pair.range != (0, 0) for name in pair.studies}
    shares = {name: own.low_n_share for name, own in symptoms.items() if name in may_overlap}
    if uneven := {name: share for name, share in shares.items() if share > _LOW_N_SHARE}:
        yield VARYING_N(
            f"N varies widely in {listed_briefly(f'{name} ({share:.1%})' for name, share in uneven.items())}: at that "
            f"share of the variants it is under {LOW_N:g} times the study's 90th percentile, and the overlap there can "
            "be far from the measured one.",
            f"To leave them out, add `filters: {{n: {_N_FILTER}}}`.",
            uneven,
        )


def check_number_tested(m_by_r: Mapping[int, int], methods: Sequence[str], features: str) -> Iterator[Finding]:
    """AdaFilter and its kin estimate their false discoveries from the other variants, and need many."""
    few = {r: m for r, m in m_by_r.items() if 1 < m < _FEW}
    affected = [METHODS[method].label for method in methods if method in NEED_MANY_VARIANTS]
    if few and affected:
        noun, tie = ("variants", "in tight LD") if features == "variants" else ("rows", "strongly correlated")
        where = "" if len(few) == len(m_by_r) else f" at r = {listed_briefly(few)}"
        finding = FEW_TESTED(
            f"Only {max(few.values())} {noun} are tested{where}. If they are {tie}, {listed_briefly(affected)} can "
            "exceed alpha.",
            "Test all that the studies hold, or use `bonferroni`.",
        )
        yield replace(finding, r=tuple(few))
