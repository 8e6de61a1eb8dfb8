"""Read the panel."""

from typing import TYPE_CHECKING

from gwasrep.steps import read
from gwasrep.steps.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0], snakemake.output.notes) as notes:
    notes |= read.panel(snakemake.input.source, snakemake.output.table)
