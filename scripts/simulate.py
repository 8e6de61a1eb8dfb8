"""Run one group of the papers' simulated cells."""

import logging
from pathlib import Path

import pandas as pd

from gwasrep.config.settings import Simulations
from gwasrep.pipeline.job import run
from gwasrep.progress import rounds
from gwasrep.simulate.designs import cells
from gwasrep.simulate.run import run_cell

log = logging.getLogger("gwasrep")


def main(*, group: str, settings: Simulations, table: Path) -> None:
    replicates, seed = settings.replicates, settings.seed
    log.info("Simulating %s: %d replicates a cell, seed %d", group, replicates, seed)
    results = [run_cell(cell, replicates, seed) for cell in rounds(list(cells(group)), f"Simulating {group}")]
    pd.concat(results).to_parquet(table, index=False)


if __name__ == "__main__":
    run(main)
