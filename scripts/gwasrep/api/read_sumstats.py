"""`gwasrep.read_sumstats`."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_study

File = str | PathLike[str]

_PUBLIC = ["rsid", "chrom", "pos", "neglog10p", "z", "effect_allele", "other_allele", "beta", "se", "eaf", "n"]


def read_sumstats(
    path: File | pd.DataFrame | Sequence[File | pd.DataFrame],
    panel: File | None = None,
    columns: Mapping[str, str] | None = None,
    *,
    where: Mapping[str, object] | None = None,
    species: str = "human",
) -> pd.DataFrame:
    """Read GWAS summary statistics in any supported layout, compression and dialect.

    Parameters
    ----------
    path : path, DataFrame, or list of these
        A table, a tar or zip of tables, or several files with the same columns: one study.
        A DataFrame is read like a file, and is not changed.
    panel : path, optional
        A list of variants to restrict to. Its rsIDs and positions replace the file's.
    columns : mapping, optional
        Column names by role, such as ``{"p": "P_replication"}``, to override the layout's own choice.
    where : mapping, optional
        Keep only the rows with these values, such as ``{"gene_id": "ENSG00000130164"}``.
        The rest are counted as ``other_test``.
    species : {"human", "other"}
        With "other", chromosomes keep their names, so that 23 is not X, and no human genome build is looked for.

    Returns
    -------
    DataFrame
        rsid, chrom, pos, neglog10p, z, effect_allele, other_allele, beta, se, eaf and n, with NA where unknown:
        one row for each usable variant, in file order. z, beta and eaf are for the file's own effect allele, and
        an odds ratio is given as its logarithm. ``attrs`` holds ``rows`` (in the file), ``dropped`` (by reason),
        ``columns`` (as chosen) and ``warnings``.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous, or cannot be matched to the panel. The message gives the fix.

    Notes
    -----
    Two ALT alleles are two variants, and so are an insertion and a deletion, so an rsID can occur more than once.
    With a panel, it does only if the panel lists it with each pair of alleles.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "simulated.csv")
    ...     _ = path.write_text("SNP,A1,A2,BETA,SE,P\\nrs1,A,G,0.3,0.1,0.0027\\nrs2,C,T,-0.1,0.1,0.317\\n")
    ...     study = read_sumstats(path)
    >>> study[["rsid", "effect_allele", "beta", "z"]].round(2)
      rsid effect_allele  beta    z
    0  rs1             A   0.3  3.0
    1  rs2             C  -0.1 -1.0
    """
    parts = [path] if isinstance(path, str | PathLike | pd.DataFrame) else path
    if not isinstance(parts, Iterable):
        raise InputError(f"path must be a path, a DataFrame or a list of them, and not {type(path).__name__}.")
    sources = [part if isinstance(part, pd.DataFrame) else Path(part) for part in parts]
    if not sources:
        raise InputError("path is an empty list. Give the study's file, or its files.")
    read = None if panel is None else read_panel(Path(panel), species=species)
    study = read_study(sources, read, columns, where=where, species=species)
    warnings = [str(finding) for finding in (*(read.findings if read else ()), *study.findings)]
    tidy = pd.concat([study.variants.frame(), study.values], axis=1)[_PUBLIC]
    record = study.record
    tidy.attrs = {"rows": study.rows, "dropped": record.dropped, "columns": record.columns, "warnings": warnings}
    return tidy
