"""Write the simulations' tables, and check them against the published ones."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.simulate import kappa_star, tables
from gwasrep.simulate.designs import PAPER_GROUPS
from gwasrep.text.output import write_table


def simulation_tables(groups: Mapping[str, str], outputs: Mapping[str, str]) -> None:
    results = {group: pd.read_parquet(path) for group, path in groups.items()}
    cells = pd.concat([results[group] for group in PAPER_GROUPS], ignore_index=True)
    entries = tables.entries(cells)
    written = {
        "cells": cells,
        "tables": entries[tables.KEYS + tables.MEASURES],
        "versus_paper": tables.versus_paper(entries),
        "scenario5_text": tables.scenario5_versions(results["5"], results["5-text"]),
        "adafilter_table2": tables.adafilter_table2(results["adafilter"]),
        "figure5": kappa_star.curves(),
    }
    for name, table in written.items():
        write_table(table, outputs[name])


def check(comparisons: Mapping[str, str], output: str) -> None:
    """Fail if an entry is further from its published value than the tolerance and our Monte Carlo error allow."""
    lines = []
    for title, path in comparisons.items():
        table = pd.read_csv(path, sep="\t")
        if len(strays := table[~table["consistent"]]):
            raise InputError(
                f"{title}: {len(strays)} of {len(table)} entries leave the published value by more than "
                f"Monte Carlo error allows. See {path}.\n{strays.head(10).to_string(index=False)}"
            )
        lines.append(f"{title}: {table['met'].sum()} of {len(table)} entries met; all within Monte Carlo error.\n")
    Path(output).write_text("".join(lines), encoding="utf-8")
