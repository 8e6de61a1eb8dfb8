"""The report of a run on five studies of a million variants."""

from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure
from tests.support.files import tsv
from tests.support.workflow import snakemake, studies


def run(folder):
    files = {f"s{i}": inputs.write(folder / f"s{i}.gz", "vcf", 10**6, one_in=1, seed=i) for i in range(5)}
    snakemake(folder, {"name": "x", "studies": studies(**files), "simulated": True} | inputs.write_annotation(folder))
    yield Figure("MB", (folder / "results/x/report.html").stat().st_size / 1e6, at_most=5)
    yield Figure("seconds", tsv(folder / "results/x/benchmarks/report.tsv")["s"][0], at_most=20)
