"""Read one study into Parquet, lifted to the run's build and restricted to the panel."""

import logging
from pathlib import Path

from gwasrep.config.settings import Study
from gwasrep.findings import Finding
from gwasrep.pipeline import stamps
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.sumstats.builds.telling import ToldBuild
from gwasrep.sumstats.panel import Panel
from gwasrep.sumstats.reader import read_named_study

log = logging.getLogger("gwasrep")


def main(
    *,
    sources: list[Path],
    panel: Path | None,
    chain: Path | None,
    study: Study,
    run_build: str | None,
    species: str = "human",
    table: Path,
    record: Path,
) -> list[Finding]:
    read = read_named_study(
        study, sources, Panel.load(panel) if panel else None,
        chain=chain, run_build=run_build, species=species, sha256=[stamps.sha256(path) for path in sources],
    )  # fmt: skip
    name, found = study.name, read.record
    log.info("%s: layout %s, columns %s", name, found.layout, found.columns)
    lifted = f", and were lifted to {run_build}" if found.lifted else ""
    log.info("%s: its positions are on %s%s", name, ToldBuild(found.file_build, found.build_basis), lifted)
    log.info("%s: kept %d of %d rows; dropped %s", name, len(read.variants), read.rows, found.dropped)
    read.save(table)
    save(found, record)
    return read.findings


if __name__ == "__main__":
    run(main)
