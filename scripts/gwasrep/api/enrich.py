"""The public `enrich`."""

import logging
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import pandas as pd

from gwasrep.annotate.enrichment import check_length, enrichment
from gwasrep.annotate.library import distinct_symbols, read_library
from gwasrep.errors import InputError

log = logging.getLogger(__name__)


def enrich(genes: Iterable[str], library: str | PathLike[str]) -> pd.DataFrame:
    r"""Test a gene list against each term of a GMT file, as the Enrichr service does.

    Parameters
    ----------
    genes : iterable of str
        Symbols, in any letter case. Each distinct one counts, whether or not the library knows it.
    library : str or path
        A GMT file, which has on each line a term, a description and the term's genes. It may be compressed.

    Returns
    -------
    DataFrame
        Term, Overlap, P-value, Adjusted P-value, Odds Ratio, Combined Score and Genes, for the terms
        that hold one or more of the genes, in order of p.

    Raises
    ------
    InputError
        If `genes` is a single string, or `library` cannot be read or holds no gene sets.

    See Also
    --------
    map_genes : Find the genes of variants.

    Notes
    -----
    Take a list of n genes, a term of K genes, k genes in both, and Enrichr's background of N = 20,000 [1]_.
    p is the upper tail of the hypergeometric distribution at k. The odds ratio is
    k(N − K − n + k) / max((K − k)(n − k), 1), and the combined score is −ln p times the odds ratio.
    p is adjusted by the Benjamini–Hochberg procedure over the terms that are returned.

    The test counts genes as independent, so a cluster of related genes at one locus can carry a term alone.

    References
    ----------
    .. [1] Kuleshov MV, et al. (2016). Enrichr: a comprehensive gene set enrichment analysis web server 2016
       update. Nucleic Acids Research 44, W90–W97.

    Examples
    --------
    This library is made up. The list holds two of its first term's three genes, and none of the second's.

    >>> import tempfile
    >>> from pathlib import Path
    >>> import gwasrep
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     library = Path(folder, "pathways.gmt")
    ...     _ = library.write_text("Clearance\t\tLDLR\tAPOE\tPCSK9\nGrowth\t\tGH1\tIGF1\n")
    ...     result = gwasrep.enrich(["ldlr", "APOE", "SORT1"], library)
    >>> result[["Term", "Overlap", "Odds Ratio", "Genes"]]
            Term Overlap  Odds Ratio      Genes
    0  Clearance     2/3     39992.0  APOE;LDLR
    >>> print(f"{result['P-value'][0]:.1e}")
    4.5e-08
    """
    if isinstance(genes, str):
        raise InputError("genes must be a list of symbols, not one string.")
    query = distinct_symbols(genes)
    sets, findings = read_library(Path(library))
    for finding in [*findings, *check_length(query, sets)]:
        log.warning("%s", finding)
    return enrichment(query, sets)
