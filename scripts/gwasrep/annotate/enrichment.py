"""Pathway enrichment by Enrichr's formulas."""

import csv
import logging
import re
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control, hypergeom

from gwasrep.annotate.symbols import DATE
from gwasrep.errors import InputError
from gwasrep.text.lines import lines

log = logging.getLogger(__name__)

BACKGROUND = 20_000  # genes; what Enrichr assumes
COLUMNS = ["Term", "Overlap", "P-value", "Adjusted P-value", "Odds Ratio", "Combined Score", "Genes"]

Library = Mapping[str, frozenset[str]]


def enrich(genes: Iterable[str], library: str | PathLike[str]) -> pd.DataFrame:
    """Test a gene list against each term of a GMT file, as the Enrichr service does.

    Parameters
    ----------
    genes : iterable of str
        Symbols, in any letter case. Each distinct one counts, whether or not the library knows it.
    library : path

    Returns
    -------
    DataFrame
        Term, Overlap, P-value, Adjusted P-value, Odds Ratio, Combined Score and Genes, for the terms
        that hold one or more of the genes, in order of p.
    """
    if isinstance(genes, str):
        raise InputError("genes must be a list of symbols, not one string.")
    return enrichment(genes, read_library(Path(library)))


def distinct_symbols(genes: Iterable[str]) -> set[str]:
    return {str(gene).strip().upper() for gene in genes if not pd.isna(gene)} - {""}


def enrichment(genes: Iterable[str], library: Library) -> pd.DataFrame:
    listed = distinct_symbols(genes)
    shared = {term: sorted(common) for term, members in library.items() if (common := members & listed)}
    n = len(listed)
    k = np.array([len(common) for common in shared.values()], dtype=np.int64)
    size = np.array([len(library[term]) for term in shared], dtype=np.int64)
    background = max(BACKGROUND, n + int((size - k).max(initial=0)))
    if background > BACKGROUND:
        log.warning("A list of %d genes outgrows Enrichr's background of 20,000, so its enrichment means little.", n)
    p = np.minimum(hypergeom.sf(k - 1, background, size, n), 1)
    log_p = np.log(p, where=p > 0, out=np.zeros(len(p)))
    log_p[p == 0] = hypergeom.logsf(k[p == 0] - 1, background, size[p == 0], n)
    odds = k * (background - size - n + k) / np.maximum((size - k) * (n - k), 1)
    columns = (
        list(shared),
        [f"{hits}/{members}" for hits, members in zip(k, size, strict=True)],
        p,
        false_discovery_control(p),
        odds,
        np.abs(log_p) * odds,
        [";".join(common) for common in shared.values()],
    )
    table = pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
    table = table.astype(dict.fromkeys(("Term", "Overlap", "Genes"), "str"))
    return table.sort_values(["P-value", "Term"], ignore_index=True)


def read_library(path: Path) -> dict[str, frozenset[str]]:
    """A GMT file: on each line a term, a description and its genes. Spreadsheets' commas are accepted too."""
    text = [line for line in lines(path) if line.strip() and not line.lstrip('"').startswith("#")]
    separator = "\t" if 2 * sum("\t" in line for line in text) > len(text) else max(",;", key="".join(text).count)
    rows = [next(csv.reader([line], delimiter=separator)) if '"' in line else line.split(separator) for line in text]
    padded = len({len(row) for row in rows}) == 1  # R fills short rows with NA; elsewhere NA is a viral gene
    library: dict[str, frozenset[str]] = {}
    for row in rows:
        while padded and len(row) > 2 and row[-1] == "NA":
            row.pop()
        members = [re.sub(r",[\d.]+$", "", cell.strip()) for cell in row[2:]]  # some libraries add weights
        if dates := [member for member in members if re.match(DATE, member)]:
            log.warning("%s: %r in %r is a gene symbol that a spreadsheet made a date.", path, dates[0], row[0])
        term, genes = row[0].strip(), frozenset(distinct_symbols(members))
        if genes and library.setdefault(term, genes) != genes:
            log.warning("%s: the term %r is listed twice with different genes. The first is used.", path, term)
    if not library:
        raise InputError(
            f"{path}: no gene sets. A GMT file has on each line a term, a description and its genes, between tabs."
        )
    return library
