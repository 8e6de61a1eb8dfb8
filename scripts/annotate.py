"""Find the discoveries' loci and genes."""

from typing import TYPE_CHECKING

from gwasrep.steps.annotate import annotate
from gwasrep.steps.job import by_test, job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs, outputs = snakemake.input, snakemake.output
with job(snakemake.log[0], outputs.notes):
    annotate(
        inputs.found,
        inputs.genes or None,
        inputs.symbols or None,
        snakemake.params.distance,
        loci=by_test(outputs.loci),
        gene_lists=by_test(outputs.gene_lists),
        table5_loci=outputs.table5_loci,
        all_loci=outputs.all_loci,
        all_genes=outputs.all_genes,
    )
