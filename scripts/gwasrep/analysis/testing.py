"""Run the chosen methods at the measured overlap: on all the studies, without each one, and on deflated z-scores."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gwasrep.config.settings import Test, Testing
from gwasrep.progress import rounds
from gwasrep.records.replication import FalseDiscoveries
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.direction import every_adjusted, run_methods, union
from gwasrep.stats.expected_false import expected_false_of_lists
from gwasrep.stats.methods import LOCUS_TEST, METHODS, OVERLAP_TEST
from gwasrep.stats.normal import abs_z_from_neglog10p, two_sided_p
from gwasrep.stats.types import SMALLEST_P, Correlations, Decision, Floats, Places, Sided

PAIRWISE = (OVERLAP_TEST, LOCUS_TEST)  # they weigh each study against each other one, and so cost the most


@dataclass(frozen=True)
class MethodInput:
    """What the methods are given. `p` and `z` are variants × studies."""

    p: Floats
    z: Floats
    correlations: Correlations
    places: Places | None

    def without(self, study: int) -> "MethodInput":
        p, z = (np.delete(values, study, axis=1) for values in (self.p, self.z))
        return MethodInput(p, z, self.correlations.without(study), self.places)

    def run(self, testing: Testing, r: int, methods: Sequence[str], adjust: bool = True) -> dict[str, Sided]:
        return run_methods(
            self.p, r, methods, testing.control, self.z,
            direction=testing.direction, correlations=self.correlations, places=self.places, adjust=adjust,
        )  # fmt: skip

    def every_adjusted(self, testing: Testing, test: Test, sides: Sided) -> Floats:
        method, r = test
        return every_adjusted(
            self.p, r, method, testing.control, sides, self.z,
            direction=testing.direction, correlations=self.correlations, places=self.places,
        )  # fmt: skip


def rejections(
    given: MethodInput, testing: Testing, pairwise_rs: Collection[int] | None = None
) -> Iterator[tuple[Test, np.ndarray]]:
    """The rows that each method rejects at each r that the studies allow. `pairwise_rs` limits the costly methods."""
    for r in (r for r in testing.r if r <= given.p.shape[1]):
        methods = [name for name in testing.methods if name not in PAIRWISE or pairwise_rs is None or r in pairwise_rs]
        for method, sides in given.run(testing, r, methods, adjust=False).items():
            yield (method, r), union(sides).rows


def deflated(given: MethodInput, table: JoinedTable, factors: Mapping[str, float]) -> MethodInput:
    """With the z² of each study in `factors` divided by its own."""
    p = given.p.copy(order="F")
    for name, factor in factors.items():
        z = abs_z_from_neglog10p(table.column(f"neglog10p.{name}").to_numpy()) / np.sqrt(factor)
        p[:, table.studies.index(name)] = np.maximum(two_sided_p(z), SMALLEST_P)
    return replace(given, p=p)


def estimate_false_discoveries(
    given: MethodInput, testing: Testing, results: Mapping[Test, Sided]
) -> list[FalseDiscoveries]:
    """For each list that has an estimate. An empty list has no false discoveries, and a share of 0."""
    judged = [method for method in testing.methods if METHODS[method].judged_by_v]
    rows = {}
    for r in testing.r:
        lists = [results[method, r] for method in judged]
        estimates = expected_false_of_lists(
            given.p, r, lists, given.z, direction=testing.direction, correlations=given.correlations
        )
        for method, sides, expected in zip(judged, lists, estimates, strict=True):
            count = len(union(sides).rows)
            rows[method, r] = FalseDiscoveries(method, r, count, expected, expected / max(count, 1))
        for own in results.get((LOCUS_TEST, r), ()):
            expected = own.expected_false or 0.0
            rows[LOCUS_TEST, r] = FalseDiscoveries(LOCUS_TEST, r, len(own.rows), expected, expected / (own.loci or 1))
    return [rows[test] for test in testing.tests if test in rows]


def leave_each_out(
    given: MethodInput,
    names: Sequence[str],
    testing: Testing,
    decisions: Mapping[Test, Decision],
    pairwise_rs: Collection[int],
) -> pd.DataFrame:
    """The same variants, tested again on the other studies. The counts are NA for what was not tested, as at r = n."""
    rows = []
    for study in rounds(range(len(names)), "Leaving out each study"):
        again = dict(rejections(given.without(study), testing, pairwise_rs)) if min(testing.r) < len(names) else {}
        for test, decision in decisions.items():
            counts = np.nan, np.nan
            if test in again:
                counts = len(again[test]), int(np.isin(decision.rows, again[test]).sum())
            rows.append((names[study], *test, len(decision.rows), *counts))
    return pd.DataFrame(rows, columns=["without", "method", "r", "with_all", "discoveries", "remaining"])
