"""Read any kind of gene file."""

from contextlib import closing
from pathlib import Path

import pandas as pd

from gwasrep.annotate import spans, vep
from gwasrep.annotate.builds import OTHER_BUILD, for_build, landmark_build, stated_build
from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.symbols import with_current_symbols
from gwasrep.errors import InputError
from gwasrep.findings import Finding
from gwasrep.records.studies import JoinRecord
from gwasrep.sumstats.builds.telling import BUILDS
from gwasrep.sumstats.variants.identifiers import LAST_HUMAN_CHROMOSOME
from gwasrep.text import archive, cells, headers
from gwasrep.text.table import Table

_recognise = headers.recogniser(
    [*(entry for entries in spans.COLUMNS.values() for entry in entries), *vep.COLUMNS.values(), *vep.VCF_COLUMNS]
)


def genes_for_run(
    source: Path, symbols: Path | None, join: JoinRecord, species: str = "human"
) -> tuple[Genes, list[Finding]]:
    """The genes with current symbols, once they are known not to be of another species or build than the variants."""
    findings: list[Finding] = []
    genes = read_genes(source, species, findings)
    if genes.species != species:
        raise InputError(
            f"{source}: this file has chromosomes numbered over {LAST_HUMAN_CHROMOSOME}, so its genes are not human. "
            "If the studies are of the same species, add `species: other` to the config."
        )
    genes, of_build = for_build(genes, join.build) if species == "human" else (genes, [])
    return with_current_symbols(genes, symbols, findings), list(dict.fromkeys(findings + of_build))


def read_genes(path: Path, species: str = "human", findings: list[Finding] | None = None) -> Genes:
    """Where its genes lie counts for more than what its header says of its build.

    A file with more chromosomes than humans have is of another species, whatever `species` says.
    What reading finds is added to `findings`.
    """
    table, statements = _parse(path, findings)
    names = table["chrom"].dropna().unique()
    if species != "human" or any(name.isdecimal() and float(name) > LAST_HUMAN_CHROMOSOME for name in names):
        return Genes(table, None, str(path), "other")
    table["chrom"] = table["chrom"].map({name: cells.chromosome(name) for name in names}).astype("str")
    found, stated = landmark_build(table), stated_build(statements)
    names_the_other_build = found == OTHER_BUILD and stated not in (None, *BUILDS)
    return Genes(table, stated if found is None or names_the_other_build else found, str(path))


def _parse(path: Path, findings: list[Finding] | None) -> tuple[pd.DataFrame, list[str]]:
    """The rows of `Genes.table`, with 23 not yet taken for X, and the file's text that may name its build."""
    with closing(archive.chunks(path)) as chunks:
        if next(chunks).lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"[", b"{")):
            pairs, assemblies = vep.from_json(path)
            return pairs, sorted(assemblies)
    # A GTF's attributes hold words such as gene_name, which must not make a header of its first line.
    with Table(path, lambda names: 0, findings=findings) as table:
        if spans.is_gtf(table):
            return spans.from_gtf(table), _statements(table)
    with Table(path, _recognise, findings=findings) as table:
        if headers.matching(table.names, [vep.COLUMNS["name"]]):
            return vep.from_table(table), _statements(table)
        if all(headers.matching(table.names, [name]) for name in vep.VCF_COLUMNS):
            return vep.from_vcf(table), _statements(table)
    with Table(path, _recognise, pad=True, findings=findings) as table:
        return spans.from_table(table), _statements(table)


def _statements(table: Table) -> list[str]:
    """The lines above the data, and any RefSeq chromosome names. Descriptions of VEP's fields can name any build."""
    above = [line for line in table.preamble if not line.startswith("##INFO")]
    return above + [cell for row in table.sample for cell in row if cell.startswith("NC_")]
