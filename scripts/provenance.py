"""Record what the run was made from."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import job
from gwasrep.steps.provenance import provenance

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

inputs, params = snakemake.input, snakemake.params
with job(snakemake.log[0]):
    references = dict(zip(params.roles, inputs.references, strict=True))
    provenance(params.config, references, inputs.studies, inputs.join, inputs.tests, snakemake.output.record)
