"""Test the headline list's pathways by locus, and write Enrichr's table for each gene list, and Table 6."""

from pathlib import Path

import pandas as pd

from gwasrep.analysis.enrichment import find_pathways
from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.library import read_library
from gwasrep.config.settings import Table6, Testing
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.records.variants import JoinedTable
from gwasrep.sources.enrichr import live_service
from gwasrep.sources.source import Source
from gwasrep.text.output import write_table


def main(
    *,
    all_genes: Path,
    all_loci: Path | None,
    variants: Path,
    remainders: Path | None,
    genes: Path,
    library: Path | None,
    live: Source | None,
    testing: Testing,
    settings: Table6,
    results: list[Path],
    table6: Path,
    pathway_loci: Path,
    by_locus: Path,
    record: Path,
) -> list[Finding]:
    """From the file `library`, or else from the service that `live` names."""
    sets, findings = read_library(library) if library else ({}, [])
    sets, service = live_service(live.name, live.host) if live else (sets, None)
    enriched = find_pathways(
        pd.read_parquet(all_genes), pd.read_parquet(all_loci) if all_loci else None,
        JoinedTable.of(variants, remainders), Genes.load(genes), sets, testing, settings, service,
    )  # fmt: skip
    for test, path in zip(testing.tests, results, strict=True):
        write_table(enriched.tables[test], path)
    write_table(enriched.table6, table6)
    write_table(enriched.pathway_loci, pathway_loci)
    write_table(enriched.by_locus, by_locus)
    save(enriched.record, record)
    return findings + enriched.findings


if __name__ == "__main__":
    run(main)
