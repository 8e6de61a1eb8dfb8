"""Merge nearby discoveries into loci."""

import numpy as np
import pandas as pd

from gwasrep.stats.windows import locus_numbers


def number_loci(variants: pd.DataFrame, distance: int, list_all: bool = False) -> pd.Series:
    """A number from 1 for each variant: neighbours at most `distance` apart share one. NA without a position.

    With `list_all`, which is how the test of loci counts them, a variant without a position is a locus of its own,
    and so is every variant at a distance of 0.
    """
    placed = variants.dropna(subset=["chrom", "pos"])
    chrom, pos = pd.factorize(placed["chrom"])[0], placed["pos"].to_numpy(int)
    order = np.lexsort((pos, chrom))
    each_alone = list_all and distance == 0
    numbers = 1 + (np.arange(len(order)) if each_alone else locus_numbers(chrom[order], pos[order], distance))
    locus = pd.Series(numbers, placed.index[order], dtype="Int64").reindex(variants.index)
    return locus.fillna(locus.isna().cumsum() + numbers.max(initial=0)) if list_all else locus


def describe_loci(variants: pd.DataFrame, pairs: pd.Series) -> pd.DataFrame:
    """One row for each locus, whose lead variant is its strongest. `row` is the lead's label in `variants`.

    `variants` has `locus` and `robust`, and its strongest rows first. `pairs` has their symbols, by the same labels.
    """
    by_locus = variants.groupby("locus")
    leads = by_locus.head(1).dropna(subset="locus").reset_index(names="row").set_index("locus").sort_index()
    members = pd.DataFrame({"locus": variants["locus"].reindex(pairs.index), "gene": pairs}).drop_duplicates()
    table = {
        "chrom": leads["chrom"],
        "start": by_locus["pos"].min(),
        "end": by_locus["pos"].max(),
        "variants": by_locus.size(),
        "lead": leads["rsid"],
        "lead_pos": leads["pos"],
        "lead_neglog10p": leads["strength"],
        "adjusted": leads["adjusted"],
        "signs_agree": leads["signs_agree"],
        "genes": members.sort_values("gene").groupby("locus")["gene"].agg(";".join).astype("str"),
        "robust": by_locus["robust"].max(),
        "row": leads["row"],
    }
    return pd.DataFrame(table, index=leads.index).reset_index()
