"""Bring gene symbols up to date from an HGNC table."""

from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.text import cells, headers
from gwasrep.text.table import Table

# What a spreadsheet makes of MARCH1 or SEPT2.
_MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
DATE = rf"^(\d\d?-{_MONTH}(-\d+)?|{_MONTH}-\d+|\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}( [\d:]+)?)$"

_COLUMNS = {"symbol": "(approved_)?symbol", "previous": "prev(ious)?_symbols?", "gene_id": "ensembl_(gene_)?id.*"}


def updated(pairs: pd.DataFrame, path: Path) -> pd.Series:
    """Current symbols for `gene`: by `gene_id` where HGNC knows it, else by an unambiguous previous symbol."""
    with Table(path, headers.recogniser(_COLUMNS.values()), pad=True) as table:
        roles = {role: i for role, name in _COLUMNS.items() if (i := headers.find(table.names, [name])) is not None}
        if "symbol" not in roles or len(roles) < 2:
            raise InputError(f"{path}: `symbols` needs HGNC's columns symbol, and prev_symbol or ensembl_gene_id.")
        read = table.read(list(roles.values()))
    hgnc = pd.DataFrame({role: cells.present(read[i]).to_pandas() for role, i in roles.items()})
    hgnc = hgnc.reindex(columns=list(_COLUMNS)).astype("str")

    def lookup(names: pd.DataFrame, column: str) -> pd.Series:
        links = names[[column, "symbol"]].dropna().drop_duplicates()
        return links.drop_duplicates(column, keep=False).set_index(column)["symbol"]

    former = hgnc.assign(previous=hgnc["previous"].str.upper().str.split(r"\s*[|,]\s*")).explode("previous")
    former = former[~former["previous"].isin(hgnc["symbol"].str.upper())]  # a name in use today keeps its meaning
    by_id = pairs["gene_id"].str.replace(r"\.\d+.*", "", regex=True).map(lookup(hgnc, "gene_id"))
    by_name = pairs["gene"].str.upper().map(lookup(former, "previous"))
    return by_id.astype("str").fillna(by_name.astype("str")).fillna(pairs["gene"])
