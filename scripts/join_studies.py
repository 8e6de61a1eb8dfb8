"""Join and filter the studies, and write qc.tsv."""

import logging
from itertools import combinations
from pathlib import Path

import pyarrow as pa

from gwasrep.config.settings import Filters
from gwasrep.errors import InputError
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.studies import JoinRecord, StudyRecord
from gwasrep.sumstats import checks
from gwasrep.sumstats.columns.layouts import P_ROLES
from gwasrep.sumstats.join import join
from gwasrep.sumstats.study import StoredStudy, write_quickly
from gwasrep.text.output import write_table

log = logging.getLogger("gwasrep")


def main(
    *,
    tables: list[Path],
    records: list[Path],
    fewest: int,
    filters: Filters,
    inflations: list[float | None],
    run_build: str | None,
    variants: Path,
    qc: Path,
    record: Path,
) -> None:
    read = [load(StudyRecord, path) for path in records]
    for one, other in combinations(read, 2):
        if sorted(one.sha256) == sorted(other.sha256) and _tested_column(one) == _tested_column(other):
            raise InputError(f"{one.name} and {other.name} are copies of the same file. Remove one of them.")
    joined = join(list(map(StoredStudy, map(LazyTable, tables), read, inflations)), fewest, filters, run_build)
    for warning in joined.warnings:
        log.warning("%s", warning)
    notes = list(checks.build_notes(read, joined.build)) if joined.variants["pos"].notna().any() else []
    for note in notes:
        log.info("%s", note)

    write_quickly(pa.Table.from_pandas(joined.variants, preserve_index=False, nthreads=1), variants)
    write_table(joined.qc, qc)
    counts = [{str(column): count for column, count in row.items()} for row in joined.qc.to_dict("records")]
    set_aside = {study.name: study.effects_set_aside for study in read if study.effects_set_aside}
    lifted = {study.name: study.file_build for study in read if study.lifted and study.file_build}
    save(JoinRecord(len(joined.variants), counts, joined.build, joined.other_rsid, set_aside, lifted, notes), record)


def _tested_column(study: StudyRecord) -> str | None:
    return next((name for role in (*P_ROLES, "z", "beta", "odds_ratio") if (name := study.columns.get(role))), None)


if __name__ == "__main__":
    run(main)
