"""Read one study, restricted to the panel."""

from typing import TYPE_CHECKING

from gwasrep.steps import read
from gwasrep.steps.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs, params = snakemake.input, snakemake.params
with job(snakemake.log[0], snakemake.output.notes) as notes:
    notes |= read.study(
        params.study, inputs.source, inputs.panel or None, params.columns, params.checksum, snakemake.output.table
    )
