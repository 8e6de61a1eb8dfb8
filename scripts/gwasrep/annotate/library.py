"""Read a library of pathways, and say when its genes cannot match a list's."""

import csv
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from gwasrep.annotate.symbols import DATE
from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.text.lines import lines

Library = Mapping[str, frozenset[str]]  # each term's genes, in upper case

DATES_IN_LIBRARY = Kind("dates_in_library", "note")
TERM_REPEATED = Kind("term_repeated", "note")
GENES_ARE_IDS = Kind("genes_named_by_ids", "note")

_ID_KINDS = {"Ensembl": r"ENS[A-Z]*\d+(\..*)?", "Entrez": r"\d+"}


def distinct_symbols(genes: Iterable[str]) -> set[str]:
    return {str(gene).strip().upper() for gene in genes if not pd.isna(gene)} - {""}


def read_library(path: Path) -> tuple[Library, list[Finding]]:
    """A GMT file: on each line a term, a description and its genes. Spreadsheets' commas are accepted too."""
    findings: list[Finding] = []
    rows = _rows(path, findings)
    padded = len({len(row) for row in rows}) == 1  # R fills short rows with NA; elsewhere NA is a viral gene
    library: dict[str, frozenset[str]] = {}
    dates, repeated = [], []
    for row in rows:
        while padded and len(row) > 2 and row[-1] == "NA":
            row.pop()
        members = [re.sub(r",[\d.]+$", "", cell.strip()) for cell in row[2:]]  # some libraries add weights
        term, genes = row[0].strip(), frozenset(distinct_symbols(members))
        dates += [f"{member!r} in {term!r}" for member in members if re.match(DATE, member)]
        if genes and library.setdefault(term, genes) != genes:
            repeated.append(f"the term {term!r}")
    if not library:
        raise InputError(
            f"{path}: no gene sets. A GMT file has on each line a term, a description and its genes, between tabs."
        )
    faults = (
        (DATES_IN_LIBRARY, dates, "is a gene symbol that a spreadsheet made a date"),
        (TERM_REPEATED, repeated, "is listed twice with different genes, and the first is used"),
    )
    return library, findings + [
        kind(f"{path}: {cases[0]} {fault}{f' ({len(cases)} such cases)' if cases[1:] else ''}.")
        for kind, cases, fault in faults
        if cases
    ]


def check_ids(genes: Iterable[str], library: Library) -> list[Finding]:
    """Pathways list symbols, so Ensembl and Entrez ids match none."""
    names = distinct_symbols(genes)
    unknown = sorted(names.difference(*library.values()))
    for kind, pattern in _ID_KINDS.items():
        ids = [name for name in unknown if re.fullmatch(pattern, name)]
        if len(ids) > len(names) / 2:
            message = (
                f"{len(ids)} of the {len(names)} genes are named by {kind} ids, such as {ids[0]}, which match no "
                "pathway."
            )
            remedy = "Set `symbols:` to HGNC's table to turn human ids into symbols, or use a library of these ids."
            return [GENES_ARE_IDS(message, remedy)]
    return []


def _rows(path: Path, findings: list[Finding]) -> list[list[str]]:
    numbered = enumerate(lines(path, findings), 1)
    text = {number: line for number, line in numbered if line.strip() and not line.lstrip('"').startswith("#")}
    mostly_tabs = 2 * sum("\t" in line for line in text.values()) > len(text)
    separator = "\t" if mostly_tabs else max(",;", key="".join(text.values()).count)
    rows = []
    for number, line in text.items():
        try:
            row = next(csv.reader([line + "\n"], delimiter=separator)) if '"' in line else line.split(separator)
        except csv.Error:
            raise InputError(
                f"{path}, line {number}: a cell is too long to be a term, a description or a gene. Look for a quote "
                "that is never closed, and put a tab between the genes."
            ) from None
        if row[-1].endswith("\n"):  # a quote that is never closed has taken in the rest of the line
            row[-1:] = row[-1].split(separator)
        rows.append(row)
    return rows
