"""Write the overlap study's tables and figures."""

from pathlib import Path

import pandas as pd

from gwasrep import plotting
from gwasrep.pipeline.job import run
from gwasrep.simulate.overlap_study import judged, scenario_means
from gwasrep.simulate.overlap_study_figures import figures
from gwasrep.text.output import write_table


def main(
    *,
    results: list[Path],
    locus_results: list[Path],
    cells: Path,
    scenarios: Path,
    loci: Path,
    png: list[Path],
    pdf: list[Path],
) -> None:
    table, of_loci = (
        judged(pd.concat(map(pd.read_parquet, paths), ignore_index=True)) for paths in (results, locus_results)
    )
    write_table(table, cells)
    write_table(scenario_means(table), scenarios)
    write_table(of_loci, loci)
    with plotting.styled():
        for figure, *paths in zip(figures(table, of_loci), png, pdf, strict=True):
            plotting.save(figure, paths)


if __name__ == "__main__":
    run(main)
