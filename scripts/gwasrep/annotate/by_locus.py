"""Test pathways with one gene for each locus, and adjust over the whole library.

This is the binomial test of GREAT (McLean et al. 2010) on the leads, with the tested variants in place of the genome.
"""

from collections.abc import Iterable, Mapping, Sequence, Set

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy.stats import binom, false_discovery_control, hypergeom

from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.library import Library, distinct_symbols
from gwasrep.annotate.nearest import NearestGene
from gwasrep.records.annotation import SIGNIFICANT
from gwasrep.stats.types import Bools, Floats, Ints

_SHARED = 0.5  # of the smaller pathway's genes among the loci, at which two pathways are near-copies
_MOST_GROUPED = 200  # pathways, as every two of them are compared


def variants_by_gene(chrom: pa.ChunkedArray, pos: pa.ChunkedArray, tested: Bools, genes: Genes) -> dict[str, int]:
    """How many of the tested variants have each protein-coding gene, in upper case, as their nearest."""
    search = NearestGene(genes.table, coding=True)
    encoded = pc.dictionary_encode(chrom).combine_chunks()
    codes, positions = encoded.indices.fill_null(-1).to_numpy(), pos.fill_null(0).to_numpy()
    placed = tested & (positions > 0)
    counts: dict[str, int] = {}
    for code, name in enumerate(encoded.dictionary.to_pylist()):
        here = search.counts(name, positions[placed & (codes == code)])
        for gene, count in zip(here.index.str.upper().tolist(), here.tolist(), strict=True):
            counts[gene] = counts.get(gene, 0) + count
    return counts


def among_loci(lead_genes: Sequence[str], variants: Mapping[str, int], library: Library) -> pd.DataFrame:
    """`lead_genes` has the gene of each locus that has one, and `variants` comes from `variants_by_gene`."""
    shared, k = _shared(lead_genes, library)
    near = np.array([sum(variants.get(gene, 0) for gene in members) for members in library.values()])
    chance = near / max(sum(variants.values()), 1)
    return _table(library, shared, k, len(lead_genes) * chance, binom.sf(k - 1, len(lead_genes), chance))


def among_genes(query: Sequence[str], tested: Set[str], library: Library) -> pd.DataFrame:
    """Where the studies are of genes, each is its own locus, and the list is a draw from the tested genes."""
    shared, k = _shared(query, library)
    size, total = np.array([len(members & tested) for members in library.values()]), max(len(tested), 1)
    return _table(library, shared, k, len(query) * size / total, hypergeom.sf(k - 1, total, size, len(query)))


def _shared(genes: Iterable[str], library: Library) -> tuple[list[list[str]], Ints]:
    distinct = distinct_symbols(genes)
    shared = [sorted(members & distinct) for members in library.values()]
    return shared, np.array([len(common) for common in shared], dtype=int)


def _table(library: Library, shared: list[list[str]], k: Ints, expected: Floats, p: Floats) -> pd.DataFrame:
    p = np.where(k > 0, np.minimum(p, 1), 1.0)
    columns = {
        "pathway": pd.array(list(library), "str"),
        "loci": k,
        "expected": expected,
        "p": p,
        "adjusted": false_discovery_control(p),
        "genes": pd.array([";".join(common) or None for common in shared], "str"),
    }
    table = pd.DataFrame(columns).sort_values(["p", "pathway"], ignore_index=True)
    significant = table[table["adjusted"] <= SIGNIFICANT].head(_MOST_GROUPED)
    return table.assign(group=table["pathway"].map(_groups(significant)).astype("str"))


def _groups(significant: pd.DataFrame) -> dict[str, str]:
    """From the strongest down, each pathway joins the first group of whose head it is a near-copy, or heads its own."""
    alike = _near_copies(significant) if len(significant) > 1 else set()
    groups: dict[str, str] = {}
    for pathway in significant["pathway"]:
        groups[pathway] = next((head for head in groups.values() if frozenset((head, pathway)) in alike), pathway)
    return groups


def _near_copies(significant: pd.DataFrame) -> set[frozenset[str]]:
    from gseapy import enrichment_map  # takes seconds to import
    from matplotlib import rc_context

    terms = significant.rename(columns={"pathway": "Term", "genes": "Genes"}).assign(
        **{"Adjusted P-value": SIGNIFICANT}
    )
    with rc_context():  # gseapy changes matplotlib's settings, which may be a notebook's
        _, edges = enrichment_map(terms, cutoff=SIGNIFICANT, top_term=len(terms))
    close = edges[edges["overlap_coef"] >= _SHARED]
    return {frozenset(pair) for pair in zip(close["src_name"], close["targ_name"], strict=True)}
