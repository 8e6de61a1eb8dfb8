"""The discoveries tables as users get them, with each study's effect and each variant's genes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.genes import check_listed, gene_pairs
from gwasrep.findings import Finding
from gwasrep.text.output import as_cells, write_cells

_BY_TEST = ["adjusted", "signs_agree"]


@dataclass(frozen=True)
class Discoveries:
    """What the tables of all the tests say of their variants.

    A test's own table is indexed by row numbers of the joined table, and has `adjusted` and `signs_agree`.
    """

    by_variant: pd.DataFrame
    columns: list[str]
    findings: list[Finding]

    @classmethod
    def of(
        cls, anywhere: pd.DataFrame, studies: Sequence[str], genes: Genes | None, features: str = "variants"
    ) -> "Discoveries":
        """`anywhere` holds the rows of the joined table that are in any test's table. Without genes, `genes` is NA."""
        neglog10ps = [f"neglog10p.{study}" for study in studies]
        effects = [f"{kind}.{study}" for kind in ("z", "beta", "se") for study in studies]
        names, alleles = identifiers(anywhere, features), ["effect_allele", "other_allele"]
        genes_of = _joined_genes(anywhere, genes) if genes else pd.Series([], dtype="str")
        parts = [
            names,
            anywhere[neglog10ps + alleles],
            without_false_digits(anywhere.reindex(columns=effects)),
            genes_of.reindex(anywhere.index).rename("genes"),
        ]
        columns = [*names.columns, "adjusted", *neglog10ps, "signs_agree", *alleles, *effects, "genes"]
        return cls(pd.concat(parts, axis=1), columns, check_listed(anywhere, genes) if genes else [])

    def table(self, own: pd.DataFrame) -> pd.DataFrame:
        """One test's discoveries, in the order of `own`."""
        return pd.concat([self.by_variant.loc[own.index], own[_BY_TEST]], axis=1)[self.columns].reset_index(drop=True)

    def write(self, tables: Mapping[Path, pd.DataFrame]) -> None:
        """Write what `table` gives for each test. A variant is turned into text once, however many tables have it."""
        cells = as_cells(self.by_variant)
        for path, own in tables.items():
            write_cells(pd.concat([cells.loc[own.index], as_cells(own[_BY_TEST])], axis=1)[self.columns], path)


def identifiers(variants: pd.DataFrame, features: str) -> pd.DataFrame:
    """The columns that name a row in any output: rsid, chrom and pos for variants, and id for other features."""
    if features == "variants":
        return variants[["rsid", "chrom", "pos"]]
    return variants[["rsid"]].rename(columns={"rsid": "id"})


def _joined_genes(variants: pd.DataFrame, genes: Genes) -> pd.Series:
    """Each variant's genes in alphabetical order, between semicolons."""
    pairs = gene_pairs(variants, genes)["gene"].rename_axis("row").reset_index().drop_duplicates()
    return pairs.groupby("row")["gene"].agg(";".join).astype("str")


def without_false_digits(numbers: pd.DataFrame) -> pd.DataFrame:
    """A single-precision 0.1 would be written as 0.1000000015, and a reversed 0 as -0."""
    columns = {name: column.to_numpy() for name, column in numbers.items()}
    exact = {name: values.astype(str) if values.dtype == np.float32 else values for name, values in columns.items()}
    return pd.DataFrame({name: values.astype(float) + 0.0 for name, values in exact.items()}, numbers.index)
