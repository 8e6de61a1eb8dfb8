"""Count the demo's false discoveries."""

from typing import TYPE_CHECKING

from gwasrep.steps.compare import versus_truth
from gwasrep.steps.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs, params = snakemake.input, snakemake.params
with job(snakemake.log[0]):
    versus_truth(inputs.found, inputs.truth, params.methods, params.r, snakemake.output.table)
