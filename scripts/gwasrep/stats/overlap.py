"""The correlation of two studies' null z-scores, which is what shared participants produce.

This is the estimate that needs no LD scores. Strong signals would swamp a plain correlation, so it is taken where
both |z| < 2. The estimate is the correlation of the bivariate normal that, truncated to that square, would show the
same value. Small real effects pass for noise in it; `gwasrep.stats.ldsc` tells the two apart.
"""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import ndtr

from gwasrep.stats.types import Floats, Ints

Estimator = Literal["given", "ld_scores", "small_z"]

SMALL_Z = 2.0
FEWEST_VARIANTS = 100  # with both z-scores small; with fewer the estimate is noise
RANGE_IN_SE = 2  # a correlation is taken to lie within this many standard errors of its estimate

_FEWEST_BLOCKS, _MOST_BLOCKS = 20, 200
_BLOCK_SIZE = 250  # the least number of variants in a jackknife block, where there are enough for that
_LARGEST = 0.9999  # correlation that is tried
_STEP = 1e-4  # of a numerical derivative
_gauss_legendre = cache(leggauss)
# Its nodes. Near a correlation of ±1 the integrand has a sharp edge, and needs more.
_FEW_NODES, _MANY_NODES = 64, 400
_FINE_FROM = 0.98


class Estimate(NamedTuple):
    """A correlation and its standard error. Both are NaN when it cannot be estimated."""

    correlation: float
    se: float


UNKNOWN = Estimate(np.nan, np.nan)


def small_z_estimate(a: Floats, b: Floats) -> Estimate:
    """Estimate the correlation from two studies' z-scores, aligned to one allele and NaN where unknown.

    The variants must be in genome order. The standard error comes from a jackknife over blocks of neighbours, which
    allows for LD, and is never taken as less than that of independent variants.
    """
    small_a, small_b = np.abs(a) < SMALL_Z, np.abs(b) < SMALL_Z
    inside = small_a & small_b
    x, y = a[inside].astype(float), b[inside].astype(float)
    if len(x) < FEWEST_VARIANTS or not (x.any() and y.any()):
        return UNKNOWN
    # Moments are about zero: the choice of effect allele is arbitrary, so null z-scores have no mean.
    x /= np.sqrt(x @ x)
    y /= np.sqrt(y @ y)
    observed = float(x @ y)
    limit_a, limit_b = SMALL_Z / _null_sd(a[small_a]), SMALL_Z / _null_sd(b[small_b])

    def truncated(rho: float) -> float:
        return _truncated_correlation(rho, limit_a, limit_b)

    rho = _root(lambda rho: truncated(rho) - observed, -_LARGEST, _LARGEST)

    # To first order, leaving out some variants lowers the observed correlation by the sum of their influences.
    influence = x * y - observed * (x * x + y * y) / 2
    by_block = np.add.reduceat(influence, block_starts(len(x)))
    variance = max(by_block @ by_block * len(by_block) / (len(by_block) - 1), influence @ influence)
    above = min(abs(rho) + _STEP, _LARGEST)
    slope = (truncated(above) - truncated(above - _STEP)) / _STEP
    return Estimate(rho, float(np.sqrt(variance)) / slope)


def correlation_range(correlation: float, se: float, estimator: Estimator) -> tuple[float, float]:
    """The range that the tests allow for: two standard errors each way, or NaN for an unknown correlation.

    The `small_z` estimate may be all polygenic signal, so its range is stretched to include 0.
    """
    if np.isnan(correlation):
        return np.nan, np.nan
    low, high = max(correlation - RANGE_IN_SE * se, -1.0), min(correlation + RANGE_IN_SE * se, 1.0)
    return (min(low, 0.0), max(high, 0.0)) if estimator == "small_z" else (low, high)


def block_starts(variants: int) -> Ints:
    """Where each block of a jackknife along the genome begins."""
    blocks = min(max(variants // _BLOCK_SIZE, _FEWEST_BLOCKS), _MOST_BLOCKS, variants)
    return np.arange(blocks) * variants // blocks


def nearest_correlation(matrix: Floats) -> Floats:
    """Pairwise estimates need not form a correlation matrix. Raise its eigenvalues above 0, so that they do."""
    values, vectors = np.linalg.eigh(matrix)
    lifted = (vectors * np.maximum(values, 1e-6)) @ vectors.T
    scale = np.sqrt(np.diag(lifted))
    return lifted / np.outer(scale, scale)


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function crosses 0, or the nearer end of the interval if it does not."""
    from scipy.optimize import brentq  # slow to import, and most jobs need only `correlation_range`

    if rising(low) >= 0:
        return low
    return high if rising(high) <= 0 else brentq(rising, low, high, xtol=1e-6)


def _density(x: Floats | float) -> Floats:
    return np.exp(-np.square(x) / 2) / np.sqrt(2 * np.pi)


def _null_sd(small: Floats) -> float:
    """The standard deviation of the null z-scores, which inflation or genomic control moves off 1."""
    observed = float(np.mean(np.square(small, dtype=float)))

    def excess(sigma: float) -> float:
        limit = SMALL_Z / sigma
        return float(sigma**2 * (1 - 2 * limit * _density(limit) / (2 * ndtr(limit) - 1))) - observed

    return _root(excess, 0.5, 2.0)


def _truncated_correlation(rho: float, limit_x: float, limit_y: float) -> float:
    """The correlation of a standard bivariate normal within |x| < limit_x, |y| < limit_y."""
    nodes, weights = _gauss_legendre(_FEW_NODES if abs(rho) < _FINE_FROM else _MANY_NODES)
    x = limit_x * nodes
    weight = weights * _density(x)
    mean, sd = rho * x, np.sqrt(1 - rho**2)  # of y, given x
    low, high = (-limit_y - mean) / sd, (limit_y - mean) / sd
    mass = ndtr(high) - ndtr(low)
    first = mean * mass + sd * (_density(low) - _density(high))
    second = (mean**2 + sd**2) * mass + sd * ((mean - limit_y) * _density(low) - (mean + limit_y) * _density(high))
    return float(weight @ (x * first) / np.sqrt((weight @ (x**2 * mass)) * (weight @ second)))
