"""Five studies of ten million variants, with no panel. A third of each study's variants are its own."""

from concurrent.futures import ProcessPoolExecutor

from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure, rule_figures, workflow_usage
from tests.support.workflow import save, studies

LAYOUTS = ("vcf", "vcf", "vcf", "pan_ukb", "glgc")


def run(folder):
    with ProcessPoolExecutor(2) as pool:
        made = [pool.submit(inputs.write, folder / f"s{i}.gz", name, 10**7, 9, i, 3) for i, name in enumerate(LAYOUTS)]
    config = {"name": "x", "simulated": True, "studies": studies(**{f"s{i}": f.result() for i, f in enumerate(made)})}
    used = workflow_usage(folder, "--configfile", save(folder, config | inputs.write_annotation(folder)))
    yield Figure("minutes on 2 cores", used.seconds / 60)
    yield Figure("peak GB of a job", used.largest_gb, at_most=8)
    yield Figure("peak GB, all jobs at once", used.total_gb, at_most=8)
    yield from rule_figures(folder / "results/x")
