"""Parse the panel once, into Parquet."""

import logging
from pathlib import Path

from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.sumstats.panel import read_panel

log = logging.getLogger("gwasrep")


def main(*, source: Path, run_build: str | None, species: str = "human", table: Path) -> list[Finding]:
    panel = read_panel(source, run_build, species)
    log.info("The panel has %d variants, on %s.", len(panel), panel.told)
    panel.save(table)
    return list(panel.findings)


if __name__ == "__main__":
    run(main)
