"""Variant-to-gene pairs from Ensembl VEP's output: its table, its VCF or its JSON."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.annotate.gene_table import captured, gene_table, known_positions
from gwasrep.errors import InputError
from gwasrep.text import archive, cells, headers
from gwasrep.text.table import Table

COLUMNS = {
    "name": "uploaded_variation", "location": "location", "gene": "symbol", "gene_id": "gene",
    "known": "existing_variation", "extra": "extra",
}  # fmt: skip
VCF_COLUMNS = ("chrom", "pos", "id", "info")
_LOCATION = r"^(?P<chrom>[^:]+):(?P<pos>\d+)"


def from_table(table: Table) -> pd.DataFrame:
    roles = {role: i for role, name in COLUMNS.items() if (i := headers.find(table.names, [name])) is not None}
    read = table.read(list(roles.values()))
    nothing = pa.nulls(len(read[roles["name"]]), pa.string())
    text = {role: read[roles[role]] if role in roles else nothing for role in COLUMNS}
    gene = pc.coalesce(text["gene"], captured(text["extra"], r"(?:^|;)SYMBOL=(?P<gene>[^;]+)", "gene"))
    chrom, pos = (captured(text["location"], _LOCATION, part) for part in ("chrom", "pos"))
    return _pairs(table.path, text["name"], text["known"], chrom, pos, gene, text["gene_id"])


def from_vcf(table: Table) -> pd.DataFrame:
    declared = re.search(r"ID=CSQ,.*Format: ([\w|]+)", "\n".join(table.preamble))
    if not declared:
        raise InputError(f"{table.path}: this VCF has no CSQ field, so VEP has not annotated it.")
    keys = declared[1].split("|")
    columns = table.read([headers.matching(table.names, [name])[0] for name in VCF_COLUMNS])
    records = []
    for chrom, pos, name, info in zip(*(column.to_pylist() for column in columns.values()), strict=True):
        consequences = re.search(r"(?:^|;)CSQ=([^;]*)", info)
        for consequence in consequences[1].split(",") if consequences else [""]:
            field = dict(zip(keys, consequence.split("|"), strict=False))
            records.append((name, field.get("Existing_variation"), chrom, pos, field.get("SYMBOL"), field.get("Gene")))
    return _pairs(table.path, *_as_columns(records))


def from_json(path: Path) -> tuple[pd.DataFrame, set[str]]:
    """The pairs, and the assemblies named, in the REST service's array or the lines that `vep --json` writes."""
    try:
        text = b"".join(archive.chunks(path)).decode("utf-8-sig").strip()
        variants = json.loads(text) if text.startswith("[") else [json.loads(line) for line in text.splitlines()]
        records = [
            (
                variant.get("id"),
                ",".join(known["id"] for known in variant.get("colocated_variants", [])),
                str(variant["seq_region_name"]),
                str(variant["start"]),
                transcript.get("gene_symbol"),
                transcript.get("gene_id"),
            )
            for variant in variants
            for transcript in variant.get("transcript_consequences") or [{}]
        ]
        assemblies = {str(variant.get("assembly_name")) for variant in variants}
        columns = _as_columns(records)
    except (ValueError, KeyError, AttributeError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: this JSON is not VEP's output ({type(error).__name__}: {error}).") from None
    return _pairs(path, *columns), assemblies


def _as_columns(records: Iterable[tuple[str | None, ...]]) -> list[pa.Array]:
    return [pa.array(column, pa.string()) for column in zip(*records, strict=True)]


def _pairs(path: Path, *columns: pa.Array) -> pd.DataFrame:
    if not columns:
        raise InputError(f"{path}: this VEP output holds no variants.")
    name, known, chrom, pos, gene, gene_id = map(cells.present, columns)
    if gene.null_count == len(gene) and gene_id.null_count < len(gene):
        raise InputError(f"{path}: this VEP output has no gene symbols. Run VEP with --symbol.")
    where = {"chrom": cells.chromosomes(chrom, species="other"), "pos": known_positions(cells.positions(pos))}
    pairs = gene_table({"name": name, "known": known, "gene": gene, "gene_id": gene_id, **where})
    return pairs.drop_duplicates(ignore_index=True)
