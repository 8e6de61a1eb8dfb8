"""Run the chosen methods at the measured overlap, estimate their false discoveries, and leave out each study."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gwasrep.config.settings import Test, Testing
from gwasrep.progress import rounds
from gwasrep.records.replication import FalseDiscoveries
from gwasrep.stats.direction import run_methods, union
from gwasrep.stats.expected_false import expected_false_of_lists
from gwasrep.stats.methods import METHODS, OVERLAP_TEST
from gwasrep.stats.types import Correlations, Decision, Floats, Sided


@dataclass(frozen=True)
class Evidence:
    """What the methods are given. `p` and `z` are variants × studies."""

    p: Floats
    z: Floats
    correlations: Correlations

    def without(self, study: int) -> "Evidence":
        p, z = (np.delete(values, study, axis=1) for values in (self.p, self.z))
        return Evidence(p, z, self.correlations.without(study))


def run_tests(
    evidence: Evidence, testing: Testing, overlap_rs: Collection[int] | None = None, adjust: bool = True
) -> dict[Test, Sided]:
    """Every method at every r that the studies allow. `overlap_rs` limits the overlap test to some values of r."""
    results: dict[Test, Sided] = {}
    for r in testing.r:
        skipped = OVERLAP_TEST if overlap_rs is not None and r not in overlap_rs else None
        if r <= evidence.p.shape[1]:
            by_method = run_methods(
                evidence.p, r, [method for method in testing.methods if method != skipped], testing.control,
                evidence.z, direction=testing.direction, correlations=evidence.correlations, adjust=adjust,
            )  # fmt: skip
            results |= {(method, r): sides for method, sides in by_method.items()}
    return results


def estimate_false_discoveries(
    evidence: Evidence, testing: Testing, results: Mapping[Test, Sided]
) -> list[FalseDiscoveries]:
    """For each list that V can judge. An empty list has no false discoveries, and a share of 0."""
    judged = [method for method in testing.methods if METHODS[method].judged_by_v]
    rows = {}
    for r in testing.r:
        lists = [results[method, r] for method in judged]
        estimates = expected_false_of_lists(
            evidence.p, r, lists, evidence.z, direction=testing.direction, correlations=evidence.correlations
        )
        for method, sides, expected in zip(judged, lists, estimates, strict=True):
            count = len(union(sides).rows)
            rows[method, r] = FalseDiscoveries(method, r, count, expected, expected / max(count, 1))
    return [rows[test] for test in testing.tests if test in rows]


def leave_each_out(
    evidence: Evidence,
    names: Sequence[str],
    testing: Testing,
    decisions: Mapping[Test, Decision],
    overlap_rs: Collection[int],
) -> pd.DataFrame:
    """The same variants, tested again on the other studies. The counts are NA for what was not tested, as at r = n."""
    rows = []
    for study in rounds(range(len(names)), "Leaving out each study"):
        again = run_tests(evidence.without(study), testing, overlap_rs, adjust=False)
        for test, decision in decisions.items():
            counts = np.nan, np.nan
            if test in again:
                found = union(again[test]).rows
                counts = len(found), int(np.isin(decision.rows, found).sum())
            rows.append((names[study], *test, len(decision.rows), *counts))
    return pd.DataFrame(rows, columns=["without", "method", "r", "with_all", "discoveries", "remaining"])
