"""Compare methods by pathway (Table 6), and say what each enriched term rests on."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from gwasrep.annotate.library import distinct_symbols

_TOP_TERMS = 10
_MEASURES = {"odds_ratio": "Odds Ratio", "combined_score": "Combined Score"}


def table6(results: Mapping[str, pd.DataFrame], terms: Sequence[str] | None = None) -> pd.DataFrame:
    """Each method's measures over those of the first, for `terms` or the first method's ten top ones."""
    baseline, *others = results
    shown = list(results[baseline]["Term"].head(_TOP_TERMS) if terms is None else terms)
    rows = {method: table.drop_duplicates("Term").set_index("Term").reindex(shown) for method, table in results.items()}
    # With a background, the Enrichr service can give an infinite odds ratio, of which no ratio means anything.
    rows = {method: table[list(_MEASURES.values())].replace(np.inf, np.nan) for method, table in rows.items()}
    ratios = {
        f"{name}.{method}": rows[method][column] / rows[baseline][column].replace(0, np.nan)
        for name, column in _MEASURES.items()
        for method in others
    }
    return pd.DataFrame(ratios, index=pd.Index(shown, name="pathway", dtype="str")).reset_index()


def support(result: pd.DataFrame, genes: pd.DataFrame) -> pd.DataFrame:
    """The number of loci behind each term, or NA where its genes have none.

    `genes` pairs each gene of the list with the loci that it came from.

    The test counts genes as independent, so a cluster of related genes at one locus can carry a term alone.
    Where a list holds all of a term's genes, or the term all of the list's, the odds ratio divides by
    its floor of 1 and says little.
    """
    placed = genes.dropna(subset="locus")
    loci_of = placed.groupby(placed["gene"].str.upper())["locus"].apply(frozenset).to_dict()
    counts = [
        len(set().union(*(loci_of.get(gene, ()) for gene in text.upper().split(";")))) for text in result["Genes"]
    ]
    loci = pd.Series([count or None for count in counts], result.index, dtype="Int64")
    shared, size = (np.array([int(text.split("/")[side]) for text in result["Overlap"]]) for side in (0, 1))
    table = {
        "pathway": result["Term"],
        "adjusted_p": result["Adjusted P-value"],
        "genes": shared,
        "loci": loci,
        "one_locus": loci == 1,
        "odds_ratio_floor": (shared == size) | (shared == len(distinct_symbols(genes["gene"]))),
    }
    return pd.DataFrame(table)
