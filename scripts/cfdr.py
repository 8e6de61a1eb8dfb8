"""Rank the principal study's variants with help from each conditional study in turn."""

from pathlib import Path

from gwasrep.analysis.cfdr import rank
from gwasrep.config.settings import Cfdr
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.replication import OverlapRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.text.output import write_table


def main(
    *,
    variants: Path,
    remainders: Path | None,
    overlap: Path,
    settings: Cfdr,
    v_values: Path,
    discoveries: Path,
    record: Path,
) -> list[Finding]:
    ranked = rank(JoinedTable.of(variants, remainders), load(OverlapRecord, overlap), settings)
    write_table(ranked.v_values, v_values)
    write_table(ranked.discoveries, discoveries)
    save(ranked.record, record)
    return ranked.findings


if __name__ == "__main__":
    run(main)
