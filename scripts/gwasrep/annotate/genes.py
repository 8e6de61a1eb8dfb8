"""Map variants to genes."""

import logging
from contextlib import closing
from numbers import Integral
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.annotate import spans, vep
from gwasrep.errors import InputError
from gwasrep.stats.types import Ints
from gwasrep.sumstats.identifiers import sites
from gwasrep.text import archive, cells, headers
from gwasrep.text.table import Table

log = logging.getLogger(__name__)

WINDOW = 5000  # bases; VEP's default
_recognise = headers.recogniser(
    [*(entry for entries in spans.COLUMNS.values() for entry in entries), *vep.COLUMNS.values(), *vep.VCF_COLUMNS]
)


def map_genes(variants: pd.DataFrame, genes: str | PathLike[str], window: int = WINDOW) -> pd.DataFrame:
    """Pair each variant with every gene whose span, widened by `window` bases each way, holds it.

    Parameters
    ----------
    variants : DataFrame
        With columns rsid, chrom and pos, on the genome build of `genes`.
    genes : path
        A GTF, a gene table, or VEP output. VEP's own pairs are taken as they are, whatever `window` is.
    window : int

    Returns
    -------
    DataFrame
        rsid and gene, one row a pair. A variant near no gene has no row.
    """
    return gene_pairs(variants, Path(genes), window)[["rsid", "gene"]].drop_duplicates().reset_index(drop=True)


def gene_pairs(variants: pd.DataFrame, path: Path, window: int = WINDOW) -> pd.DataFrame:
    """As `map_genes`, with gene_id too, and indexed as `variants` is."""
    if not isinstance(variants, pd.DataFrame) or not {"rsid", "chrom", "pos"} <= set(variants.columns):
        raise InputError("variants must be a DataFrame with the columns rsid, chrom and pos.")
    if not isinstance(window, Integral) or window < 0:
        raise InputError(f"window must be a whole number of bases, 0 or more, not {window!r}.")
    chrom, pos = (pa.array(variants[column].astype("str"), pa.string()) for column in ("chrom", "pos"))
    site = sites(cells.chromosomes(_whole(chrom)), cells.positions(_whole(pos)))
    genes = _read(path)
    pairs = _by_span(site, genes, window) if "first" in genes else _by_vep(variants["rsid"], site, genes, path)
    pairs = pairs.dropna(subset="gene").drop_duplicates().sort_values(["row", "gene"])
    found = variants[["rsid"]].iloc[pairs["row"].to_numpy(int)]
    return found.assign(gene=pairs["gene"].astype("str").array, gene_id=pairs["gene_id"].astype("str").array)


def _whole(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _read(path: Path) -> pd.DataFrame:
    with closing(archive.chunks(path)) as chunks:
        if next(chunks).lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"[", b"{")):
            return vep.from_json(path)
    # A GTF's attributes hold words such as gene_name, which must not make a header of its first line.
    with Table(path, lambda names: 0) as table:
        if spans.is_gtf(table):
            return spans.from_gtf(table)
    with Table(path, _recognise) as table:
        if headers.matching(table.names, [vep.COLUMNS["name"]]):
            return vep.from_table(table)
        if all(headers.matching(table.names, [name]) for name in vep.VCF_COLUMNS):
            return vep.from_vcf(table)
    with Table(path, _recognise, pad=True) as table:
        return spans.from_table(table)


def _by_span(site: Ints, genes: pd.DataFrame, window: int) -> pd.DataFrame:
    order = np.argsort(site)
    first, last = genes["first"].to_numpy(), genes["last"].to_numpy()
    window = min(window, 2**31)  # any more would reach into another chromosome's sites
    low = np.searchsorted(site[order], first - window)
    counts = np.searchsorted(site[order], last + window, side="right") - low
    within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    hits = genes[["gene", "gene_id"]].iloc[np.repeat(np.arange(len(genes)), counts)]
    return hits.assign(row=order[np.repeat(low, counts) + within])


def _by_vep(rsid: pd.Series, site: Ints, genes: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Find each variant by the name that VEP was given; failing that by a known id, and then by position."""
    left = pd.DataFrame({"row": np.arange(len(site)), "name": rsid.astype("str").array, "site": site})
    by_known = genes.assign(name=genes["known"].str.split("[,&]")).explode("name").astype({"name": "str"})
    found = []
    for right, on in ((genes, "name"), (by_known, "name"), (genes[genes["site"] > 0], "site")):
        found.append(left[["row", on]].merge(right[[on, "gene", "gene_id"]].dropna(subset=on), on=on))
        left = left[~left["row"].isin(found[-1]["row"])]
    if len(left):
        log.warning(
            "%s: %d of %d variants are not in this VEP output, such as %s, and so have no genes.",
            path, len(left), len(site), left["name"].iloc[0],
        )  # fmt: skip
    return pd.concat(found)[["row", "gene", "gene_id"]]
