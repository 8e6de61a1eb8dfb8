"""Enrich the gene lists, and write Table 6."""

from typing import TYPE_CHECKING

from gwasrep.steps.enrich import enrich
from gwasrep.steps.job import by_test, job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

outputs = snakemake.output
with job(snakemake.log[0], outputs.notes) as notes:
    notes |= enrich(
        snakemake.input.all_genes,
        snakemake.input.library or None,
        snakemake.params.live,
        snakemake.params.table6,
        results=by_test(outputs.results),
        table6=outputs.table6,
        pathway_loci=outputs.pathway_loci,
    )
