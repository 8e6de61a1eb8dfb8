"""Join the studies."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.join import join

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs, outputs = snakemake.input, snakemake.output
with job(snakemake.log[0], outputs.notes) as notes:
    notes |= join(inputs.tables, inputs.notes, snakemake.params.fewest, outputs.variants, outputs.qc)
