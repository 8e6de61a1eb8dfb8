"""The stage that tests: every method's discoveries at every r, and how far each list stands up."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from gwasrep.analysis import assumptions, effort, inflation
from gwasrep.analysis.testing import (
    PAIRWISE,
    MethodInput,
    deflated,
    estimate_false_discoveries,
    leave_each_out,
    rejections,
)
from gwasrep.annotate.discoveries import identifiers
from gwasrep.config.settings import Test, Testing
from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import FalseDiscoveries, OverlapRecord, ReplicateRecord, Tuned
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.direction import union
from gwasrep.stats.methods import LOCUS_TEST, METHODS, OVERLAP_TEST
from gwasrep.stats.support import signs_agree, strength
from gwasrep.stats.types import Decision, Floats, Ints, Places, Sided
from gwasrep.words import listed

NO_DISCOVERIES = Kind("no_discoveries", "note")
UNKNOWN_DIRECTION = Kind("unknown_direction", "note")
NO_WINDOWS = Kind("no_windows", "unchecked", "windows", "correlated rows are counted as separate loci")

_MOST_UNPLACED = 0.01  # of the variants


@dataclass(frozen=True)
class Lists:
    # Every list, end to end, the strongest of each first: method, r, row (of the joined table), rsid, chrom, pos,
    # adjusted, strength, signs_agree and robust.
    found: pd.DataFrame
    variants: pd.DataFrame  # the rows of the joined table that are in any list, indexed by their numbers
    adjusted: Floats  # the headline's adjusted value for every row; NaN for most if they would cost much
    leave_one_out: pd.DataFrame
    record: ReplicateRecord
    findings: list[Finding]

    def of(self, method: str, r: int) -> pd.DataFrame:
        """One list, indexed by row."""
        return self.found[(self.found["method"] == method) & (self.found["r"] == r)].set_index("row")

    @property
    def counts(self) -> pd.DataFrame:
        """The paper's Table 5."""
        return pd.DataFrame(self.record.discoveries).rename_axis("r").reset_index()

    @property
    def false_discoveries(self) -> pd.DataFrame:
        return pd.DataFrame(self.record.false_discoveries, columns=[field.name for field in fields(FalseDiscoveries)])

    def largest_r(self, features: str) -> pd.DataFrame:
        largest = self.found.groupby(["row", "method"])["r"].max().unstack().reindex(columns=[*self.record.discoveries])
        return identifiers(self.variants, features).join(largest.astype("Int64").add_prefix("largest_r."))


def discover(
    table: JoinedTable,
    overlap: OverlapRecord,
    testing: Testing,
    headline_r: int,
    locus_distance: int,
    features: str = "variants",
    effects_set_aside: Mapping[str, str] | None = None,
) -> Lists:
    names, places = table.studies, None
    findings: list[Finding] = []
    if LOCUS_TEST in testing.methods:
        distance = locus_distance if features == "variants" else 0
        places = Places.of(table.column("chrom").to_pandas(), table.column("pos").to_pandas(), distance)
        findings += _check_windows(places, features)
    given = MethodInput(table.p_values(), table.matrix("z"), overlap.ranges, places)
    if testing.direction == "same":
        findings += _check_signs(given, names, features, effects_set_aside or {})
    present = (~np.isnan(given.p)).sum(axis=1)
    m_by_r = {r: int((present >= r).sum()) for r in testing.r}
    findings += assumptions.check_number_tested(m_by_r, testing.methods, features)

    results, adjusted = _test(given, testing, (testing.headline_method, headline_r))
    decisions = {test: union(sides) for test, sides in results.items()}
    if not any(len(decision.rows) for decision in decisions.values()):
        nothing = "no variant" if features == "variants" else "nothing"
        level = f"{testing.error.upper()} {testing.alpha:g}"
        findings.append(NO_DISCOVERIES(f"No discoveries: {nothing} replicates, by any method, at {level}."))
    estimates = estimate_false_discoveries(given, testing, results)

    factors = inflation.worst_case(overlap)
    still_found = dict(rejections(deflated(given, table, factors), testing)) if factors else {}
    pairwise_rs = effort.leave_one_out_rs(len(table), len(names), testing.r, headline_r)
    findings += _cut_down(testing, pairwise_rs)
    without_each = leave_each_out(given, names, testing, decisions, pairwise_rs)
    del given

    variants = table.rows(np.unique(np.concatenate([decision.rows for decision in decisions.values()])))
    lists = {
        test: _described(variants, names, test, own, still_found.get(test, own.rows)) for test, own in decisions.items()
    }
    counts = {method: {r: len(lists[method, r]) for r in testing.r} for method in testing.methods}
    robust = {method: {r: int(lists[method, r]["robust"].sum()) for r in testing.r} for method in testing.methods}
    has_windows = places is not None and places.distance > 0 and bool((places.chrom >= 0).any())
    kappa, tau = _tuned(results, "kappa"), _tuned(results, "tau")
    record = ReplicateRecord(m_by_r, kappa, tau, counts, estimates, robust, factors, has_windows)
    return Lists(pd.concat(lists.values(), ignore_index=True), variants, adjusted, without_each, record, findings)


def _test(given: MethodInput, testing: Testing, headline: Test) -> tuple[dict[Test, Sided], Floats]:
    """Every method's decisions at every r, and the headline's adjusted values."""
    results: dict[Test, Sided] = {}
    adjusted = np.full(len(given.p), np.nan)
    for r in testing.r:
        for method, sides in given.run(testing, r, testing.methods).items():
            if (method, r) == headline:
                if method != OVERLAP_TEST or effort.can_adjust_all(*given.p.shape):
                    adjusted = given.every_adjusted(testing, headline, sides)
                adjusted[union(sides).rows] = union(sides).adjusted
            results[method, r] = tuple(side._replace(scores=None) for side in sides)  # those take much memory
    return results, adjusted


def _check_windows(places: Places, features: str) -> Iterator[Finding]:
    risk = f"{METHODS[LOCUS_TEST].label} takes each as a locus of its own, and can exceed alpha if many are correlated."
    if features != "variants":
        yield NO_WINDOWS(f"These rows have no positions. {risk}", f"Report the list of `{OVERLAP_TEST}` instead.")
    elif places.distance == 0:
        yield NO_WINDOWS(f"The variants are not grouped by distance. {risk}", "Set `locus_distance: 500000`.")
    elif (unplaced := int((places.chrom < 0).sum())) > _MOST_UNPLACED * len(places.chrom):
        yield NO_WINDOWS(
            f"{unplaced:,} of the {len(places.chrom):,} tested variants have no position. {risk}",
            "A panel with positions gives them one, as `panel: reference:hapmap3` does.",
        )


def _check_signs(
    given: MethodInput, names: list[str], features: str, effects_set_aside: Mapping[str, str]
) -> Iterator[Finding]:
    of_variants = features == "variants"
    for name, p, z in zip(names, given.p.T, given.z.T, strict=True):
        if reason := effects_set_aside.get(name):
            raise InputError(
                f"{name}: `direction: same` needs signed effects, and this study's were set aside, because {reason}"
            )
        unknown = np.isnan(z[p < 1])  # p = 1 is no evidence, whatever its sign
        if len(unknown) and unknown.all():
            aligned = " If its file has effects without alleles, all for the same allele, add `aligned: true`."
            aligned *= of_variants
            raise InputError(
                f"{name}: `direction: same` needs signed effects, and this study has none. Name its beta (or z)"
                f"{' and effect_allele' * of_variants} under `columns:`, or use `direction: any`.{aligned}"
            )
        if unknown.any():
            yield UNKNOWN_DIRECTION(
                f"the direction of {unknown.sum():,} {'variants' if of_variants else 'rows'} is unknown, so it is no "
                "evidence that their effects agree."
            ).about(name)


def _cut_down(testing: Testing, pairwise_rs: list[int]) -> Iterator[Finding]:
    labels = [METHODS[method].label for method in testing.methods if method in PAIRWISE]
    if labels and pairwise_rs != list(testing.r):
        done = f"only at r = {pairwise_rs[0]}" if pairwise_rs else "at no r"
        yield effort.CUT_DOWN(
            f"{listed(labels)} ran without each study {done}, as all of it would take over five minutes. "
            "The other counts in leave_one_out.tsv are NA."
        )


def _described(variants: pd.DataFrame, names: list[str], test: Test, decision: Decision, robust: Ints) -> pd.DataFrame:
    method, r = test
    own = variants.loc[decision.rows]
    neglog10p, z = (own[[f"{kind}.{name}" for name in names]].to_numpy() for kind in ("neglog10p", "z"))
    columns = {
        "method": method, "r": r, "row": decision.rows, "rsid": own["rsid"], "chrom": own["chrom"], "pos": own["pos"],
        "adjusted": decision.adjusted, "strength": strength(neglog10p, r),
        "signs_agree": pd.array(signs_agree(neglog10p, z, r).tolist(), dtype="boolean"),
        "robust": np.isin(decision.rows, robust),
    }  # fmt: skip
    return pd.DataFrame(columns, index=own.index).sort_values(["strength", "row"], ascending=[False, True])


def _tuned(results: Mapping[Test, Sided], parameter: str) -> Tuned:
    tuned: Tuned = {}
    for (method, r), sides in results.items():
        values = [getattr(decision, parameter) for decision in sides]
        if values[0] is not None:
            tuned.setdefault(method, {})[r] = values[0] if len(values) == 1 else values
    return tuned
