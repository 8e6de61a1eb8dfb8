"""The variants that came nearest to replicating, for a run that finds few."""

import numpy as np
import pandas as pd

from gwasrep.annotate.nearest import NearestGene
from gwasrep.stats.types import Bools, Floats, Ints

FEW = 5  # loci, or other discoveries. Under this many, as many misses are shown


def nearest_misses(adjusted: Floats, strength: Floats, found: Bools, places: pd.DataFrame, distance: int) -> Ints:
    """The rows with the smallest adjusted values and then the greatest strength, one for each would-be locus.

    None lies within `distance` of a discovery or of an earlier miss.
    """
    chrom, pos = pd.factorize(places["chrom"])[0], places["pos"].to_numpy(float, na_value=np.nan)
    adjusted, free = np.nan_to_num(adjusted, nan=np.inf), ~found & ~np.isnan(strength)
    for code in np.unique(chrom[found]):
        hits, here = np.sort(pos[found & (chrom == code)]), np.flatnonzero(chrom == code)
        near = np.searchsorted(hits, pos[here] - distance) < np.searchsorted(hits, pos[here] + distance, side="right")
        free[here[near & ~np.isnan(pos[here])]] = False
    rows: list[int] = []
    while len(rows) < FEW and free.any():
        best = np.flatnonzero(free & (adjusted == adjusted[free].min()))
        rows.append(row := int(best[strength[best].argmax()]))
        free &= ~((chrom == chrom[row]) & (np.abs(pos - pos[row]) <= distance))
        free[row] = False
    return np.array(rows, dtype=np.int64)


def coding_genes(places: pd.DataFrame, genes: pd.DataFrame | None) -> pd.Series:
    """The protein-coding gene nearest each of a few places, or any gene if the file has no biotypes."""
    if genes is None:
        return pd.Series(None, places.index, "str")
    search = NearestGene(genes.dropna(subset=["gene", "chrom", "start", "end"]), coding=True)
    names = [
        search.symbols(chrom, np.array([pos], dtype=np.int64))[0] if pd.notna(pos) else None
        for chrom, pos in zip(places["chrom"], places["pos"], strict=True)
    ]
    return pd.Series(names, places.index, "str")
