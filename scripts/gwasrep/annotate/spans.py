"""Gene spans from a GTF, a GFF3 or a gene table: gene, gene_id, first and last (as sites)."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.annotate.symbols import DATE
from gwasrep.errors import InputError
from gwasrep.sumstats.identifiers import extract, sites
from gwasrep.sumstats.layouts import SYNONYMS
from gwasrep.text import cells, headers
from gwasrep.text.table import Table

COLUMNS = {
    "gene": ["(gene_|hgnc_|approved_)?symbol", "(external_)?gene_name", "name_2", "gene", "name"],
    "chrom": [*SYNONYMS["chrom"], "chromosome_scaffold_name"],
    "start": ["(gene_|tx_|chrom_)?(start|begin)(_(pos|position|bp))?"],
    "end": ["(gene_|tx_|chrom_)?(end|stop)(_(pos|position|bp))?"],
    "gene_id": ["(ensembl_)?gene_(stable_)?id", "ensgene|ensembl(_id)?"],
}
_GENE_LINE = re.compile(rb"\t(?:gene|pseudogene|ncRNA_gene)\t")


def is_gtf(table: Table) -> bool:
    row = table.sample[0]
    return len(row) >= 9 and row[3].isdigit() and row[4].isdigit() and bool(re.search(r"gene_id |ID=", row[8]))


def from_gtf(table: Table) -> pd.DataFrame:
    """Where there are no gene lines, as in UCSC's files, a gene spans all its features."""
    has_genes = any(row[2] == "gene" for row in table.sample)
    chrom, start, end, attributes = table.read([0, 3, 4, 8], _gene_lines if has_genes else None).values()
    gene_id, gene = (
        cells.present(extract(attributes, rf"(?:^|;)\s*(?:{keys})[ =](?P<value>[^;]*)", "value"))
        for keys in ("gene_id", "gene_name|Name|gene")
    )
    genes = _spans(table.path, gene if gene.null_count < len(gene) else gene_id, gene_id, chrom, start, end)
    if has_genes:
        return genes
    by_gene = genes.groupby(["gene", "gene_id", (genes["first"].to_numpy() >> 32)], dropna=False)
    return by_gene.agg({"first": "min", "last": "max"}).reset_index()[genes.columns]


def from_table(table: Table) -> pd.DataFrame:
    bed = not table.has_header and ".bed" in table.path.suffixes and len(table.names) >= 4
    found = {role: headers.find(table.names, patterns) for role, patterns in COLUMNS.items()}
    roles = {"chrom": 0, "start": 1, "end": 2, "gene": 3} if bed else {k: i for k, i in found.items() if i is not None}
    if lacking := [role for role in ("gene", "chrom", "start", "end") if role not in roles]:
        raise InputError(
            f"{table.path}: found no column for {', '.join(lacking)} among {', '.join(table.names)[:300]}. "
            "`genes` takes a GTF, a BED file, VEP output, or a table with the header symbol, chrom, start, end."
        )
    read = table.read(list(roles.values()))
    text = {role: read[i] for role, i in roles.items()}
    gene = cells.present(text["gene"])
    if len(dates := gene.filter(pc.match_substring_regex(gene, DATE))):
        raise InputError(
            f"{table.path}: a spreadsheet has turned {len(dates)} gene symbols into dates, such as "
            f"{dates[0].as_py()!r}. Export the table again, with that column as text."
        )
    gene_id = cells.present(text.get("gene_id", pa.nulls(len(gene), pa.string())))
    zero_based = bed or table.names[roles["start"]] in ("chromStart", "txStart")
    return _spans(table.path, gene, gene_id, text["chrom"], text["start"], text["end"], zero_based)


def _gene_lines(block: bytes) -> bytes:
    starts = dict.fromkeys(block.rfind(b"\n", 0, hit.start()) + 1 for hit in _GENE_LINE.finditer(block))
    return b"".join(block[start : block.index(b"\n", start) + 1] for start in starts)


def _spans(
    path: Path,
    gene: pa.Array,
    gene_id: pa.Array,
    chrom: pa.Array,
    start: pa.Array,
    end: pa.Array,
    zero_based: bool = False,
) -> pd.DataFrame:
    first, last = cells.positions(start), cells.positions(end)
    names = cells.chromosomes(chrom)
    listed = cells.as_numpy(gene.is_valid()) & ~(cells.is_missing(start) & cells.is_missing(end))
    unreadable = (last < np.maximum(first, 1)) | ((first == 0) & (cells.numbers(start) != 0))
    if len(bad := np.flatnonzero(listed & (unreadable | cells.as_numpy(names.is_null())))):
        name, *where = (column[int(bad[0])].as_py() for column in (gene, chrom, start, end))
        raise InputError(
            f"{path}: {len(bad)} genes have no usable span, such as {name} (chromosome, start and end: {where}). "
            "Start and end must be whole numbers, the start first."
        )
    if not listed.any():
        raise InputError(f"{path}: no gene has both a symbol and a span.")
    columns = {"first": sites(names, np.maximum(first + zero_based, 1)), "last": sites(names, last)}
    return pa.table({"gene": gene, "gene_id": gene_id, **columns}).filter(listed).to_pandas()
