"""The size of the report and the time to write it, for a million variants in thousands of loci."""

import time

from gwasrep.report.figures.catalog import FIGURES, write_figures
from gwasrep.report.page.render import render
from tests.benchmarks.measure import Figure
from tests.report.runs import gene_table, joined_table, simulated_run


def run(folder, m=10**6, loci=3000):
    for n in (5, 25):
        variants = joined_table([f"study{i}" for i in range(n)], m, loci)
        pathways = [f"Simulated pathway {i}" for i in range(10)]
        results = simulated_run(variants, rs=(2, 3), genes=gene_table(variants), pathways=pathways)
        del variants
        paths = {name: [folder / f"{name}.png", folder / f"{name}.pdf"] for name in FIGURES}
        paths |= {name: [folder / f"{name}.pdf"] for name in ("forest", "regional")}
        start = time.process_time()
        page = render(results, write_figures(results, paths)).encode()
        yield Figure(f"{n} studies: CPU seconds", time.process_time() - start)
        yield Figure(f"{n} studies: loci", len(results.headline_loci), at_least=0.9 * loci)
        yield Figure(f"{n} studies: MB of the page", len(page) / 1e6, at_most=5)
        largest = max(path.stat().st_size for path in folder.glob("*.pdf"))
        yield Figure(f"{n} studies: MB of the largest PDF", largest / 1e6)
