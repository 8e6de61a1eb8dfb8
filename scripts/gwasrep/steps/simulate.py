"""Run one group of the papers' simulated cells."""

import logging

import pandas as pd

from gwasrep.simulate.designs import cells
from gwasrep.simulate.run import run_cell

log = logging.getLogger(__name__)


def simulate(group: str, replicates: int, seed: int, output: str) -> None:
    log.info("Simulating %s: %d replicates a cell, seed %d", group, replicates, seed)
    pd.concat([run_cell(cell, replicates, seed) for cell in cells(group)]).to_parquet(output, index=False)
