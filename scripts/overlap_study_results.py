"""Write the overlap study's tables and figures."""

from pathlib import Path

import pandas as pd

from gwasrep import plotting
from gwasrep.pipeline.job import run
from gwasrep.simulate.overlap_study import judged, scenario_means
from gwasrep.simulate.overlap_study_figures import figures
from gwasrep.text.output import write_table


def main(*, results: list[Path], cells: Path, scenarios: Path, png: list[Path], pdf: list[Path]) -> None:
    table = judged(pd.concat(map(pd.read_parquet, results), ignore_index=True))
    write_table(table, cells)
    write_table(scenario_means(table), scenarios)
    for figure, *paths in zip(figures(table), png, pdf, strict=True):
        plotting.save(figure, paths)


if __name__ == "__main__":
    run(main)
