"""Run one group of simulated cells."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.simulate import simulate

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    simulate(snakemake.wildcards.group, snakemake.params.replicates, snakemake.params.seed, snakemake.output.cells)
