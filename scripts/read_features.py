"""Read one study of genes or other features into Parquet."""

import logging
from collections.abc import Sequence
from pathlib import Path

from gwasrep.config.settings import Study
from gwasrep.features.reader import read_feature_study
from gwasrep.findings import Finding
from gwasrep.pipeline import stamps
from gwasrep.pipeline.job import run
from gwasrep.records import save

log = logging.getLogger("gwasrep")


def main(*, sources: list[Path], study: Study, features: str, table: Path, record: Path) -> Sequence[Finding]:
    read = read_feature_study(study, sources, features, [stamps.sha256(path) for path in sources])
    log.info("%s: layout %s, columns %s", study.name, read.record.layout, read.record.columns)
    log.info("%s: kept %d rows; dropped %s", study.name, len(read.features), read.record.dropped)
    read.features.to_parquet(table, index=False)
    save(read.record, record)
    return read.findings


if __name__ == "__main__":
    run(main)
