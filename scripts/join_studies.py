"""Join and filter the studies, and write qc.tsv."""

from pathlib import Path

from gwasrep.config.settings import Filters
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.studies import StudyRecord
from gwasrep.sumstats.join import join_studies
from gwasrep.sumstats.study import StoredStudy, write_quickly
from gwasrep.text.output import write_table


def main(
    *,
    tables: list[Path],
    records: list[Path],
    fewest: int,
    filters: Filters,
    inflations: list[float | None],
    run_build: str | None,
    aligned: bool = False,
    species: str = "human",
    variants: Path,
    qc: Path,
    record: Path,
) -> list[Finding]:
    studies = list(map(StoredStudy, map(LazyTable, tables), [load(StudyRecord, path) for path in records], inflations))
    joined = join_studies(studies, fewest, filters, run_build, aligned=aligned, species=species)
    write_quickly(joined.table, variants)
    write_table(joined.qc, qc)
    save(joined.record, record)
    return joined.findings


if __name__ == "__main__":
    run(main)
