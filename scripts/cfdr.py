"""Compute cFDR v-values and their discoveries."""

from typing import TYPE_CHECKING

from gwasrep.steps.cfdr import conditional
from gwasrep.steps.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs, outputs = snakemake.input, snakemake.output
with job(snakemake.log[0], outputs.notes) as notes:
    notes |= conditional(
        inputs.variants, inputs.overlap, snakemake.params.settings, outputs.v_values, outputs.discoveries
    )
