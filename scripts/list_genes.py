"""For studies of genes, list the symbols of the discoveries."""

from pathlib import Path

import pandas as pd

from gwasrep.analysis.loci import gene_list, list_genes
from gwasrep.annotate.gene_table import Genes
from gwasrep.config.settings import Test
from gwasrep.pipeline.job import run
from gwasrep.text.output import write_lines


def main(*, found: Path, genes: Path, tests: list[Test], gene_lists: list[Path], all_genes: Path) -> None:
    listed = list_genes(pd.read_parquet(found), Genes.load(genes))
    for test, path in zip(tests, gene_lists, strict=True):
        write_lines(gene_list(listed, test), path)
    listed.to_parquet(all_genes, index=False)


if __name__ == "__main__":
    run(main)
