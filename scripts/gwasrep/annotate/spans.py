"""Gene spans from a GTF, a GFF3, a BED file, MAGMA's gene.loc or a table with a header."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.annotate.gene_table import captured, gene_table, known_positions
from gwasrep.annotate.symbols import DATE
from gwasrep.errors import InputError
from gwasrep.sumstats.columns.header import SYNONYMS
from gwasrep.text import cells, headers
from gwasrep.text.table import Table

COLUMNS = {
    "gene": ["(gene_|hgnc_|approved_)?symbol", "(external_)?gene_name", "name_2", "gene", "name"],
    "chrom": [*SYNONYMS["chrom"], "chromosome_scaffold_name"],
    "start": ["(gene_|tx_|chrom_)?(start|begin)(_(pos|position|bp))?"],
    "end": ["(gene_|tx_|chrom_)?(end|stop)(_(pos|position|bp))?"],
    "gene_id": ["(ensembl_)?gene_(stable_)?id", "ensgene|ensembl(_id)?"],
    "biotype": ["(gene_)?biotype|gene_type"],
    "strand": ["strand"],
}
_GTF_COLUMNS = {"chrom": 0, "feature": 2, "start": 3, "end": 4, "strand": 6, "attributes": 8}
_GTF_KEYS = {"gene": "gene_name|Name|gene", "gene_id": "gene_id", "biotype": "gene_biotype|gene_type|biotype"}
_GENE_LINE = re.compile(rb"\t(?:gene|pseudogene|ncRNA_gene)\t")
_BED_COLUMNS = {"chrom": 0, "start": 1, "end": 2, "gene": 3, "strand": 5}
_GENE_LOC_COLUMNS = {"gene_id": 0, "chrom": 1, "start": 2, "end": 3}  # a strand and a symbol may follow
_STRANDS = {"+": "+", "1": "+", "-": "-", "-1": "-"}


def is_gtf(table: Table) -> bool:
    first = dict(enumerate(table.sample[0]))
    start, end, attributes = (first.get(_GTF_COLUMNS[role], "") for role in ("start", "end", "attributes"))
    return start.isdigit() and end.isdigit() and bool(re.search(r"gene_id |ID=", attributes))


def from_gtf(table: Table) -> pd.DataFrame:
    """Where there are no gene lines, as in UCSC's files, a gene spans all its features."""
    has_genes = any(row[_GTF_COLUMNS["feature"]] == "gene" for row in table.sample)
    text = _read(table, _GTF_COLUMNS, only_gene_lines=has_genes)
    for role, keys in _GTF_KEYS.items():
        pattern = rf'(?:^|;)\s*(?:{keys})[ =]"?(?P<value>[^;"]*)'
        text[role] = cells.present(captured(text["attributes"], pattern, "value"))
    if text["gene"].null_count == len(text["gene"]):
        text["gene"] = text["gene_id"]
    genes = _spans(table.path, text)
    if has_genes:
        return genes
    by_gene = genes.groupby(["gene", "gene_id", "chrom"], dropna=False)
    whole = genes.assign(start=by_gene["start"].transform("min"), end=by_gene["end"].transform("max"))
    return whole.drop_duplicates(["gene", "gene_id", "chrom"], ignore_index=True)


def from_table(table: Table) -> pd.DataFrame:
    is_bed = not table.has_header and ".bed" in table.path.suffixes
    if is_bed:
        roles = {role: i for role, i in _BED_COLUMNS.items() if i < len(table.names)}
    elif _is_gene_loc(table):
        roles = _gene_loc_columns(table)
    else:
        roles = {role: i for role, names in COLUMNS.items() if (i := headers.find(table.names, names)) is not None}
    if lacking := [role for role in ("gene", "chrom", "start", "end") if role not in roles]:
        raise InputError(
            f"{table.path}: found no column for {', '.join(lacking)} among {', '.join(table.names)[:300]}. "
            "`genes` takes a GTF, a GFF3, a file named .bed, MAGMA's gene.loc, VEP output, or a table with the "
            "header symbol, chrom, start, end."
        )
    text = _read(table, roles)
    if len(dates := text["gene"].filter(pc.match_substring_regex(text["gene"], DATE))):
        raise InputError(
            f"{table.path}: a spreadsheet has turned {len(dates)} gene symbols into dates, such as "
            f"{dates[0].as_py()!r}. Export the table again, with that column as text."
        )
    return _spans(table.path, text, zero_based=is_bed or table.names[roles["start"]] in ("chromStart", "txStart"))


def _is_gene_loc(table: Table) -> bool:
    """MAGMA's file has no header, and starts each row with an id, a chromosome, a start and an end."""
    pattern = r"[^\t]+\t(chr)?(\d\d?|X|Y|XY|MT?)\t\d+\t\d+(\t.*)?"
    return not table.has_header and all(re.fullmatch(pattern, "\t".join(row)) for row in table.sample[:10])


def _gene_loc_columns(table: Table) -> dict[str, int]:
    """Without a symbol in the last column, the id names the gene."""
    roles = _GENE_LOC_COLUMNS | {"gene": _GENE_LOC_COLUMNS["gene_id"]}
    for i in range(len(_GENE_LOC_COLUMNS), len(table.names)):
        if table.sample[0][i] in ("+", "-"):
            roles["strand"] = i
        elif re.search("[A-Za-z]", table.sample[0][i]):
            return roles | {"gene": i}
    return roles


def _read(table: Table, roles: Mapping[str, int], only_gene_lines: bool = False) -> dict[str, pa.Array]:
    columns = table.read(list(roles.values()), _gene_lines if only_gene_lines else None)
    return {role: columns[i] for role, i in roles.items()}


def _gene_lines(block: bytes) -> bytes:
    """Drop a GTF's transcripts and exons, which are most of it, before they are parsed."""
    starts = dict.fromkeys(block.rfind(b"\n", 0, hit.start()) + 1 for hit in _GENE_LINE.finditer(block))
    return b"".join(block[start : block.index(b"\n", start) + 1] for start in starts)


def _spans(path: Path, text: Mapping[str, pa.Array], zero_based: bool = False) -> pd.DataFrame:
    """The genes that have a symbol and a span, from their cells by role."""
    labels = {role: cells.present(text[role]) for role in ("gene", "gene_id", "biotype") if role in text}
    chrom = cells.chromosomes(text["chrom"], species="other")
    start, end = cells.positions(text["start"]), cells.positions(text["end"])
    has_span = ~(cells.is_missing(text["start"]) & cells.is_missing(text["end"]))
    is_gene = cells.as_numpy(labels["gene"].is_valid()) & has_span
    start_unreadable = (start == 0) & (cells.numbers(text["start"]) != 0)  # a BED file can start a gene at 0
    unusable = start_unreadable | (end < np.maximum(start, 1)) | cells.as_numpy(chrom.is_null())
    if len(bad := np.flatnonzero(is_gene & unusable)):
        name, *where = (text[role][int(bad[0])].as_py() for role in ("gene", "chrom", "start", "end"))
        raise InputError(
            f"{path}: {len(bad)} genes have no usable span, such as {name} (chromosome, start and end: {where}). "
            "Start and end must be whole numbers, the start first."
        )
    if not is_gene.any():
        raise InputError(f"{path}: no gene has both a symbol and a span.")
    columns = labels | {
        "chrom": chrom,
        "start": pa.array(np.maximum(start + zero_based, 1)),
        "end": known_positions(end),
    }
    if "strand" in text:
        columns["strand"] = cells.per_value(text["strand"], _STRANDS.get, pa.string())
    return gene_table({role: column.filter(is_gene) for role, column in columns.items()})
