"""Fail if the simulations leave the published values."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.simulation_tables import check

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    comparisons = {"e-Filter paper": snakemake.input.efilter, "AdaFilter paper": snakemake.input.adafilter}
    check(comparisons, snakemake.output.summary)
