"""From the lists of genes to Enrichr's tables and Table 6, and from the headline list to its pathways by locus."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gwasrep.analysis.loci import of_test
from gwasrep.annotate import by_locus, pathways
from gwasrep.annotate.enrichment import check_length, enrichment
from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.library import Library, check_ids, distinct_symbols
from gwasrep.config.settings import Table6, Test, Testing
from gwasrep.errors import InputError, suggest
from gwasrep.findings import Finding, Kind
from gwasrep.records.annotation import SIGNIFICANT, Columns, EnrichRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.types import Bools, Ints
from gwasrep.words import counted

# Enrichr's table for a list and its background, if it has one. None if the background is too large for the service.
Service = Callable[[Sequence[str], Sequence[str] | None], pd.DataFrame | None]

NO_PATHWAY_HIT = Kind("no_gene_in_library", "note")
UNKNOWN_TERM = Kind("unknown_term", "note")
ENRICHED_LOCALLY = Kind("background_too_large_for_enrichr", "note")
NOT_BY_LOCUS = Kind("pathways_by_locus_not_tested", "note")

_FEWEST_RECORDED = 10  # pathways, for the report to show when fewer are significant


@dataclass(frozen=True)
class Enriched:
    tables: dict[Test, pd.DataFrame]  # enrichment/
    table6: pd.DataFrame
    pathway_loci: pd.DataFrame
    by_locus: pd.DataFrame  # a row for every pathway; no rows if that test could not be made
    record: EnrichRecord
    findings: list[Finding]


def find_pathways(
    gene_lists: pd.DataFrame,
    loci: pd.DataFrame | None,
    variants: JoinedTable,
    genes: Genes,
    library: Library,
    testing: Testing,
    settings: Table6,
    service: Service | None = None,
) -> Enriched:
    """`gene_lists` and `loci` are `Loci.genes` and `Loci.table`, or for studies of genes `list_genes(...)` and None.

    With a `service`, Enrichr's tables come from it, and `library` is empty if the service did not give it.
    """
    present = _studies_present(variants)
    backgrounds = _tested_genes(variants, genes, present, testing.r) if loci is None else {}
    findings = check_ids(backgrounds.get(min(testing.r), gene_lists["gene"]), library)
    tables, supports = {}, {}
    for test in testing.tests:
        own = of_test(gene_lists, test)
        table, noted = _enrichr_table(distinct_symbols(own["gene"]), backgrounds.get(test[1]), library, service)
        tables[test] = table.assign(**{"Adjusted Over": f"the {counted(len(table), 'term')} with a listed gene"})
        supports[test] = pathways.support(table, own)
        findings += noted
    pathway_loci = pd.concat(supports, names=["method", "r"]).reset_index(["method", "r"]).reset_index(drop=True)
    if len(gene_lists) and pathway_loci.empty:
        message = "No overlap with a pathway: none holds any of the genes."
        findings.append(NO_PATHWAY_HIT(message, "Check that both files use gene symbols."))
    findings += [
        UNKNOWN_TERM(
            f"table6.terms has {term!r}, which the library lacks, so its row is NA.", suggest(term, library, 0)
        )
        for term in settings.terms or ()
        if library and term not in library
    ]

    headline = testing.headline_method, settings.r
    if loci is None:
        hits = sorted(distinct_symbols(of_test(gene_lists, headline)["gene"]))
        own_test, obstacle = by_locus.among_genes(hits, backgrounds[settings.r], library), _check_library(library)
    else:
        hits = of_test(loci, headline)["coding_gene"].dropna().tolist()
        own_test, obstacle = _by_locus(hits, variants, present >= settings.r, genes, library)
    leading = own_test[own_test["loci"] > 0].head(max((own_test["adjusted"] <= SIGNIFICANT).sum(), _FEWEST_RECORDED))

    at_r = {method: table for (method, r), table in tables.items() if r == settings.r}
    table6 = pathways.table6(at_r, settings.terms)
    measures = ["Overlap", "Odds Ratio", "Combined Score", "Genes"]
    terms = pd.concat(
        supports[method, settings.r].join(table[measures]).assign(method=method) for method, table in at_r.items()
    )
    terms = terms[terms["pathway"].isin(table6["pathway"])]
    record = EnrichRecord(_columns(table6), _nullable(terms), _nullable(leading), len(own_test), len(hits))
    return Enriched(tables, table6, pathway_loci, own_test, record, list(dict.fromkeys(findings + obstacle)))


def _studies_present(variants: JoinedTable) -> Ints:
    """A row is tested at r only if r studies have it."""
    present = np.zeros(len(variants), dtype=np.int16)
    for study in variants.studies:
        present += ~np.isnan(variants.column(f"neglog10p.{study}").to_numpy())
    return present


def _tested_genes(variants: JoinedTable, genes: Genes, present: Ints, rs: Sequence[int]) -> Mapping[int, set[str]]:
    symbols = variants.frame(["rsid"])["rsid"].map(genes.table.set_index("name")["gene"])
    return {r: distinct_symbols(symbols[present >= r]) for r in rs}


def _enrichr_table(
    genes: set[str], background: set[str] | None, library: Library, service: Service | None
) -> tuple[pd.DataFrame, list[Finding]]:
    if not (service and genes):
        return enrichment(genes, library, background), check_length(genes, library) if background is None else []
    if (table := service(sorted(genes), None if background is None else sorted(background))) is not None:
        return table, []
    too_many = "The tested genes are more than the 40,000 that the Enrichr service takes as a background"
    if not library:
        raise InputError(f"{too_many}. Use `enrichment: local`.")
    message = f"{too_many}, so its tables were computed here, from its library and by its formulas."
    return enrichment(genes, library, background), [ENRICHED_LOCALLY(message)]


def _by_locus(
    lead_genes: list[str], variants: JoinedTable, tested: Bools, genes: Genes, library: Library
) -> tuple[pd.DataFrame, list[Finding]]:
    obstacle = _check_library(library)
    if not genes.has_spans:
        message = "Pathways were not tested by locus, as VEP output does not give every tested variant a nearest gene."
        obstacle = [NOT_BY_LOCUS(message, "Set `genes:` to a GTF or a table of gene spans.")]
    if not obstacle:
        near = by_locus.variants_by_gene(variants.column("chrom"), variants.column("pos"), tested, genes)
        if any(near.values()):
            return by_locus.among_loci(lead_genes, near, library), []
        message = "Pathways were not tested by locus, as no tested variant has a position on a chromosome with genes."
        obstacle = [NOT_BY_LOCUS(message)]
    return by_locus.among_loci([], {}, {}), obstacle


def _check_library(library: Library) -> list[Finding]:
    message = "Pathways were not tested over the whole library, as the Enrichr service did not give its gene sets."
    return [] if library else [NOT_BY_LOCUS(message, "Run again with `enrichment: local`.")]


def _nullable(table: pd.DataFrame) -> Columns:
    """With None for what is missing."""
    return _columns(table.astype(object).where(table.notna(), None))


def _columns(table: pd.DataFrame) -> Columns:
    return {str(name): values for name, values in table.to_dict("list").items()}
