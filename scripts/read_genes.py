"""Read the gene file into Parquet, with current symbols, and refuse one on the wrong genome build."""

import logging
from pathlib import Path

from gwasrep.annotate.builds import for_build
from gwasrep.annotate.genes import read_genes
from gwasrep.annotate.symbols import with_current_symbols
from gwasrep.pipeline.job import run
from gwasrep.records import load
from gwasrep.records.studies import JoinRecord

log = logging.getLogger("gwasrep")


def main(*, source: Path, symbols: Path | None, join: Path, genes: Path) -> None:
    read = read_genes(source)
    log.info("%s: %d genes, on %s", source, read.table["gene"].nunique(), read.build or "a build that cannot be told")
    with_current_symbols(for_build(read, load(JoinRecord, join).build), symbols).save(genes)


if __name__ == "__main__":
    run(main)
