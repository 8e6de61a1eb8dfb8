"""Average the cells into the papers' tables, and set them beside the published values."""

import numpy as np
import pandas as pd

from gwasrep.paths import PUBLISHED

TABLES = {
    ("1", "fdr"): 1, ("3", "fdr"): 2, ("4", "fdr"): 3, ("5", "fdr"): 4,
    ("1", "pfer"): 7, ("3", "pfer"): 8, ("4", "pfer"): 9, ("5", "pfer"): 10,
}  # fmt: skip
KEYS = ["table", "scenario", "error", "parameter", "value", "method"]
MEASURES = ["error_rate", "recall"]
STANDARD_ERRORS = 3  # what our own Monte Carlo error may add to the tolerance before an entry fails


def averaged(cells: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Means over the (n, r) of each entry. Cells are independent, so their squared errors add."""
    groups = cells.groupby(keys, sort=False)
    table = groups[MEASURES].mean()
    for name in MEASURES:
        table[f"{name}_se"] = groups[f"{name}_se"].agg(lambda se: np.sqrt((se**2).sum()) / len(se))
    return table.reset_index()


def entries(cells: pd.DataFrame) -> pd.DataFrame:
    """Tables 1–4 and 7–10, in the paper's order."""
    numbered = cells.assign(table=[TABLES.get(key, 0) for key in zip(cells["scenario"], cells["error"], strict=True)])
    table = averaged(numbered[numbered["table"] > 0], KEYS)
    return table.assign(place=pd.factorize(table["method"])[0]).sort_values(["table", "place"], kind="stable")[
        table.columns
    ]


def versus_paper(ours: pd.DataFrame) -> pd.DataFrame:
    return _compared(ours, "simulation_tables.tsv", KEYS)


def adafilter_table2(cells: pd.DataFrame) -> pd.DataFrame:
    keys = ["error", "pi00", "blocks", "method"]
    return _compared(averaged(cells.assign(blocks=cells["value"].astype(int)), keys), "adafilter_table2.tsv", keys)


def scenario5_versions(code: pd.DataFrame, text: pd.DataFrame) -> pd.DataFrame:
    keys = ["error", "parameter", "value", "method"]
    return averaged(code, keys).merge(averaged(text, keys), on=keys, suffixes=(".code", ".text"))


def _compared(ours: pd.DataFrame, published: str, keys: list[str]) -> pd.DataFrame:
    """`met`: within the fixed tolerance. `consistent`: within that plus our own Monte Carlo error."""
    theirs = pd.read_csv(PUBLISHED / published, sep="\t", dtype=dict.fromkeys(["scenario", *MEASURES], str))
    table = theirs.rename(columns={name: f"{name}_published" for name in MEASURES}).merge(ours, on=keys)
    met = consistent = pd.Series(True, table.index)
    for name in MEASURES:
        printed = table[f"{name}_published"]
        value = printed.str.lstrip("<").astype(float)
        difference = table[name] - value
        table[f"{name}_difference"] = difference.mask(printed.str.startswith("<") & (difference < 0), 0)
        tolerance = np.where((table["error"] == "pfer") & (name == "error_rate"), 0.05 + 0.12 * value, 0.015)
        excess = table[f"{name}_difference"].abs() - tolerance
        met, consistent = met & (excess <= 0), consistent & (excess <= STANDARD_ERRORS * table[f"{name}_se"])
    shown = [name + suffix for name in MEASURES for suffix in ("", "_published", "_difference", "_se")]
    return table[keys + shown].assign(met=met, consistent=consistent)
