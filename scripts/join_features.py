"""Join studies of genes or other features by id, and write qc.tsv."""

from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from gwasrep.features.join import join_features
from gwasrep.features.reader import FeatureStudy
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.studies import StudyRecord
from gwasrep.text.output import write_table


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
) -> list[Finding]:
    stored = zip(tables, records, strict=True)
    studies = [FeatureStudy(pd.read_parquet(table), load(StudyRecord, facts)) for table, facts in stored]
    joined = join_features(studies, fewest, symbols)
    pq.write_table(joined.table, variants)
    if genes:
        joined.genes.save(genes)
    write_table(joined.qc, qc)
    save(joined.record, record)
    return joined.findings


if __name__ == "__main__":
    run(main)
