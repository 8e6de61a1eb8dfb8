"""Enrich each gene list, and write Table 6 and what its terms rest on."""

import logging
from pathlib import Path

import pandas as pd

from gwasrep.annotate import pathways
from gwasrep.annotate.enrichment import distinct_symbols, enrichment, read_library, warn_of_unknown_ids
from gwasrep.config.settings import Table6, Test
from gwasrep.errors import suggest
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.records.annotation import Columns, EnrichRecord
from gwasrep.sources.source import Source
from gwasrep.text.output import write_table

log = logging.getLogger("gwasrep")


def main(
    *,
    all_genes: Path,
    tested: Path | None,
    library: Path | None,
    live: Source | None,
    tests: list[Test],
    settings: Table6,
    results: list[Path],
    table6: Path,
    pathway_loci: Path,
    record: Path,
) -> None:
    """From the file `library`, or else from the service that `live` names. `tested` has the background genes."""
    listed = pd.read_parquet(all_genes)
    sets = read_library(library) if library else {}
    measured = pd.read_parquet(tested) if tested else None
    warn_of_unknown_ids((listed if measured is None else measured)["gene"], sets)
    tables, supports = {}, {}
    for (method, r), path in zip(tests, results, strict=True):
        own = listed[(listed["method"] == method) & (listed["r"] == r)]
        genes = sorted(distinct_symbols(own["gene"]))
        background = None if measured is None else sorted(distinct_symbols(measured["gene"][measured["studies"] >= r]))
        tables[method, r] = (
            _from_service(genes, live, background) if live and genes else enrichment(genes, sets, background)
        )
        supports[method, r] = pathways.support(tables[method, r], own)
        write_table(tables[method, r], path)
    everything = pd.concat(supports, names=["method", "r"]).reset_index(["method", "r"])
    write_table(everything, pathway_loci)

    if len(listed) and everything.empty:
        log.warning("No overlap with a pathway: none holds any of the genes. Check that both files use gene symbols.")
    for term in settings.terms or []:
        if sets and term not in sets:
            log.warning(
                "table6.terms has %r, which the library lacks, so its row is NA. %s", term, suggest(term, sets, 0)
            )

    at_r = {method: table for (method, r), table in tables.items() if r == settings.r}
    ratios = pathways.table6(at_r, settings.terms)
    write_table(ratios, table6)
    terms = pd.concat(
        supports[method, settings.r].join(table[["Odds Ratio", "Combined Score", "Genes"]]).assign(method=method)
        for method, table in at_r.items()
    )
    terms = terms[terms["pathway"].isin(ratios["pathway"])]
    save(EnrichRecord(_columns(ratios), _columns(terms.astype(object).where(terms.notna(), None))), record)


def _columns(table: pd.DataFrame) -> Columns:
    return {str(name): values for name, values in table.to_dict("list").items()}


def _from_service(genes: list[str], library: Source, background: list[str] | None) -> pd.DataFrame:
    from gwasrep.sources.enrichr import live_enrichment  # gseapy takes seconds to import

    return live_enrichment(genes, library.name, library.host, background)


if __name__ == "__main__":
    run(main)
