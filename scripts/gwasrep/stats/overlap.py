"""The correlation of two studies' null z-scores, which is what shared participants produce.

Signal would swamp a plain correlation, so it is taken where both |z| < 2. The estimate is the
correlation of the bivariate normal that, cut to that square, would show the same value.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from gwasrep.stats.types import Floats

LIMIT = 2.0
FEWEST = 100  # variants inside the square; with fewer the estimate is noise
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(400)


def null_correlation(a: Floats, b: Floats) -> float:
    """NaN when too few variants have both z-scores inside the square."""
    inside = (np.abs(a) < LIMIT) & (np.abs(b) < LIMIT)
    if inside.sum() < FEWEST or not (a[inside].any() and b[inside].any()):
        return np.nan
    x, y = a[inside].astype(float), b[inside].astype(float)
    # Moments are about zero: the choice of effect allele is arbitrary, so null z-scores have no mean.
    seen = x @ y / np.sqrt((x @ x) * (y @ y))
    half_a, half_b = LIMIT / _spread(a), LIMIT / _spread(b)
    return _solve(lambda rho: _cut_correlation(rho, half_a, half_b) - seen, -0.9999, 0.9999)


def nearest_correlation(matrix: Floats) -> Floats:
    """Pairwise estimates need not fit together. Lift the eigenvalues until they do."""
    values, vectors = np.linalg.eigh(matrix)
    lifted = (vectors * np.maximum(values, 1e-6)) @ vectors.T
    scale = np.sqrt(np.diag(lifted))
    return lifted / np.outer(scale, scale)


def _solve(rising: Callable[[float], float], low: float, high: float) -> float:
    if rising(low) >= 0:
        return low
    return high if rising(high) <= 0 else brentq(rising, low, high, xtol=1e-6)


def _density(x: Floats | float) -> Floats:
    return np.exp(-np.square(x) / 2) / np.sqrt(2 * np.pi)


def _spread(z: Floats) -> float:
    """The standard deviation of the null z-scores, which inflation or genomic control moves off 1."""
    seen = float(np.mean(np.square(z[np.abs(z) < LIMIT], dtype=float)))

    def excess(sigma: float) -> float:
        half = LIMIT / sigma
        return float(sigma**2 * (1 - 2 * half * _density(half) / (2 * ndtr(half) - 1))) - seen

    return _solve(excess, 0.5, 2.0)


def _cut_correlation(rho: float, half_x: float, half_y: float) -> float:
    """The correlation of a standard bivariate normal within |x| < half_x, |y| < half_y."""
    x = half_x * _NODES
    weight = _WEIGHTS * _density(x)
    mean, sd = rho * x, np.sqrt(1 - rho**2)
    low, high = (-half_y - mean) / sd, (half_y - mean) / sd
    mass = ndtr(high) - ndtr(low)
    first = mean * mass + sd * (_density(low) - _density(high))
    second = (mean**2 + sd**2) * mass + sd * ((mean - half_y) * _density(low) - (mean + half_y) * _density(high))
    return float(weight @ (x * first) / np.sqrt((weight @ (x**2 * mass)) * (weight @ second)))
