"""`replicate` at the case study's size, against one call of SciPy's Benjamini–Hochberg."""

from functools import partial

import numpy as np
from scipy import stats

import gwasrep
from tests.benchmarks.measure import Figure, best_times


def run(_folder):
    rng = np.random.default_rng(0)
    z = rng.standard_normal((459_092, 5))
    z[rng.random(len(z)) < 0.01] += 5
    p = 2 * stats.norm.sf(np.abs(z))
    baseline = partial(stats.false_discovery_control, p[:, 0].copy())
    for method in ("efilter_b", "adafilter", "bonferroni"):
        ours, theirs = best_times([partial(gwasrep.replicate, p, 2, method), baseline], 15)
        yield Figure(f"{method} / SciPy ({1000 * ours:.1f} and {1000 * theirs:.1f} ms)", ours / theirs, at_most=0.5)
