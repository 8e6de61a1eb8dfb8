"""Write the report and its figures."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.report import report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs, outputs = snakemake.input, snakemake.output
with job(snakemake.log[0]):
    named = {name: path for name, path in inputs.items() if path}
    report(named, inputs.notes, outputs.figures, outputs.html, outputs.summary)
