"""Fail if the overlap test exceeds its level in the overlap study."""

from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.pipeline.job import run
from gwasrep.simulate.overlap_study import must_hold


def main(*, cells: Path, summary: Path) -> None:
    table = must_hold(pd.read_csv(cells, sep="\t"))
    where = f"{len(table)} simulated cells with true or estimated correlations"
    if len(over := table[table["exceeds_alpha"]]):
        raise InputError(
            f"adafilter_overlap is over alpha by more than three Monte Carlo standard errors in {len(over)} of "
            f"{where}. See {cells}.\n{over.head(10).to_string(index=False)}"
        )
    summary.write_text(
        f"adafilter_overlap is within alpha plus three Monte Carlo standard errors in all {where}, "
        f"of {table['replicates'].min()} replicates each.\n",
        encoding="utf-8",
    )


if __name__ == "__main__":
    run(main)
