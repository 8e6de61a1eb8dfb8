"""Bring gene symbols up to date from an HGNC table, and turn Ensembl and Entrez ids into symbols."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from gwasrep.annotate.gene_table import Genes
from gwasrep.errors import InputError
from gwasrep.findings import Finding
from gwasrep.text import cells, headers
from gwasrep.text.table import Table

# What a spreadsheet makes of MARCH1 or SEPT2: 1-Mar, Sep-02, 01. Mrz, 2021-03-01 and the like.
_MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_MONTH_IN_OTHER_LANGUAGES = r"(Mrz|Mär|Okt|Dez|mars|mar|mrt|sept?|set|oct|okt|déc|dec|dic)\.?"
DATE = (
    rf"^(\d\d?(-|\.? )({_MONTH}|{_MONTH_IN_OTHER_LANGUAGES})([- ]\d+)?|{_MONTH}-\d+"
    r"|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T][\d:]+)?)$"
)

_COLUMNS = {
    "symbol": "(approved_)?symbol",
    "previous": "prev(ious)?_symbols?",
    "ensembl": "ensembl_(gene_)?id.*",
    "entrez": "(entrez|ncbi)_(gene_)?id.*",
}


def with_current_symbols(genes: Genes, hgnc: Path | None, findings: list[Finding] | None = None) -> Genes:
    return replace(genes, table=genes.table.assign(gene=updated(genes.table, hgnc, findings))) if hgnc else genes


def updated(genes: pd.DataFrame, path: Path, findings: list[Finding] | None = None) -> pd.Series:
    """The current symbol for each row's `gene`, which stays as it is where HGNC's table offers none.

    An Ensembl id, in `gene_id` or in `gene` itself, comes first. Then come an Entrez id in `gene`, and a previous
    symbol that leads to just one gene.
    """
    hgnc = _read_hgnc(path, findings)
    former = hgnc.assign(previous=hgnc["previous"].str.upper().str.split(r"\s*[|,]\s*")).explode("previous")
    former = former[~former["previous"].isin(hgnc["symbol"].str.upper())]  # a name in use today keeps its meaning
    by_ensembl = _symbol_by(hgnc, "ensembl")
    candidates = [
        without_version(genes["gene_id"]).map(by_ensembl),
        without_version(genes["gene"]).map(by_ensembl),
        genes["gene"].map(_symbol_by(hgnc, "entrez")),
        genes["gene"].str.upper().map(_symbol_by(former, "previous")),
    ]
    current = genes["gene"]
    for candidate in reversed(candidates):
        current = candidate.astype("str").fillna(current)
    return current.where(genes["gene"].notna())


def without_version(ids: pd.Series) -> pd.Series:
    """ENSG00000130173.9 is version 9 of ENSG00000130173."""
    return ids.astype("str").str.replace(r"^(ENS[A-Z]*\d+)\.\d+.*", r"\1", regex=True)


def _read_hgnc(path: Path, findings: list[Finding] | None) -> pd.DataFrame:
    with Table(path, headers.recogniser(_COLUMNS.values()), pad=True, findings=findings) as table:
        roles = {role: i for role, name in _COLUMNS.items() if (i := headers.find(table.names, [name])) is not None}
        if "symbol" not in roles or len(roles) < 2:
            raise InputError(
                f"{path}: `symbols` needs HGNC's column symbol, and one of prev_symbol, ensembl_gene_id and entrez_id."
            )
        read = table.read(list(roles.values()))
    hgnc = pd.DataFrame({role: cells.present(read[i]).to_pandas() for role, i in roles.items()})
    hgnc = hgnc.reindex(columns=list(_COLUMNS)).astype("str")
    return hgnc.assign(entrez=hgnc["entrez"].str.removesuffix(".0"))  # as pandas saves a column of numbers with gaps


def _symbol_by(hgnc: pd.DataFrame, column: str) -> pd.Series:
    """The symbol for each value of `column` that has only one."""
    links = hgnc[[column, "symbol"]].dropna().drop_duplicates()
    return links.drop_duplicates(column, keep=False).set_index(column)["symbol"]
