"""Fail if either of gwasrep's own tests exceeds its level in the overlap study."""

from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.pipeline.job import run
from gwasrep.simulate.overlap_study import must_hold
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST


def main(*, cells: Path, loci: Path, summary: Path) -> None:
    of_variants, of_loci = (pd.read_csv(path, sep="\t") for path in (cells, loci))
    lines = [
        _checked(OVERLAP_TEST, must_hold(of_variants), "with true or estimated correlations", cells),
        _checked(LOCUS_TEST, of_loci[of_loci["method"] == LOCUS_TEST], "of loci", loci),
    ]
    summary.write_text("".join(lines), encoding="utf-8")


def _checked(method: str, table: pd.DataFrame, which: str, path: Path) -> str:
    where = f"{len(table)} simulated cells {which}"
    if len(over := table[table["exceeds_alpha"]]):
        raise InputError(
            f"{method} is over alpha by more than three Monte Carlo standard errors in {len(over)} of "
            f"{where}. See {path}.\n{over.head(10).to_string(index=False)}"
        )
    return (
        f"{method} is within alpha plus three Monte Carlo standard errors in all {where}, "
        f"of {table['replicates'].min()} replicates each.\n"
    )


if __name__ == "__main__":
    run(main)
