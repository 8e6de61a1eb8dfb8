"""Run the tests of replication."""

from typing import TYPE_CHECKING

from gwasrep.steps.job import by_test, job
from gwasrep.steps.replicate import replicate

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

outputs = snakemake.output
with job(snakemake.log[0], outputs.notes) as notes:
    notes |= replicate(
        snakemake.input.variants,
        snakemake.params.settings,
        table5=outputs.table5,
        discoveries=by_test(outputs.discoveries),
        largest_r=outputs.largest_r,
        leave_one_out=outputs.leave_one_out,
        found=outputs.found,
    )
