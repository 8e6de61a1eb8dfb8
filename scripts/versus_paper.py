"""Set Tables 5 and 6 beside the published ones."""

from typing import TYPE_CHECKING

from gwasrep.steps.compare import versus_paper
from gwasrep.steps.job import job, read_notes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs = snakemake.input
with job(snakemake.log[0]):
    versus_paper(read_notes(inputs.join)["m"], inputs.table5, inputs.table6 or None, snakemake.output.table)
