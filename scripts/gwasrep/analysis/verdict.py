"""Grade each list from the run's findings, as holds, conditional or unsafe. docs/verdict.md has the rules."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass

import pandas as pd

from gwasrep.analysis import inflation
from gwasrep.analysis.assumptions import NEED_MANY_VARIANTS
from gwasrep.config.settings import Test, Testing
from gwasrep.findings import Finding, Kind, merged
from gwasrep.records.replication import (
    CalibrationRecord,
    Grade,
    OverlapRecord,
    ReplicateRecord,
    Unit,
    Verdict,
    VerdictRecord,
)
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST, label
from gwasrep.sumstats.builds.checking import BUILD_NOT_CHECKED
from gwasrep.sumstats.completeness import ONLY_HITS
from gwasrep.words import listed, listed_briefly

OVER_LEVEL = Kind("over_level", "problem", "own_level")
LEVEL_UNCONFIRMED = Kind("level_unconfirmed", "unchecked", "own_level")

_VALID_AT_ANY_OVERLAP = ("bonferroni", "epch")
_USE_THE_OVERLAP = (OVERLAP_TEST, LOCUS_TEST)  # and assume the worst of a pair whose overlap is unknown
_SHORT_LIST = 20  # under this many discoveries the estimate of false ones runs low, and cannot clear a method alone
_OFTEN_HIGH_BY = 2  # for a long list, that estimate is often twice the truth
_TIGHT_SE = 0.025


@dataclass(frozen=True)
class _Doubt:
    kind: Kind
    unsafe: bool
    reason: str
    remedy: str


def judge(
    findings: Iterable[Finding],
    testing: Testing,
    features: str,
    overlap: OverlapRecord,
    tests: ReplicateRecord,
    calibration: CalibrationRecord,
    loci: pd.DataFrame | None,
    simulated: bool = False,
) -> VerdictRecord:
    """`findings` are those of all the earlier stages, and `loci` those of every list, with `method` and `r`."""
    # A simulated genome has no build to check.
    findings = merged(item for item in _without_repeats(findings) if not (simulated and item.kind == BUILD_NOT_CHECKED))
    verdicts, failures = [], {}
    for test in testing.tests:
        method, r = test
        error = _estimated_error(test, testing, tests)
        doubts = list(_from_findings(findings, test, testing.direction, cleared=error is not None and error <= 1))
        if failure := _failure(test, testing, overlap, tests, calibration):
            failures[test] = failure
            doubts.insert(0, failure)
        doubts.sort(key=lambda doubt: not doubt.unsafe)

        unit: Unit = "variants" if features == "variants" else "features"
        count, robust = tests.discoveries[method][r], tests.robust[method][r]
        if method == LOCUS_TEST and tests.counts_loci and loci is not None:
            own = loci[(loci["method"] == method) & (loci["r"] == r)]
            unit, count, robust = "loci", len(own), int(own["robust"].sum())
        inflated = {name for finding in findings if finding.kind in inflation.KINDS for name in finding.studies}
        answered = count and inflated and inflated <= tests.deflated_by.keys()
        grade: Grade = ("unsafe" if doubts[0].unsafe else "conditional") if doubts else "holds"
        verdicts.append(
            Verdict(
                method, r, grade, unit, count, robust,
                reasons=list(dict.fromkeys(doubt.reason for doubt in doubts)),
                sensitivity=_sensitivity(robust, count) if answered and grade == "conditional" else "",
                remedy=next((doubt.remedy for doubt in doubts if doubt.remedy), ""),
            )
        )  # fmt: skip
    return VerdictRecord(verdicts, merged([*findings, *_as_findings(failures, testing)]))


def verdict_table(record: VerdictRecord) -> pd.DataFrame:
    rows = [asdict(verdict) | {"reasons": "; ".join(verdict.reasons) or None} for verdict in record.verdicts]
    table = pd.DataFrame(rows, columns=["method", "r", "grade", "unit", "count", "robust", "reasons"])
    return table.astype({"reasons": "str"})


def findings_table(record: VerdictRecord) -> pd.DataFrame:
    rows = [
        (item.kind.severity, item.kind.name, ";".join(item.studies) or None, item.message, item.remedy or None)
        for item in record.findings
    ]
    return pd.DataFrame(rows, columns=["severity", "kind", "studies", "message", "remedy"], dtype="str")


def _without_repeats(findings: Iterable[Finding]) -> Iterator[Finding]:
    """A file that holds only hits is noticed when it is read, and again among the tested variants."""
    noticed: set[str] = set()
    for finding in findings:
        if finding.kind != ONLY_HITS or not noticed >= {*finding.studies}:
            yield finding
        noticed |= {*finding.studies} if finding.kind == ONLY_HITS else set()


def _from_findings(findings: Sequence[Finding], test: Test, direction: str, cleared: bool) -> Iterator[_Doubt]:
    """`cleared`: the list's estimated error, which assumes the worst of an unknown overlap, is within alpha."""
    method, r = test
    rests_on = {
        "p_values": True,
        "known_overlap": method not in (*_VALID_AT_ANY_OVERLAP, *_USE_THE_OVERLAP) and not cleared,
        "overlap": method not in _VALID_AT_ANY_OVERLAP,
        "direction": direction == "same",
        "many_variants": method in NEED_MANY_VARIANTS,
        "windows": method == LOCUS_TEST,
    }
    for finding in findings:
        kind = finding.kind
        if kind.undermines is None or (finding.r and r not in finding.r):
            continue
        if rests_on[kind.undermines]:
            yield _Doubt(kind, kind.severity == "problem", finding.reason, finding.remedy)
        elif (kind.undermines, kind.severity) == ("direction", "problem"):  # the list stands, but not its effects
            yield _Doubt(kind, False, finding.reason, finding.remedy)


def _estimated_error(test: Test, testing: Testing, tests: ReplicateRecord) -> float | None:
    """Over alpha, for a list that has an estimate from the user's own data."""
    for row in tests.false_discoveries:
        if (row.method, row.r) == test:
            return (row.share if testing.error == "fdr" else row.expected_false) / testing.alpha
    return None


def _failure(
    test: Test, testing: Testing, overlap: OverlapRecord, tests: ReplicateRecord, calibration: CalibrationRecord
) -> _Doubt | None:
    """What speaks against the method itself, at this overlap."""
    method, r = test
    count, remedy = tests.discoveries[method][r], _other_method(testing, method)
    error = _estimated_error(test, testing, tests)
    # Our own two tests end their lists where the estimate reaches alpha, so only rounding could take it over.
    over = error is not None and error > 1 and method not in (*_USE_THE_OVERLAP, *_VALID_AT_ANY_OVERLAP)
    far_over = over and error is not None and error > _OFTEN_HIGH_BY
    expected = next((row.expected_false for row in tests.false_discoveries if (row.method, row.r) == test), 0.0)
    estimate = f"an estimated {expected:{',.0f' if expected >= 10 else '.2g'}} of its {count:,} are false"
    if test in calibration.exceeds_with_signal:
        return _Doubt(OVER_LEVEL, True, "it exceeds its level in a simulation at this overlap", remedy)
    if far_over and any(pair.is_clear for pair in overlap.pairs):
        return _Doubt(OVER_LEVEL, True, f"at this overlap {estimate}", remedy)
    # At no overlap a full list's estimate is alpha itself, so the range around an estimate of 0 takes it a little over.
    if far_over or (over and not all(pair.se <= _TIGHT_SE and not pair.is_clear for pair in overlap.pairs)):
        return _Doubt(LEVEL_UNCONFIRMED, False, f"at the worst overlap that the data allow, {estimate}", remedy)
    if test in calibration.exceeds_without_signal and count and (count < _SHORT_LIST or error is None):
        return _Doubt(LEVEL_UNCONFIRMED, False, "it exceeds its level on simulated noise at this overlap", remedy)
    return None


def _other_method(testing: Testing, failing: str) -> str:
    if failing in _USE_THE_OVERLAP:
        return "Report the list of `bonferroni`, which holds at any overlap."
    if testing.headline_method in _USE_THE_OVERLAP:
        return f"Report the list of {label(testing.headline_method, testing.error)}."
    return f"Test at the measured overlap instead, with `methods: [{OVERLAP_TEST}]`, or for loci `{LOCUS_TEST}`."


def _as_findings(failures: dict[Test, _Doubt], testing: Testing) -> Iterator[Finding]:
    level = f"{testing.error.upper()} {testing.alpha:g}"
    for kind, verb in ((OVER_LEVEL, "does not hold"), (LEVEL_UNCONFIRMED, "may not hold")):
        rs: dict[str, list[int]] = {}
        for (method, r), doubt in failures.items():
            if doubt.kind == kind:
                rs.setdefault(method, []).append(r)
        if rs:
            lists = (f"{label(name, testing.error)} (r = {listed_briefly(own, most=4)})" for name, own in rs.items())
            remedies = dict.fromkeys(doubt.remedy for doubt in failures.values() if doubt.kind == kind)
            yield kind(f"At these studies' overlap, {level} {verb} for {listed(lists)}.", " ".join(remedies))


def _sensitivity(robust: int, count: int) -> str:
    how_many = f"{robust or 'None':{',' * bool(robust)}} of the {count:,}"
    if robust == count:
        how_many = "It" if count == 1 else f"All {count:,}"
    verb = "remains" if robust <= 1 else "remain"
    return f"{how_many} {verb} {'even if' if robust else 'if'} all of the inflation is confounding."
