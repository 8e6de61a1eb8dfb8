"""The public `map_genes`."""

import logging
from numbers import Integral
from os import PathLike
from pathlib import Path

import pandas as pd

from gwasrep.annotate.genes import WINDOW, check_listed, gene_pairs
from gwasrep.annotate.reader import read_genes
from gwasrep.errors import InputError
from gwasrep.findings import Finding

log = logging.getLogger(__name__)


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

    Chromosomes 23 to 26 are read as the human X, Y, X and MT, unless the gene file has one numbered over 26.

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
    findings: list[Finding] = []
    read = read_genes(Path(genes), findings=findings)
    for finding in dict.fromkeys(findings + check_listed(variants, read)):
        log.warning("%s", finding)
    return gene_pairs(variants, read, window)[["rsid", "gene"]].drop_duplicates().reset_index(drop=True)
