"""Enrich each gene list, and write Table 6 and what its terms rest on."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from gwasrep.annotate import pathways
from gwasrep.annotate.enrichment import COLUMNS, distinct_symbols, enrichment, read_library
from gwasrep.errors import suggest
from gwasrep.steps.job import Notes, Test
from gwasrep.text.output import write_table

log = logging.getLogger(__name__)


def enrich(
    all_genes: str,
    library: str | None,
    live: dict[str, str] | None,
    settings: dict[str, Any],
    results: Mapping[Test, str],
    table6: str,
    pathway_loci: str,
) -> Notes:
    """From the file `library`, or else from the service that `live` names."""
    listed = pd.read_parquet(all_genes)
    sets = read_library(Path(library)) if library else {}
    tables, supports = {}, {}
    for (method, r), path in results.items():
        own = listed[(listed["method"] == method) & (listed["r"] == r)]
        genes = sorted(distinct_symbols(own["gene"]))
        tables[method, r] = _from_service(genes, **live) if live and genes else enrichment(genes, sets)
        supports[method, r] = pathways.support(tables[method, r], own)
        write_table(tables[method, r], path)
    everything = pd.concat(supports, names=["method", "r"]).reset_index(["method", "r"])
    write_table(everything, pathway_loci)

    r, terms = settings["r"], settings.get("terms")
    at_r = {method: table for (method, own_r), table in tables.items() if own_r == r}
    ratios = pathways.table6(at_r, terms)
    write_table(ratios, table6)
    if len(listed) and everything.empty:
        log.warning("No overlap with a pathway: none holds any of the genes. Check that both files use gene symbols.")
    for term in terms or []:
        if sets and term not in sets:
            log.warning(
                "table6.terms has %r, which the library lacks, so its row is NA. %s", term, suggest(term, sets, 0)
            )
    shown = pd.concat(
        supports[method, r].join(table[["Odds Ratio", "Combined Score", "Genes"]]).assign(method=method)
        for method, table in at_r.items()
    )
    shown = shown[shown["pathway"].isin(ratios["pathway"])]
    return {"table6": ratios.to_dict("list"), "terms": shown.astype(object).where(shown.notna(), None).to_dict("list")}


def _from_service(genes: list[str], library: str, host: str) -> pd.DataFrame:
    from gwasrep.sources.enrichr import live_enrichment  # gseapy takes seconds to import
    from gwasrep.sources.retry import Patience

    return live_enrichment(genes, library, host, Patience())[COLUMNS]
