"""Join studies of genes or other features by id, and write qc.tsv."""

import logging
from collections import Counter
from itertools import combinations
from pathlib import Path

import pandas as pd

from gwasrep.annotate.symbols import with_current_symbols
from gwasrep.errors import InputError
from gwasrep.features.columns import tested_column
from gwasrep.features.join import join_features
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.studies import JoinRecord, StudyRecord
from gwasrep.sumstats.join import REASONS
from gwasrep.text.output import write_table

log = logging.getLogger("gwasrep")


def main(
    *,
    tables: list[Path],
    records: list[Path],
    symbols: Path | None,
    fewest: int,
    variants: Path,
    genes: Path | None,
    qc: Path,
    record: Path,
) -> None:
    studies = [load(StudyRecord, path) for path in records]
    for one, other in combinations(studies, 2):
        if sorted(one.sha256) == sorted(other.sha256) and tested_column(one.columns) == tested_column(other.columns):
            raise InputError(
                f"{one.name} and {other.name} are copies of the same file, and use the same column of it. "
                "Remove one of them."
            )
    joined = join_features({s.name: pd.read_parquet(path) for s, path in zip(studies, tables, strict=True)}, fewest)
    for warning in joined.warnings:
        log.warning("%s", warning)
    joined.table.to_parquet(variants, index=False)
    if genes:
        with_current_symbols(joined.genes, symbols).save(genes)
    rows: list[dict[str, str | int]] = []
    for study in studies:
        counts = joined.counts[study.name] + Counter(study.dropped)
        rows.append({"study": study.name, "rows": counts.total(), **{key: counts[key] for key in ("kept", *REASONS)}})
    write_table(pd.DataFrame(rows), qc)
    save(JoinRecord(len(joined.table), rows), record)


if __name__ == "__main__":
    run(main)
