"""Pathway enrichment by Enrichr's formulas."""

from collections.abc import Iterable, Set

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control, hypergeom

from gwasrep.annotate.library import Library, distinct_symbols
from gwasrep.findings import Finding, Kind

BACKGROUND = 20_000  # genes; what Enrichr assumes
COLUMNS = ["Term", "Overlap", "P-value", "Adjusted P-value", "Odds Ratio", "Combined Score", "Genes"]

LIST_TOO_LONG = Kind("gene_list_too_long", "note")


def enrichment(genes: Iterable[str], library: Library, tested: Iterable[str] | None = None) -> pd.DataFrame:
    """With `tested`, those genes are the background in place of Enrichr's 20,000, and each term is cut to them."""
    query = distinct_symbols(genes)
    if tested is not None:
        tested = distinct_symbols(tested) | query
        library = {term: members & tested for term, members in library.items()}
    shared = {term: sorted(common) for term, members in library.items() if (common := members & query)}
    n = len(query)
    k = np.array([len(common) for common in shared.values()], dtype=np.int64)
    size = np.array([len(library[term]) for term in shared], dtype=np.int64)
    background = _background(query, library) if tested is None else len(tested)
    p = np.minimum(hypergeom.sf(k - 1, background, size, n), 1)
    log_p = np.log(p, where=p > 0, out=np.zeros(len(p)))
    log_p[p == 0] = hypergeom.logsf(k[p == 0] - 1, background, size[p == 0], n)
    odds = k * (background - size - n + k) / np.maximum((size - k) * (n - k), 1)
    columns = (
        list(shared),
        [f"{hits}/{members}" for hits, members in zip(k, size, strict=True)],
        p,
        false_discovery_control(p),
        odds,
        np.abs(log_p) * odds,
        [";".join(common) for common in shared.values()],
    )
    table = pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
    table = table.astype(dict.fromkeys(("Term", "Overlap", "Genes"), "str"))
    return table.sort_values(["P-value", "Term"], ignore_index=True)


def check_length(query: Set[str], library: Library) -> list[Finding]:
    if _background(query, library) == BACKGROUND:
        return []
    message = f"A list of {len(query)} genes outgrows Enrichr's background of 20,000, so its enrichment means little."
    return [LIST_TOO_LONG(message)]


def _background(query: Set[str], library: Library) -> int:
    """20,000, unless the list and the rest of a term that it hits would not fit into that."""
    rest = [len(members - query) for members in library.values() if not members.isdisjoint(query)]
    return max(BACKGROUND, len(query) + max(rest, default=0))
