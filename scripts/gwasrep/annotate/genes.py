"""Map variants to genes."""

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.annotate.gene_table import Genes, known_positions
from gwasrep.annotate.nearest import NearestGene
from gwasrep.findings import Finding, Kind
from gwasrep.text import cells

WINDOW = 5000  # bases; VEP's default
_LONGER_THAN_ANY_CHROMOSOME = 2**31

NOT_IN_VEP = Kind("not_in_vep_output", "note")


def gene_pairs(variants: pd.DataFrame, genes: Genes, window: int = WINDOW) -> pd.DataFrame:
    """rsid, gene and gene_id for each pair of a variant and a gene, indexed as `variants` is."""
    located = _located(variants, genes)
    pairs = _by_span(located, genes.table, window) if genes.has_spans else _as_listed(located, genes.table)
    pairs = pairs.dropna(subset="gene").drop_duplicates().sort_values(["row", "gene"])
    found = variants[["rsid"]].iloc[pairs["row"].to_numpy(int)]
    return found.assign(gene=pairs["gene"].astype("str").array, gene_id=pairs["gene_id"].astype("str").array)


def nearest_genes(variants: pd.DataFrame, genes: Genes, coding: bool = False) -> pd.Series:
    """The gene, or the protein-coding gene, whose span is nearest to each variant, however far away, or NA.

    VEP output has no spans, so it gives a nearest gene only for a variant that it pairs with just one.
    """
    located = _located(variants, genes)
    nearest = np.full(len(located), None, dtype=object)
    if genes.has_spans:
        search = NearestGene(genes.table, coding)
        for chrom, here in located.dropna(subset="pos").groupby("chrom"):
            nearest[here["row"].to_numpy()] = search.symbols(str(chrom), here["pos"].to_numpy(int))
    else:
        pairs = _as_listed(located, genes.table)[["row", "gene"]].dropna().drop_duplicates()
        single = pairs.drop_duplicates("row", keep=False)
        nearest[single["row"].to_numpy(int)] = single["gene"].to_numpy()
    return pd.Series(nearest, variants.index, dtype="str")


def check_listed(variants: pd.DataFrame, genes: Genes) -> list[Finding]:
    """VEP output knows only the variants that it was run on."""
    if genes.has_spans:
        return []
    located = _located(variants, genes)
    unlisted = located.loc[~located["row"].isin(_as_listed(located, genes.table)["row"]), "name"]
    if unlisted.empty:
        return []
    message = (
        f"{genes.source}: {len(unlisted)} of {len(located)} variants are not in this VEP output, such as "
        f"{unlisted.iloc[0]}, and so have no genes."
    )
    return [NOT_IN_VEP(message)]


def _located(variants: pd.DataFrame, genes: Genes) -> pd.DataFrame:
    """Each variant's row number, name, chrom and pos, spelled as they are in `Genes.table`."""
    chrom, pos = (
        pa.array(variants[column].astype("str").to_numpy(), pa.string(), from_pandas=True)
        for column in ("chrom", "pos")
    )
    columns = {"chrom": cells.chromosomes(chrom, genes.species), "pos": known_positions(cells.positions(pos))}
    located: pd.DataFrame = pa.table(columns).to_pandas().astype({"chrom": "str", "pos": "Int64"})
    return located.assign(row=np.arange(len(variants)), name=variants["rsid"].astype("str").array)


def _by_span(located: pd.DataFrame, table: pd.DataFrame, window: int) -> pd.DataFrame:
    window = min(window, _LONGER_THAN_ANY_CHROMOSOME)
    by_chrom = dict(list(table.groupby("chrom")))
    pairs = [table[["gene", "gene_id"]].iloc[:0].assign(row=0)]
    for chrom, here in located.dropna(subset="pos").sort_values("pos").groupby("chrom"):
        if (near := by_chrom.get(chrom)) is None:
            continue
        # With the variants in order of position, those of one gene are a run of `counts` from `first`.
        pos = here["pos"].to_numpy(int)
        first = np.searchsorted(pos, near["start"].to_numpy(int) - window)
        counts = np.searchsorted(pos, near["end"].to_numpy(int) + window, side="right") - first
        place_in_run = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        repeated = near[["gene", "gene_id"]].iloc[np.repeat(np.arange(len(near)), counts)]
        pairs.append(repeated.assign(row=here["row"].to_numpy()[np.repeat(first, counts) + place_in_run]))
    return pd.concat(pairs)


def _as_listed(located: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Find each variant by the name that the file gives it; failing that by a known id, and then by position."""
    by_known = table.assign(name=table["known"].str.split("[,&]")).explode("name").astype({"name": "str"})
    found = []
    for pairs, keys in ((table, ["name"]), (by_known, ["name"]), (table, ["chrom", "pos"])):
        found.append(located[["row", *keys]].merge(pairs[[*keys, "gene", "gene_id"]].dropna(subset=keys), on=keys))
        located = located[~located["row"].isin(found[-1]["row"])]
    return pd.concat(found)[["row", "gene", "gene_id"]]
