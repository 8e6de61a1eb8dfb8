"""The whole run of five studies of ten million variants with no panel, beside a script that only reads and joins them.

The studies are simulated, and a third of each is its own. GWASREP_BENCHMARK_ROWS sets another size.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure, rule_figures, usage, workflow_usage
from tests.support.files import tsv
from tests.support.workflow import save, studies

LAYOUTS = ("vcf", "vcf", "vcf", "pan_ukb", "glgc")
ROWS = int(os.environ.get("GWASREP_BENCHMARK_ROWS", 10**7))


def run(folder, rows=ROWS):
    paths = {f"s{i}": folder / f"s{i}.gz" for i in range(len(LAYOUTS))}
    with ProcessPoolExecutor(2) as pool:
        made = [pool.submit(inputs.write, paths[f"s{i}"], name, rows, 9, i, 3) for i, name in enumerate(LAYOUTS)]
    arguments = [f"{layout}={study.result()}" for layout, study in zip(LAYOUTS, made, strict=True)]
    peer = usage([sys.executable, Path(__file__).with_name("polars_join.py"), folder / "count", *arguments])

    config = {"name": "x", "simulated": True, "studies": studies(**paths)}
    config |= {key: str(folder / name) for key, name in inputs.write_annotation(folder).items()}
    ours = workflow_usage(folder, "--configfile", save(folder, config))
    assert set(tsv(folder / "results/x/qc.tsv")["kept"]) == {int((folder / "count").read_text())}

    yield Figure(f"whole run / Polars ({ours.seconds:.0f} and {peer.seconds:.0f} s)", ours.seconds / peer.seconds)
    cpu = f"{ours.cpu_seconds:.0f} and {peer.cpu_seconds:.0f} s"
    yield Figure(f"CPU time / Polars' ({cpu})", ours.cpu_seconds / peer.cpu_seconds)
    peaks = f"{ours.total_gb:.1f} and {peer.largest_gb:.1f} GB"
    yield Figure(f"peak memory / Polars' ({peaks})", ours.total_gb / peer.largest_gb)
    yield Figure("peak GB of a job", ours.largest_gb, at_most=6.1)
    yield from rule_figures(folder / "results/x")
