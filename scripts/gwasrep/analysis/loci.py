"""From each test's discoveries to its loci and its list of genes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.genes import gene_pairs, nearest_genes
from gwasrep.annotate.leads import describe_leads, study_columns
from gwasrep.annotate.loci import describe_loci, number_loci
from gwasrep.config.settings import Test
from gwasrep.findings import Finding, Kind
from gwasrep.records.replication import OverlapRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.methods import LOCUS_TEST
from gwasrep.words import listed_briefly

NO_LOCUS = Kind("discoveries_without_locus", "note")
NO_GENES = Kind("no_genes", "note")
CHROMOSOME_WITHOUT_GENES = Kind("chromosome_without_genes", "note")


@dataclass(frozen=True)
class Loci:
    table: pd.DataFrame  # every test's loci: the columns of the files, then method, r and the lead's row
    genes: pd.DataFrame  # every test's genes: gene, locus, method and r
    counts: pd.DataFrame  # table5_loci.tsv
    findings: list[Finding]

    def of(self, test: Test) -> pd.DataFrame:
        """As in the test's file."""
        return of_test(self.table, test).drop(columns=["method", "r", "row"]).reset_index(drop=True)


def of_test(table: pd.DataFrame, test: Test) -> pd.DataFrame:
    return table[(table["method"] == test[0]) & (table["r"] == test[1])]


def gene_list(gene_lists: pd.DataFrame, test: Test) -> list[str]:
    """`gene_lists` is `Loci.genes`, or comes from `list_genes`."""
    return sorted(set(of_test(gene_lists, test)["gene"]))


def find_loci(
    found: pd.DataFrame,
    variants: JoinedTable,
    overlap: OverlapRecord,
    genes: Genes | None,
    tests: Sequence[Test],
    distance: int,
    inflation: Mapping[str, float],
) -> Loci:
    """`found` has every test's discoveries, the strongest first. `inflation` is the config's, by study."""
    discoveries = found.set_index("row")
    discoveries["robust"] = discoveries.reindex(columns=["robust"])["robust"].astype("boolean")
    distinct = discoveries[~discoveries.index.duplicated()]
    gene_of = gene_pairs(distinct, genes)["gene"] if genes else pd.Series([], distinct.index[:0], "str", name="gene")

    counts: dict[str, dict[int, int | None]] = {}
    described, gene_lists = [], []
    for method, r in tests:
        own = of_test(discoveries, (method, r))
        own["locus"] = number_loci(own, distance, list_all=method == LOCUS_TEST)
        own_genes = gene_of[gene_of.index.isin(own.index)]
        described.append(describe_loci(own, own_genes).assign(method=method, r=r))
        counts.setdefault(method, {})[r] = None if len(own) and described[-1].empty else len(described[-1])
        gene_lists.append(own_genes.to_frame().join(own["locus"]).drop_duplicates().assign(method=method, r=r))

    table = pd.concat(described, ignore_index=True)
    rows = np.unique(table["row"].to_numpy(int))
    leads, findings = describe_leads(rows, variants, overlap, inflation)
    nearest = pd.DataFrame(index=rows, columns=["nearest_gene", "coding_gene"], dtype="str")
    if genes:
        for name, coding in (("nearest_gene", False), ("coding_gene", True)):
            nearest[name] = nearest_genes(distinct.loc[rows], genes, coding)
        findings += _check_genes(distinct, gene_of, genes)
    by_study, last = study_columns(variants.studies), ["method", "r", "row"]
    columns = [
        *table.columns.drop(["robust", *last]), "nearest_gene", *leads.columns.drop(by_study), "coding_gene", "robust",
        *by_study, *last,
    ]  # fmt: skip
    return Loci(
        table.join(leads.join(nearest), on="row")[columns],
        pd.concat(gene_lists, ignore_index=True),
        pd.DataFrame(counts).rename_axis("r").reset_index(),
        _check_positions(discoveries) + findings,
    )


def list_genes(found: pd.DataFrame, genes: Genes) -> pd.DataFrame:
    """For studies of genes, what `Loci.genes` is for variants: the symbols of every test's discoveries."""
    symbols = genes.table.set_index("name")["gene"]
    return found[["method", "r"]].assign(gene=found["rsid"].map(symbols).astype("str"), locus=np.nan)


def _check_positions(discoveries: pd.DataFrame) -> list[Finding]:
    others = discoveries[discoveries["method"] != LOCUS_TEST]
    others = others[~others.index.duplicated()]
    if not (unplaced := int(others[["chrom", "pos"]].isna().any(axis=1).sum())):
        return []
    but = f" other than in the lists of {LOCUS_TEST}" if (discoveries["method"] == LOCUS_TEST).any() else ""
    message = f"{unplaced} of {len(others)} discoveries have no position, and so no locus{but}."
    return [NO_LOCUS(message, "A panel with positions would give them one.")]


def _check_genes(discoveries: pd.DataFrame, gene_of: pd.Series, genes: Genes) -> list[Finding]:
    lacking = set(discoveries["chrom"].dropna()).difference(genes.table["chrom"].unique()) if genes.has_spans else ()
    if lacking:
        message = (
            f"{genes.source} has no gene on chromosome {listed_briefly(sorted(lacking))}, so loci there have none."
        )
        return [CHROMOSOME_WITHOUT_GENES(message, "Check that it names its chromosomes as the studies do.")]
    if len(discoveries) and gene_of.empty:
        return [NO_GENES(f"No genes: no discovery lies within 5 kb of a gene of {genes.source}.")]
    return []
