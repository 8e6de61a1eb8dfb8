"""Run one group of simulated cells, of the papers or of the overlap study."""

import logging
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from gwasrep.config.settings import Simulations
from gwasrep.pipeline.job import run
from gwasrep.progress import rounds
from gwasrep.simulate import designs, locus_study, overlap_study
from gwasrep.simulate.run import run_cell

log = logging.getLogger("gwasrep")

_STUDIES: dict[str, tuple[Callable[[str], Iterable[Any]], Callable[[Any, int, int], pd.DataFrame]]] = {
    "papers": (designs.cells, run_cell),
    "overlap": (overlap_study.cells, overlap_study.run_cell),
    "loci": (locus_study.cells, locus_study.run_cell),
}


def main(*, study: str, group: str, settings: Simulations, table: Path) -> None:
    (cells, simulate), replicates, seed = _STUDIES[study], settings.replicates, settings.seed
    log.info("Simulating %s: %d replicates a cell, seed %d", group, replicates, seed)
    results = [simulate(cell, replicates, seed) for cell in rounds(list(cells(group)), f"Simulating {group}")]
    pd.concat(results).to_parquet(table, index=False)


if __name__ == "__main__":
    run(main)
