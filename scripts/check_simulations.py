"""Fail if the simulations leave the published values."""

from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.pipeline.job import run


def main(*, efilter: Path, adafilter: Path, summary: Path) -> None:
    """Fail if an entry is further from its published value than the tolerance and our Monte Carlo error allow."""
    lines = []
    for title, path in (("e-Filter paper", efilter), ("AdaFilter paper", adafilter)):
        table = pd.read_csv(path, sep="\t")
        if len(strays := table[~table["consistent"]]):
            raise InputError(
                f"{title}: {len(strays)} of {len(table)} entries leave the published value by more than "
                f"Monte Carlo error allows. See {path}.\n{strays.head(10).to_string(index=False)}"
            )
        lines.append(f"{title}: {table['met'].sum()} of {len(table)} entries met; all within Monte Carlo error.\n")
    summary.write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    run(main)
