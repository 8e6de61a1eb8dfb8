"""Read a gene file, and map variants to its genes."""

import logging
from contextlib import closing
from numbers import Integral
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.annotate import spans, vep
from gwasrep.annotate.builds import OTHER_BUILD, landmark_build, stated_build
from gwasrep.annotate.gene_table import Genes, known_positions
from gwasrep.errors import InputError
from gwasrep.sumstats.builds.telling import BUILDS
from gwasrep.text import archive, cells, headers
from gwasrep.text.table import Table

log = logging.getLogger(__name__)

WINDOW = 5000  # bases; VEP's default
_LONGER_THAN_ANY_CHROMOSOME = 2**31
_recognise = headers.recogniser(
    [*(entry for entries in spans.COLUMNS.values() for entry in entries), *vep.COLUMNS.values(), *vep.VCF_COLUMNS]
)


def map_genes(variants: pd.DataFrame, genes: str | PathLike[str], window: int = WINDOW) -> pd.DataFrame:
    r"""Pair each variant with every gene whose span, widened by `window` bases each way, holds it.

    Parameters
    ----------
    variants : DataFrame
        With the columns rsid, chrom and pos, on the genome build of `genes`. Chromosomes may be written
        as ``19``, ``chr19`` or ``NC_000019.9``.
    genes : str or path
        A GTF, a GFF3, a file named ``.bed``, MAGMA's gene.loc, a table of symbol, chrom, start and end, or
        the output of Ensembl VEP. It may be compressed.
    window : int, default 5000
        Bases added to both ends of each gene. VEP's own pairs are taken as they are, whatever `window` is.

    Returns
    -------
    DataFrame
        The columns rsid and gene, with one row for each pair, in the order of `variants`. A variant that
        is near no gene has no row.

    Raises
    ------
    InputError
        If `variants` lacks a column, `window` is not a whole number of 0 or more, or `genes` cannot be read.

    See Also
    --------
    enrich : Test the genes against a library of pathways.

    Notes
    -----
    The default window is the rule of Ensembl VEP [1]_. Genes of every biotype count, and both ends of the
    widened span are inside it. The workflow refuses genes on another build than the variants; this function
    is not told the variants' build, so it cannot.

    References
    ----------
    .. [1] McLaren W, et al. (2016). The Ensembl Variant Effect Predictor. Genome Biology 17, 122.

    Examples
    --------
    rs6511720 lies inside LDLR on GRCh37. The second variant is made up, and lies 3 kb past the gene's end.

    >>> import tempfile
    >>> from pathlib import Path
    >>> import pandas as pd
    >>> import gwasrep
    >>> variants = pd.DataFrame({"rsid": ["rs6511720", "nearby"], "chrom": 19, "pos": [11_202_306, 11_247_492]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     genes = Path(folder, "genes.csv")
    ...     _ = genes.write_text("symbol,chrom,start,end\nLDLR,19,11200038,11244492\n")
    ...     near = gwasrep.map_genes(variants, genes)
    ...     inside = gwasrep.map_genes(variants, genes, window=0)
    >>> near
            rsid  gene
    0  rs6511720  LDLR
    1     nearby  LDLR
    >>> inside["rsid"].tolist()
    ['rs6511720']
    """
    if not isinstance(variants, pd.DataFrame) or not {"rsid", "chrom", "pos"} <= set(variants.columns):
        raise InputError("variants must be a DataFrame with the columns rsid, chrom and pos.")
    if not isinstance(window, Integral) or window < 0:
        raise InputError(f"window must be a whole number of bases, 0 or more, not {window!r}.")
    read = read_genes(Path(genes))
    warn_of_unlisted(variants, read)
    return gene_pairs(variants, read, window)[["rsid", "gene"]].drop_duplicates().reset_index(drop=True)


def read_genes(path: Path) -> Genes:
    """Any kind of gene file. Where its genes lie counts for more than what its header says of its build."""
    table, statements = _parse(path)
    found, stated = landmark_build(table), stated_build(statements)
    names_the_other_build = found == OTHER_BUILD and stated not in (None, *BUILDS)
    return Genes(table, stated if found is None or names_the_other_build else found, str(path))


def gene_pairs(variants: pd.DataFrame, genes: Genes, window: int = WINDOW) -> pd.DataFrame:
    """rsid, gene and gene_id for each pair of a variant and a gene, indexed as `variants` is."""
    located = _located(variants)
    pairs = _by_span(located, genes.table, window) if genes.has_spans else _as_listed(located, genes.table)
    pairs = pairs.dropna(subset="gene").drop_duplicates().sort_values(["row", "gene"])
    found = variants[["rsid"]].iloc[pairs["row"].to_numpy(int)]
    return found.assign(gene=pairs["gene"].astype("str").array, gene_id=pairs["gene_id"].astype("str").array)


def nearest_genes(variants: pd.DataFrame, genes: Genes) -> pd.Series:
    """The gene whose span is nearest to each variant, however far away, or NA.

    Of genes equally near, as when a variant is inside several, a protein-coding one is taken, and then the
    shortest. VEP output has no spans, so it gives a nearest gene only for a variant that it pairs with just one.
    """
    located = _located(variants)
    nearest = np.full(len(located), None, dtype=object)
    if not genes.has_spans:
        pairs = _as_listed(located, genes.table)[["row", "gene"]].dropna().drop_duplicates()
        single = pairs.drop_duplicates("row", keep=False)
        nearest[single["row"].to_numpy(int)] = single["gene"].to_numpy()
        return pd.Series(nearest, variants.index, dtype="str")
    table = genes.table
    ranked = table.assign(noncoding=table["biotype"] != "protein_coding", length=table["end"] - table["start"])
    by_chrom = dict(list(ranked.sort_values(["noncoding", "length", "gene"]).groupby("chrom")))
    for chrom, here in located.dropna(subset="pos").groupby("chrom"):
        if (near := by_chrom.get(chrom)) is not None:
            start, end = near["start"].to_numpy(int), near["end"].to_numpy(int)
            best = [np.maximum(np.maximum(start - pos, pos - end), 0).argmin() for pos in here["pos"]]
            nearest[here["row"].to_numpy()] = near["gene"].to_numpy()[best]
    return pd.Series(nearest, variants.index, dtype="str")


def warn_of_unlisted(variants: pd.DataFrame, genes: Genes) -> None:
    """VEP output knows only the variants that it was run on."""
    if genes.has_spans:
        return
    located = _located(variants)
    unlisted = located.loc[~located["row"].isin(_as_listed(located, genes.table)["row"]), "name"]
    if len(unlisted):
        log.warning(
            "%s: %d of %d variants are not in this VEP output, such as %s, and so have no genes.",
            genes.source, len(unlisted), len(located), unlisted.iloc[0],
        )  # fmt: skip


def _parse(path: Path) -> tuple[pd.DataFrame, list[str]]:
    """The rows of `Genes.table`, and the file's text that may name its build."""
    with closing(archive.chunks(path)) as chunks:
        if next(chunks).lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"[", b"{")):
            pairs, assemblies = vep.from_json(path)
            return pairs, sorted(assemblies)
    # A GTF's attributes hold words such as gene_name, which must not make a header of its first line.
    with Table(path, lambda names: 0) as table:
        if spans.is_gtf(table):
            return spans.from_gtf(table), _statements(table)
    with Table(path, _recognise) as table:
        if headers.matching(table.names, [vep.COLUMNS["name"]]):
            return vep.from_table(table), _statements(table)
        if all(headers.matching(table.names, [name]) for name in vep.VCF_COLUMNS):
            return vep.from_vcf(table), _statements(table)
    with Table(path, _recognise, pad=True) as table:
        return spans.from_table(table), _statements(table)


def _statements(table: Table) -> list[str]:
    """The lines above the data, and any RefSeq chromosome names. Descriptions of VEP's fields can name any build."""
    above = [line for line in table.preamble if not line.startswith("##INFO")]
    return above + [cell for row in table.sample for cell in row if cell.startswith("NC_")]


def _located(variants: pd.DataFrame) -> pd.DataFrame:
    """Each variant's row number, name, chrom and pos, spelled as they are in `Genes.table`."""
    chrom, pos = (
        pa.array(variants[column].astype("str").to_numpy(), pa.string(), from_pandas=True)
        for column in ("chrom", "pos")
    )
    columns = {"chrom": cells.chromosomes(chrom), "pos": known_positions(cells.positions(pos))}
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
    for listed, keys in ((table, ["name"]), (by_known, ["name"]), (table, ["chrom", "pos"])):
        found.append(located[["row", *keys]].merge(listed[[*keys, "gene", "gene_id"]].dropna(subset=keys), on=keys))
        located = located[~located["row"].isin(found[-1]["row"])]
    return pd.concat(found)[["row", "gene", "gene_id"]]
