"""Find the nearest gene of a few leads, or of millions of tested variants."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gwasrep.stats.types import Ints


class NearestGene:
    """Of genes equally near, as when a position is inside several, a protein-coding one is taken, then the shortest.

    `table` holds spans, as `Genes.table` does. With `coding`, only protein-coding genes count, if it marks any.
    """

    def __init__(self, table: pd.DataFrame, coding: bool = False) -> None:
        noncoding = ~table["biotype"].str.fullmatch("protein.coding", case=False, na=False)
        ranked = table.assign(noncoding=noncoding, length=table["end"] - table["start"])
        if coding and not noncoding.all():
            ranked = ranked[~noncoding]
        self._by_chrom = dict(list(ranked.sort_values(["noncoding", "length", "gene"]).groupby("chrom")))

    def symbols(self, chrom: str, pos: Ints) -> NDArray[np.object_]:
        """None where the chromosome has no gene."""
        if (here := self._by_chrom.get(chrom)) is None:
            return np.full(len(pos), None)
        return here["gene"].to_numpy(object)[_nearest(here, pos)]

    def counts(self, chrom: str, pos: Ints) -> pd.Series:
        """How many of the positions each of the chromosome's genes is nearest to, by symbol."""
        if (here := self._by_chrom.get(chrom)) is None:
            return pd.Series([], pd.Index([], dtype="str"), int)
        return pd.Series(np.bincount(_nearest(here, pos), minlength=len(here)), here["gene"])


def _nearest(ranked: pd.DataFrame, pos: Ints) -> Ints:
    """For each position, the place in `ranked` of its nearest gene. The earlier of two wins a tie.

    The chromosome is cut into stretches that each have one answer, so a position costs one binary search.
    """
    start, end = ranked["start"].to_numpy(int), ranked["end"].to_numpy(int)
    edges = np.unique(np.concatenate([[0], start, end + 1]))
    owner = np.full(len(edges), -1)
    spans = zip(np.searchsorted(edges, start).tolist(), np.searchsorted(edges, end + 1).tolist(), strict=True)
    for place, (first, last) in reversed(list(enumerate(spans))):
        owner[first:last] = place

    # A stretch outside all genes goes to the gene that ends before it, up to its middle, and then to the next gene.
    gaps = np.flatnonzero(owner < 0)
    ends, ending = np.unique(end + 1, return_index=True)
    starts, starting = np.unique(start, return_index=True)
    before, after = ending[np.searchsorted(ends, edges[gaps[1:]])], starting[np.searchsorted(starts, edges[gaps[:-1]])]
    owner[gaps] = [after[0], *before]
    before, after, between = before[:-1], after[1:], gaps[1:-1]
    middles = (end[before] + start[after] + 1 + (before < after)) // 2
    inside = middles < start[after]
    edges = np.insert(edges, between[inside] + 1, middles[inside])
    owner = np.insert(owner, between[inside] + 1, after[inside])
    return owner[np.searchsorted(edges, pos, side="right") - 1]
