"""Rank the principal study's variants with help from each conditional study in turn."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control

from gwasrep.analysis.shared_controls import correlations_to_remove
from gwasrep.config.settings import Cfdr
from gwasrep.errors import InputError
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.replication import CfdrRecord, OverlapRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.cfdr import condition, residual_p
from gwasrep.text.output import write_table

log = logging.getLogger("gwasrep")


def main(*, variants: Path, overlap: Path, settings: Cfdr, v_values: Path, discoveries: Path, record: Path) -> None:
    names = [settings.principal, *settings.conditional]
    table = pd.read_parquet(variants, columns=["rsid", "chrom", "pos", *(f"neglog10p.{name}" for name in names)])
    p = JoinedTable.of(variants).p_values(names)
    usable = ~np.isnan(p).any(axis=1) & table["chrom"].notna().to_numpy()
    if table.loc[usable, "chrom"].nunique() < 2:
        raise InputError(
            "cfdr: it leaves out one chromosome at a time, so it needs variants on two or more. "
            "Use a panel with positions, or remove the `cfdr` block."
        )
    if not usable.all():
        log.warning(
            "cfdr: %d variants have no v-value, as they lack a chromosome or one of its studies.", (~usable).sum()
        )
    table, p = table[usable], p[usable]
    z, blocks = JoinedTable.of(variants).matrix("z", names)[usable], pd.factorize(table["chrom"])[0]
    removed = correlations_to_remove(settings.principal, settings.conditional, load(OverlapRecord, overlap).pairs)

    v = p[:, 0]
    for i, name in enumerate(settings.conditional, 1):  # the v-values from one study are the p-values for the next
        q = residual_p(p[:, 0], p[:, i], z[:, [0, i]], removed[name])
        if unknown := np.isnan(q).sum():
            log.warning(
                "cfdr: %s is no evidence for %d of %d variants, as removing its overlap with %s needs the direction "
                "of the effect in both.", name, unknown, len(q), settings.principal,
            )  # fmt: skip
        v = condition(v, q, blocks, settings.adjusted)
    table = table.assign(v=v, adjusted=false_discovery_control(v))
    found = table[table["adjusted"] <= settings.alpha].sort_values("v", kind="stable")
    write_table(table, v_values)
    write_table(found, discoveries)
    alone = int((false_discovery_control(p[:, 0]) <= settings.alpha).sum())
    save(CfdrRecord(len(table), len(found), alone, [name for name in removed if removed[name]]), record)


if __name__ == "__main__":
    run(main)
