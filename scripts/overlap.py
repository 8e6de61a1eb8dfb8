"""Estimate the studies' overlap."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.overlap import overlap

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0], snakemake.output.notes) as notes:
    notes |= overlap(snakemake.input.variants, snakemake.output.table)
