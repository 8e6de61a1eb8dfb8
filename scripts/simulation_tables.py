"""Write the simulations' tables."""

from pathlib import Path

import pandas as pd

from gwasrep.pipeline.job import run
from gwasrep.simulate import kappa_star
from gwasrep.simulate import tables as published
from gwasrep.simulate.groups import PAPER_GROUPS
from gwasrep.text.output import write_table


def main(
    *,
    groups: tuple[str, ...],
    results: list[Path],
    cells: Path,
    tables: Path,
    versus_paper: Path,
    scenario5_text: Path,
    adafilter_table2: Path,
    figure5: Path,
) -> None:
    by_group = {group: pd.read_parquet(path) for group, path in zip(groups, results, strict=True)}
    paper_cells = pd.concat([by_group[group] for group in PAPER_GROUPS], ignore_index=True)
    entries = published.entries(paper_cells)
    write_table(paper_cells, cells)
    write_table(entries[published.KEYS + published.MEASURES], tables)
    write_table(published.versus_paper(entries), versus_paper)
    write_table(published.scenario5_versions(by_group["5"], by_group["5-text"]), scenario5_text)
    write_table(published.adafilter_table2(by_group["adafilter"]), adafilter_table2)
    write_table(kappa_star.curves(), figure5)


if __name__ == "__main__":
    run(main)
