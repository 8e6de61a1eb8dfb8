"""The case study's rules on simulated files of about the real size. Each rule's resources come from this."""

from concurrent.futures import ProcessPoolExecutor

from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure, rule_figures, workflow_usage
from tests.support.workflow import save, studies

# The layout, the rows, and one in how many is on the panel.
STUDIES = {
    "GLGC": ("glgc", 47_000_000, 40),
    "UKB": ("pan_ukb", 29_000_000, 25),
    "FGC": ("vcf", 10_000_000, 9),
    "BBJ": ("vcf", 6_500_000, 6),
    "EUR2010": ("vcf", 2_500_000, 3),
}


def run(folder):
    with ProcessPoolExecutor(2) as pool:
        made = {
            name: pool.submit(inputs.write, folder / f"{name}.gz", *shape, seed=seed)
            for seed, (name, shape) in enumerate(STUDIES.items())
        }
    config = {
        "name": "x",
        "simulated": True,
        "studies": studies(**{name: future.result() for name, future in made.items()}),
        "panel": inputs.write_panel(folder / "panel.gz").name,
    }
    yield Figure("GB of input", sum(path.stat().st_size for path in folder.glob("*.gz")) / 1e9)
    used = workflow_usage(folder, "--configfile", save(folder, config | inputs.write_annotation(folder)))
    yield Figure("minutes on 2 cores", used.seconds / 60)
    yield Figure("peak GB, all jobs at once", used.total_gb)
    yield from rule_figures(folder / "results/x")
