"""The weights ω with which `crossweight` tests one study, from the other studies' residuals.

Arrays hold variants along their last axis, in single precision. That makes exp and log several times faster, and moves
a weight by under 0.1%. The test is valid for any weights that depend on the residuals alone.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy.special import erfcx

from gwasrep.stats.sides import TWO_SIDED
from gwasrep.stats.types import Correlations, Floats
from gwasrep.stats.windows import Windows

PRIOR_VARIANCE = 36  # v, of an effect on the z scale
PRIOR_SIGNALS = 25  # E is the odds of a signal at a variant, if the genome holds this many
FLOOR = 2  # the weight that all variants share evenly
LARGEST_RHO = 0.99
LARGEST_RESIDUAL = 35

_TO_X = (PRIOR_VARIANCE / (1 + PRIOR_VARIANCE) / 2) ** 0.5  # x = w·√(c/2), so that B = exp(x²)/√(1 + v)
_B_AT_ZERO = (1 + PRIOR_VARIANCE) ** -0.5
_LARGEST_POWER = 30  # beyond this x², 1 + B equals B, so the rest of the power is added to the logarithm
_CHUNK = 1 << 16  # values in an array that stays in the processor's cache
_MOST_SWAPS = 60  # in `largest_first`; beyond this a full sort is faster


def study_weights(
    z: Floats, study: int, r: int, sides: Sequence[int], correlations: Correlations, windows: Windows
) -> Floats:
    """ω, sides × variants. `z` is studies × variants in genome order, and NaN without a sign."""
    shape = len(sides), z.shape[1]
    each = 1 / max(shape[0] * shape[1], 1)
    low, high = correlations.low[study], correlations.high[study]
    others = np.flatnonzero((np.abs(low) < LARGEST_RHO) & (np.abs(high) < LARGEST_RHO) & (np.arange(len(z)) != study))
    if len(others) < r - 1:
        return np.full(shape, min(FLOOR * each, 1), dtype=np.float32)
    log_e, a = np.empty((2, *shape), dtype=np.float32)
    for chunk in chunks(shape[1], len(others)):
        theirs, own = z[others, chunk], z[study, chunk]
        x = _scaled_residuals(theirs, own, high[others])
        if TWO_SIDED in sides and (low[others] != high[others]).any():
            x = _size_nearer_zero(x, _scaled_residuals(theirs, own, low[others]))
        _combine_bayes_factors(x, r, sides, log_e[:, chunk], a[:, chunk])
    log_e += float(np.log(PRIOR_SIGNALS * each))
    weights = windows.shares(log_e)
    weights *= a
    weights += FLOOR * each
    return weights.clip(0, 1, out=weights)


def chunks(variants: int, rows: int) -> Iterator[slice]:
    """Stretches of variants that are quick to work on in an array with so many rows."""
    size = max(_CHUNK // rows, 1)
    return (slice(start, start + size) for start in range(0, variants, size))


def largest_first(values: Floats, count: int) -> Floats:
    """Reorder each column so that it starts with its `count` largest values, descending. Overwrites `values`."""
    if count * len(values) > _MOST_SWAPS:
        return np.sort(values, axis=0)[::-1]
    for first in range(count):
        for other in values[first + 1 :]:
            larger = np.maximum(values[first], other)
            np.minimum(values[first], other, out=other)
            values[first] = larger
    return values


def _scaled_residuals(theirs: Floats, own: Floats, rho: Floats) -> Floats:
    x = rho.astype(np.float32)[:, None] * own
    np.subtract(theirs, x, out=x)
    x *= (_TO_X / np.sqrt(1 - rho**2)).astype(np.float32)[:, None]
    return x


def _size_nearer_zero(one: Floats, other: Floats) -> Floats:
    """The smaller size of the two, or 0 where their signs differ."""
    return np.maximum(np.minimum(one, other), -np.maximum(one, other)).clip(0, np.inf)


def _combine_bayes_factors(x: Floats, r: int, sides: Sequence[int], log_e: Floats, a: Floats) -> None:
    """Fill in the logarithm of the product of (1 + B)/2, and a. `x` is NaN where a study does not inform."""
    informs = x == x
    complete = informs.all()
    size = np.fmin(np.abs(x), np.float32(LARGEST_RESIDUAL * _TO_X))  # also replaces NaN
    excess = size * size
    power = excess.clip(0, _LARGEST_POWER)
    excess -= power
    two_sided = np.exp(power, out=power)
    two_sided *= _B_AT_ZERO
    if not complete:
        two_sided *= informs
        excess *= informs
    if TWO_SIDED not in sides:  # 2·Φ·B is `opposed` on the side that the residual points away from
        opposed = _erfcx(size)
        opposed *= _B_AT_ZERO if complete else informs * np.float32(_B_AT_ZERO)
        gain = 2 * (two_sided - opposed)
    count = len(x) if complete else informs.sum(axis=0, dtype=np.float32)
    for place, side in enumerate(sides):
        if side == TWO_SIDED:
            b, logs = two_sided, excess
        else:
            agrees = (x > 0 if side > 0 else x < 0).astype(np.float32)
            b, logs = gain * agrees + opposed, excess * agrees
        logs += np.log(1 + b)
        log_e[place] = logs.sum(axis=0) - count * np.float32(np.log(2))
        deciding = b.max(axis=0) if r == 2 else largest_first(b, r - 1)[r - 2]
        a[place] = deciding / (1 + deciding)
    if not complete:
        log_e[:, count < r - 1] = -np.inf


def _erfcx(x: Floats) -> Floats:
    """exp(x²)·erfc(x) for x ≥ 0, to six digits. SciPy's would take as long as all the rest of the test."""
    t = 2 / (2 + x)
    highest, *rest = _erfcx_coefficients()
    total = highest * t
    for coefficient in rest:
        total += coefficient
        total *= t
    return total


@cache
def _erfcx_coefficients() -> list[float]:
    """Of erfcx(x)/t as a polynomial in t = 2/(2 + x), from the highest power down."""
    fitted = Chebyshev.interpolate(lambda t: erfcx(2 / t - 2) / t, 8, domain=[0, 1])
    return list(map(float, fitted.convert(kind=Polynomial).coef[::-1]))
