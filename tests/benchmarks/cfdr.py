"""cFDR on a million variants in 22 blocks, and on a tenth of them."""

from functools import partial

import numpy as np
from scipy import stats

import gwasrep
from tests.benchmarks.measure import Figure, best_times


def run(_folder):
    rng = np.random.default_rng(0)
    p, q = 2 * stats.norm.sf(np.abs(rng.normal(size=(2, 10**6)) * np.where(rng.random(10**6) < 0.04, 3, 1)))
    blocks = np.arange(10**6) % 22
    large, small = best_times([partial(gwasrep.cfdr, p[:m], q[:m], blocks[:m]) for m in (10**6, 10**5)], 1)
    yield Figure("a million variants: seconds", large, at_most=60)
    yield Figure("a million / a hundred thousand", large / small, at_most=11)
