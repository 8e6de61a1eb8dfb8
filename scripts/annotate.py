"""Give the discoveries their loci and, if there is a gene file, their genes."""

from pathlib import Path

import pandas as pd

from gwasrep.analysis.loci import find_loci, gene_list
from gwasrep.annotate.gene_table import Genes
from gwasrep.config.settings import Test
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import load
from gwasrep.records.replication import OverlapRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.text.output import write_lines, write_table


def main(
    *,
    found: Path,
    variants: Path,
    remainders: Path | None,
    overlap: Path,
    genes: Path | None,
    tests: list[Test],
    distance: int,
    inflation: dict[str, float],
    loci: list[Path],
    gene_lists: list[Path],
    table5_loci: Path,
    all_loci: Path,
    all_genes: Path,
) -> list[Finding]:
    result = find_loci(
        pd.read_parquet(found), JoinedTable.of(variants, remainders), load(OverlapRecord, overlap),
        Genes.load(genes) if genes else None, tests, distance, inflation,
    )  # fmt: skip
    for test, path in zip(tests, loci, strict=True):
        write_table(result.of(test), path)
    for test, path in zip(tests if genes else [], gene_lists, strict=True):
        write_lines(gene_list(result.genes, test), path)
    write_table(result.counts, table5_loci)
    result.table.to_parquet(all_loci, index=False)
    result.genes.to_parquet(all_genes, index=False)
    return result.findings


if __name__ == "__main__":
    run(main)
