"""Which of a run's lists can be trusted, which cannot be confirmed, and what to do about it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gwasrep.analysis.assumptions import NEED_MANY_VARIANTS
from gwasrep.config.settings import Settings
from gwasrep.records.replication import (
    CalibrationRecord,
    Doubt,
    FalseDiscoveries,
    OverlapRecord,
    ReplicateRecord,
    listed_pairs,
)
from gwasrep.stats.methods import METHODS, OVERLAP_TEST
from gwasrep.words import listed, listed_briefly

_SHORT_LIST = 20  # under this many discoveries the estimate of false ones runs low, and cannot clear a method alone
_VALID_AT_ANY_OVERLAP = ("bonferroni", "epch")
_NOTABLE_CORRELATION = 0.05


def headline_method(methods: Sequence[str]) -> str:
    """The overlap test where it is chosen, and otherwise the first method that allows for overlap, if any does."""
    if OVERLAP_TEST in methods:
        return OVERLAP_TEST
    return next((name for name in methods if not METHODS[name].assumes_independence), methods[0])


@dataclass(frozen=True)
class Judgement:
    """One method's list at one r. With no failure and no doubt it is confirmed."""

    method: str
    estimate: FalseDiscoveries | None  # None for a method that only the simulation can judge
    failure: str | None  # the check that it fails
    doubts: list[Doubt]  # on the assumptions that it rests on

    @property
    def label(self) -> str:
        return METHODS[self.method].label

    @property
    def confirmed(self) -> bool:
        return not (self.failure or self.doubts)


def sentences(
    settings: Settings, overlap: OverlapRecord, replicate: ReplicateRecord, calibration: CalibrationRecord
) -> list[str]:
    """The verdict on the lists at the headline's r, then on those at other r, the advice, and the overlap."""
    by_r = {r: judge(r, settings, overlap, replicate, calibration) for r in settings.testing.r}
    level = f"{settings.testing.error.upper()} {settings.testing.alpha:g}"
    return [
        *_on_headline(by_r[settings.table6.r], level),
        *_on_other_rs(by_r, settings.table6.r),
        *_advice(by_r[settings.table6.r], [item for items in by_r.values() for item in items], settings),
        *_on_overlap(overlap, settings),
    ]


def judge(
    r: int, settings: Settings, overlap: OverlapRecord, replicate: ReplicateRecord, calibration: CalibrationRecord
) -> list[Judgement]:
    """The lists at this r that are not empty, the headline's first."""
    testing = settings.testing
    doubts = [*_unknown_overlap(overlap), *overlap.doubts, *replicate.doubts]
    estimates = {row.method: row for row in replicate.false_discoveries if row.r == r}
    judgements = []
    for method in sorted(testing.methods, key=lambda name: name != headline_method(testing.methods)):
        if not (count := replicate.discoveries[method][r]):
            continue
        estimate, failure = estimates.get(method), None
        # The overlap test ends its list where this estimate reaches alpha, so only rounding could take it over.
        if estimate and method != OVERLAP_TEST and _error(estimate, testing.error) > testing.alpha:
            failure = f"an estimated {_rounded(estimate.expected_false)} false of {count:,}"
        elif (method, r) in calibration.exceeds_with_signal:
            failure = "over that level in simulation"
        elif (method, r) in calibration.exceeds_without_signal and (count < _SHORT_LIST or not estimate):
            failure = "over that level on simulated noise"
        own = [doubt for doubt in doubts if doubt.r in (None, r) and _undermines(doubt, method, testing.direction)]
        judgements.append(Judgement(method, estimate, failure, own))
    return judgements


def _error(estimate: FalseDiscoveries, error: str) -> float:
    return estimate.share if error == "fdr" else estimate.expected_false


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def _unknown_overlap(overlap: OverlapRecord) -> Iterator[Doubt]:
    if unknown := [pair for pair in overlap.pairs if not pair.known]:
        remedy = "give the unknown overlap under `overlap:`"
        if overlap.unsigned:
            remedy = f"supply signed effects for {listed_briefly(overlap.unsigned, most=2)} or {remedy}"
        yield Doubt("known_overlap", f"the overlap of {listed_pairs(unknown, most=2)} is unknown", remedy)


def _undermines(doubt: Doubt, method: str, direction: str) -> bool:
    return {
        "p_values": True,
        "known_overlap": True,
        "overlap": method not in _VALID_AT_ANY_OVERLAP,
        "direction": direction == "same",
        "many_variants": method in NEED_MANY_VARIANTS,
    }[doubt.assumption]


def _lists_of(names: Sequence[str]) -> str:
    return f"The list{'s' * (len(names) > 1)} of {listed(names)}"


def _on_headline(judgements: Sequence[Judgement], level: str) -> Iterator[str]:
    if trusted := [item.label for item in judgements if item.confirmed and item.estimate]:
        their = "their" if len(trusted) > 1 else "its"
        yield f"{_lists_of(trusted)} can be trusted: at this overlap, {their} estimated error is within {level}."
    if failed := [f"{item.label} ({item.failure})" for item in judgements if item.failure]:
        yield f"{_lists_of(failed)} cannot be confirmed at {level}."
    if doubted := [item for item in judgements if item.doubts and not item.failure]:
        reasons = listed_briefly(dict.fromkeys(doubt.reason for item in doubted for doubt in item.doubts))
        yield f"{_lists_of([item.label for item in doubted])} cannot be confirmed, as {reasons}."
    if simulated := [item.label for item in judgements if item.confirmed and not item.estimate]:
        yield f"{_lists_of(simulated)} could be checked only by a simulation, which showed no clear excess."


def _on_other_rs(by_r: dict[int, list[Judgement]], headline_r: int) -> Iterator[str]:
    """Only the lists that cannot be confirmed are named, in one sentence for each set of r."""
    rs_of = defaultdict(list)
    for r, judgements in by_r.items():
        for item in judgements:
            if r != headline_r and not item.confirmed:
                rs_of[item.label].append(r)
    labels_at = defaultdict(list)
    for label, rs in rs_of.items():
        labels_at[tuple(rs)].append(label)
    for values, labels in labels_at.items():
        yield f"{_lists_of(labels)} cannot be confirmed at r = {listed_briefly(values, most=3)}."


def _advice(headline: Sequence[Judgement], everything: Sequence[Judgement], settings: Settings) -> Iterator[str]:
    if all(item.confirmed for item in everything):
        return
    steps = list(dict.fromkeys(doubt.remedy for item in everything for doubt in item.doubts))
    if OVERLAP_TEST not in settings.testing.methods and any(item.failure for item in everything):
        steps.append(f"add `{OVERLAP_TEST}` to `methods`, which tests at the measured overlap")
    trusted = next((item for item in headline if item.confirmed and item.estimate), None)
    if trusted and not (steps and trusted.method in _VALID_AT_ANY_OVERLAP):
        steps.insert(0, f"report the list of {trusted.label}")
    elif trusted:
        steps.append(f"until then, report the list of {trusted.label}")
    elif not steps:
        steps.append("do not report such a list as replicated")
    yield f"What to do: {'; '.join(steps)}."


def _on_overlap(overlap: OverlapRecord, settings: Settings) -> Iterator[str]:
    known = [pair for pair in overlap.pairs if pair.known]
    if not known:
        yield "The overlap between the studies could not be estimated."
        return
    closest = max(known, key=lambda pair: abs(pair.correlation))
    unknown = len(overlap.pairs) - len(known)
    how = {"given": ", as given", "ld_scores": ", by LD score regression", "small_z": ""}[closest.estimator]
    largest = f"overlap (correlation of null z-scores) is {closest.correlation:z.2f}, of {closest.names}{how}"
    if unknown:
        yield f"The largest known {largest}; it is unknown for {unknown:,} of the {len(overlap.pairs):,} pairs."
    else:
        yield f"The largest {largest}."
    if any(pair.estimator == "small_z" and abs(pair.correlation) > _NOTABLE_CORRELATION for pair in known):
        if settings.features == "variants" and not settings.ld_scores:
            yield "Without `ld_scores`, small real effects count as overlap, which costs discoveries."
        else:
            yield "Small real effects count as overlap in a small-z estimate, which costs discoveries."
