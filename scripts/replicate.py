"""Test every r by every method: the discoveries, how many may be false, and how many remain without each study."""

import logging
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd

from gwasrep.analysis import assumptions, effort
from gwasrep.analysis.testing import Evidence, estimate_false_discoveries, leave_each_out, run_tests
from gwasrep.annotate.discoveries import identifiers, write_discoveries
from gwasrep.config.settings import Test, Testing
from gwasrep.errors import InputError
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.replication import FalseDiscoveries, OverlapRecord, ReplicateRecord, Tuned
from gwasrep.records.studies import JoinRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.direction import union
from gwasrep.stats.methods import METHODS, OVERLAP_TEST
from gwasrep.stats.support import signs_agree, strength
from gwasrep.stats.types import Decision, Sided
from gwasrep.text.output import write_table

log = logging.getLogger("gwasrep")

FOUND_COLUMNS = ["method", "r", "row", "rsid", "chrom", "pos", "adjusted", "strength", "signs_agree"]


def main(
    *,
    variants: Path,
    join: Path,
    overlap: Path,
    genes: Path | None,
    testing: Testing,
    headline_r: int,
    features: str,
    table5: Path,
    discoveries: list[Path],
    largest_r: Path,
    leave_one_out: Path,
    false_discoveries: Path,
    found: Path,
    record: Path,
) -> None:
    names = JoinedTable.of(variants).studies
    evidence = Evidence(
        JoinedTable.of(variants).p_values(), JoinedTable.of(variants).matrix("z"), load(OverlapRecord, overlap).ranges
    )
    if testing.direction == "same":
        _check_signs(evidence, names, features, load(JoinRecord, join).effects_set_aside)
    present = (~np.isnan(evidence.p)).sum(axis=1)
    m_by_r = {r: int((present >= r).sum()) for r in testing.r}
    doubts = list(assumptions.check_number_tested(m_by_r, testing.methods, features))

    results = run_tests(evidence, testing)
    decisions = {test: union(sides) for test, sides in results.items()}
    counts = {method: {r: len(decisions[method, r].rows) for r in testing.r} for method in testing.methods}
    write_table(pd.DataFrame(counts).rename_axis("r").reset_index(), table5)
    if not any(len(decision.rows) for decision in decisions.values()):
        nothing = "no variant" if features == "variants" else "nothing"
        log.warning("No discoveries: %s replicates, by any method, at %s %g.", nothing, testing.error, testing.alpha)

    estimates = estimate_false_discoveries(evidence, testing, results)
    write_table(pd.DataFrame(estimates, columns=[field.name for field in fields(FalseDiscoveries)]), false_discoveries)
    overlap_rs, cut_down = _plan_leave_one_out(evidence, testing, headline_r)
    write_table(leave_each_out(evidence, names, testing, decisions, overlap_rs), leave_one_out)

    anywhere = JoinedTable.of(variants).rows(
        np.unique(np.concatenate([decision.rows for decision in decisions.values()]))
    )
    tables = {test: _described(anywhere, names, test, decision) for test, decision in decisions.items()}
    by_path = {path: tables[test] for test, path in zip(testing.tests, discoveries, strict=True)}
    write_discoveries(anywhere, by_path, names, genes, features)
    everything = pd.concat([table[FOUND_COLUMNS] for table in tables.values()], ignore_index=True)
    everything.to_parquet(found, index=False)
    largest = everything.groupby(["row", "method"])["r"].max().unstack().reindex(columns=testing.methods)
    write_table(identifiers(anywhere, features).join(largest.astype("Int64").add_prefix("largest_r.")), largest_r)

    kappa, tau = _tuned(results, "kappa"), _tuned(results, "tau")
    save(ReplicateRecord(m_by_r, kappa, tau, counts, estimates, doubts, cut_down), record)


def _check_signs(evidence: Evidence, names: list[str], features: str, effects_set_aside: Mapping[str, str]) -> None:
    of_variants = features == "variants"
    for name, p, z in zip(names, evidence.p.T, evidence.z.T, strict=True):
        if reason := effects_set_aside.get(name):
            raise InputError(
                f"{name}: `direction: same` needs signed effects, and this study's were set aside, because {reason}"
            )
        unknown = np.isnan(z[~np.isnan(p)])
        if unknown.all():
            raise InputError(
                f"{name}: `direction: same` needs signed effects, and this study has none. Name its beta (or z)"
                f"{' and effect_allele' * of_variants} under `columns:`, or use `direction: any`."
            )
        if unknown.any():
            which = "variants is unknown (A/T or C/G, or no effect or allele given)"
            log.warning(
                "%s: the direction of %d %s, so with `direction: same` this study is no evidence for them.",
                name, unknown.sum(), which if of_variants else "rows is unknown (no effect given)",
            )  # fmt: skip


def _plan_leave_one_out(evidence: Evidence, testing: Testing, headline_r: int) -> tuple[list[int], list[str]]:
    """The values of r at which the overlap test is repeated, and a sentence if that is not all of them."""
    m, n = evidence.p.shape
    rs = effort.leave_one_out_rs(m, n, testing.r, headline_r)
    if OVERLAP_TEST not in testing.methods or rs == list(testing.r):
        return rs, []
    done = f"was repeated without each study only at r = {headline_r}" if rs else "was not repeated without each study"
    sentence = (
        f"{METHODS[OVERLAP_TEST].label} {done}, as all of it would take over five minutes. "
        "The rest of its counts in leave_one_out.tsv are NA."
    )
    log.warning("%s", sentence)
    return rs, [sentence]


def _described(anywhere: pd.DataFrame, names: list[str], test: Test, decision: Decision) -> pd.DataFrame:
    """A test's discoveries, the strongest first."""
    method, r = test
    table = anywhere.loc[decision.rows]
    neglog10p, z = (table[[f"{kind}.{name}" for name in names]].to_numpy() for kind in ("neglog10p", "z"))
    agree = signs_agree(neglog10p, z, r).tolist()
    added = {
        "method": method, "r": r, "row": decision.rows, "adjusted": decision.adjusted,
        "strength": strength(neglog10p, r), "signs_agree": pd.array(agree, dtype="boolean"),
    }  # fmt: skip
    table = pd.concat([table, pd.DataFrame(added, index=table.index)], axis=1)
    return table.sort_values(["strength", "row"], ascending=[False, True])


def _tuned(results: Mapping[Test, Sided], parameter: str) -> Tuned:
    tuned: Tuned = {}
    for (method, r), sides in results.items():
        values = [getattr(decision, parameter) for decision in sides]
        if values[0] is not None:
            tuned.setdefault(method, {})[r] = values[0] if len(values) == 1 else values
    return tuned


if __name__ == "__main__":
    run(main)
