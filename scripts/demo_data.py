"""Simulate the demo's inputs."""

from typing import TYPE_CHECKING

from gwasrep.steps.demo_data import demo_data
from gwasrep.steps.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    demo_data(snakemake.output)
