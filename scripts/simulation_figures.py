"""Draw the simulations' figures."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.simulation_figures import simulation_figures

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs = snakemake.input
with job(snakemake.log[0]):
    simulation_figures(inputs.cells, inputs.figure5, inputs.scenario5_text, snakemake.params.seed, snakemake.output)
