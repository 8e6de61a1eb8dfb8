"""Parse the panel once, into Parquet."""

import logging
from pathlib import Path

from gwasrep.pipeline.job import run
from gwasrep.sumstats.panel import read_panel

log = logging.getLogger("gwasrep")


def main(*, source: Path, run_build: str | None, table: Path) -> None:
    panel = read_panel(source, run_build)
    log.info("The panel has %d variants, on %s.", len(panel), panel.verdict)
    panel.save(table)


if __name__ == "__main__":
    run(main)
