"""Read one study into Parquet, lifted to the run's build and restricted to the panel."""

import logging
from dataclasses import replace
from pathlib import Path

from gwasrep.config.settings import Study
from gwasrep.errors import InputError
from gwasrep.pipeline import stamps
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.sources import checksum
from gwasrep.sumstats import checks
from gwasrep.sumstats.builds.lifting import Lifter
from gwasrep.sumstats.builds.telling import Verdict
from gwasrep.sumstats.panel import Panel
from gwasrep.sumstats.reader import read_study

log = logging.getLogger("gwasrep")


def main(
    *,
    sources: list[Path],
    panel: Path | None,
    chain: Path | None,
    study: Study,
    run_build: str | None,
    table: Path,
    record: Path,
) -> None:
    name = study.name
    if study.checksum:
        (path,) = sources
        fix = "Correct `checksum`, or delete the file and fetch it again."
        checksum.verify(path, study.checksum, f"{name}: {path}", fix)
    try:
        lifter = Lifter(chain, study.build, run_build) if chain and study.build and run_build else None
        listed = Panel.load(panel) if panel else None
        read = read_study(sources, listed, study.columns, build=study.build, run_build=run_build, lifter=lifter)
    except InputError as error:
        error.args = (f"{name}: {error}",)  # the same exception, as a DamagedFile must keep its kind and its path
        raise
    found = replace(read.record, name=name, sha256=[stamps.sha256(path) for path in sources])
    log.info("%s: layout %s, columns %s", name, found.layout, found.columns)
    lifted = f", and were lifted to {run_build}" if lifter else ""
    log.info("%s: its positions are on %s%s", name, Verdict(found.file_build, found.build_basis), lifted)
    log.info("%s: kept %d of %d rows; dropped %s", name, len(read.variants), read.rows, found.dropped)
    for warning in [*read.warnings, *checks.only_significant(read.values["neglog10p"].to_numpy())]:
        log.warning("%s: %s", name, warning)
    read.save(table)
    save(found, record)


if __name__ == "__main__":
    run(main)
