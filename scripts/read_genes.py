"""Read the gene file into Parquet, with current symbols, and refuse one on the wrong genome build."""

import logging
from pathlib import Path

from gwasrep.annotate.reader import genes_for_run
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import load
from gwasrep.records.studies import JoinRecord

log = logging.getLogger("gwasrep")


def main(*, source: Path, symbols: Path | None, join: Path, genes: Path, species: str = "human") -> list[Finding]:
    read, findings = genes_for_run(source, symbols, load(JoinRecord, join), species)
    log.info("%s: %d genes, on %s", source, read.table["gene"].nunique(), read.build or "a build that cannot be told")
    read.save(genes)
    return findings


if __name__ == "__main__":
    run(main)
