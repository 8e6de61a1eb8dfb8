"""For studies of genes, list the symbols of the discoveries and of all the genes that were tested."""

from pathlib import Path

import numpy as np
import pandas as pd

from gwasrep.annotate.gene_table import Genes
from gwasrep.config.settings import Test
from gwasrep.pipeline.job import run
from gwasrep.records.variants import JoinedTable
from gwasrep.text.output import write_lines


def main(
    *,
    found: Path,
    variants: Path,
    genes: Path,
    tests: list[Test],
    gene_lists: list[Path],
    all_genes: Path,
    tested: Path,
) -> None:
    """`tested` gets the number of studies that have each gene, as a gene is tested at r only if r of them do."""
    symbols = Genes.load(genes).table.set_index("name")["gene"]
    discoveries = pd.read_parquet(found)
    listed = discoveries[["method", "r"]].assign(gene=discoveries["rsid"].map(symbols).astype("str"), locus=np.nan)
    for (method, r), path in zip(tests, gene_lists, strict=True):
        write_lines(sorted(set(listed.loc[(listed["method"] == method) & (listed["r"] == r), "gene"])), path)
    listed.to_parquet(all_genes, index=False)
    ids = pd.read_parquet(variants, columns=["rsid"])["rsid"]
    studies = (~np.isnan(JoinedTable.of(variants).matrix("neglog10p"))).sum(axis=1)
    pd.DataFrame({"gene": ids.map(symbols), "studies": studies}).to_parquet(tested, index=False)


if __name__ == "__main__":
    run(main)
