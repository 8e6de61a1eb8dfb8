"""Simulate the chosen methods at the estimated overlap."""

from typing import TYPE_CHECKING

from gwasrep.steps.calibrate import calibration
from gwasrep.steps.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0], snakemake.output.notes) as notes:
    notes |= calibration(snakemake.input.overlap, snakemake.params.settings, snakemake.output.table)
