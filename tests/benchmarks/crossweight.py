"""`crossweight` with every adjusted value: against one call of SciPy's Benjamini–Hochberg, and at 10 million."""

import sys
import time

import numpy as np
from scipy.special import erfc

import gwasrep
from gwasrep.simulate.demo import CORRELATION
from tests.benchmarks.measure import Figure, usage
from tests.benchmarks.replicate import CASE_STUDY, ratio

GENOME = 22 * 130_000_000  # base pairs
LARGE = 10_000_000  # variants


def studies(variants, length=GENOME):
    """Simulated p, and the other arguments. 1% of the variants have an effect, so nearly every window holds one."""
    rng = np.random.default_rng(0)
    z = rng.standard_normal((variants, 5)) @ np.linalg.cholesky(CORRELATION).T
    z[rng.random(variants) < 0.01] += 5
    chrom, pos = np.divmod(np.sort(rng.integers(0, length, variants)), GENOME // 22)
    p = np.abs(z)
    p *= 0.5**0.5
    return erfc(p, out=p), {"signs": z, "chrom": chrom, "pos": pos, "correlation": CORRELATION}


def adjusted(p, **told):
    return lambda: gwasrep.replicate(p, 2, "crossweight", **told).adjusted


def seconds_per_variant(variants, length):
    p, told = studies(variants, length)
    start = time.process_time()
    adjusted(p, **told, direction="same")()
    return (time.process_time() - start) / variants


def against_scipy():
    p, told = studies(CASE_STUDY)
    rng = np.random.default_rng(1)
    gaps, order = np.where(rng.random(p.shape) < 0.1, np.nan, p), rng.permutation(len(p))
    hard = {key: told[key][order] for key in ("signs", "chrom", "pos")}
    hard["correlation"] = CORRELATION - 0.02, CORRELATION + 0.02
    for direction in ("any", "same"):
        yield ratio(direction, p, adjusted(p, **told, direction=direction), 5, at_most=15)
        work = adjusted(gaps[order], **hard, direction=direction)
        yield ratio("  unsorted, gaps, ranges", p, work, 3, at_most=15)


def run(_folder):
    yield from against_scipy()
    small = min(seconds_per_variant(LARGE // 10, GENOME) for _ in range(2))
    for what, length in (("a genome", GENOME), ("10 Mb", 10_000_000)):
        growth = seconds_per_variant(LARGE, length) / small
        yield Figure(f"time per variant, 10 million in {what} / 1 million", growth, at_most=2)
    peak = usage([sys.executable, "-m", __name__]).largest_gb
    yield Figure("10,000,000 × 5 with the caller's arrays: peak GB", peak, at_most=4)


if __name__ == "__main__":
    seconds_per_variant(LARGE, GENOME)
