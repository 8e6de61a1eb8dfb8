"""What enrichment found."""

from dataclasses import dataclass, field

Columns = dict[str, list[str | bool | int | float | None]]  # a table, as each column's values by its name

SIGNIFICANT = 0.05  # a pathway's adjusted p


@dataclass(frozen=True)
class EnrichRecord:
    """`table6` and `terms` are for the r of Table 6, and hold only its terms. The rest is for the headline list."""

    table6: Columns  # as table6_pathways.tsv, whose columns depend on the methods
    terms: Columns  # by method and term: pathway_loci.tsv's columns, Overlap, Odds Ratio, Combined Score and Genes
    by_locus: Columns = field(default_factory=dict)  # of enrichment_by_locus.tsv: the significant, or ten with a locus
    pathways: int = 0  # that the test by locus was adjusted over; 0 if it could not be made
    genes_at_loci: int = 0  # the loci that have a gene, or for studies of genes the listed genes
