"""Write the simulations' tables."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.simulation_tables import simulation_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    groups = dict(zip(snakemake.params.groups, snakemake.input.groups, strict=True))
    simulation_tables(groups, dict(snakemake.output.items()))
