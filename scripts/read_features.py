"""Read one study of genes or other features into Parquet."""

import logging
from pathlib import Path

from gwasrep.config.settings import Study
from gwasrep.errors import InputError
from gwasrep.features.reader import read_features
from gwasrep.features.statistics import deflated
from gwasrep.pipeline import stamps
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.records.studies import StudyRecord
from gwasrep.sources.checksum import verify

log = logging.getLogger("gwasrep")


def main(*, sources: list[Path], study: Study, features: str, table: Path, record: Path) -> None:
    name = study.name
    if study.checksum:
        (path,) = sources
        verify(path, study.checksum, f"{name}: {path}", "Correct `checksum`, or delete the file and fetch it again.")
    try:
        read = read_features(sources, study.columns, features)
    except InputError as error:
        error.args = (f"{name}: {error}",)  # the error keeps its class, and with it the path of a damaged file
        raise
    log.info("%s: layout %s, columns %s", name, read.tool, read.columns)
    log.info("%s: kept %d rows; dropped %s", name, len(read.features), read.dropped)
    for warning in read.warnings:
        log.warning("%s: %s", name, warning)
    deflated(read.features, study.inflation or 1).to_parquet(table, index=False)
    checksums = [stamps.sha256(path) for path in sources]
    examples = read.features["id"].head(3).tolist()
    facts = StudyRecord(
        name, checksums, read.tool, read.columns, reference_strand=False, dropped=read.dropped, examples=examples
    )
    save(facts, record)


if __name__ == "__main__":
    run(main)
