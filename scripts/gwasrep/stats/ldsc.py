"""The intercepts of LD score regression (Bulik-Sullivan et al. 2015, Nat Genet 47:291 and 47:1236).

Real effects add to z² and to z_a·z_b in proportion to a variant's LD score. Confounding and shared participants add
the same amount at every variant. So the intercept of a regression on the LD score measures those two alone.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gwasrep.stats.overlap import UNKNOWN, Estimate, block_starts
from gwasrep.stats.types import Bools, Floats

# An outlier has z² over 80 times the study's mean, or over N/1000 where that is larger. LDSC's own cuts, at 30 or at a
# plain 80, reach into the bulk of a well-powered study. That bends the line, and invents inflation and overlap.
_OUTLIER_TIMES_MEAN, _OUTLIER_CHI2_PER_PARTICIPANT = 80.0, 0.001
FEWEST_VARIANTS = 2000  # with fewer, the blocks of the jackknife are no longer than the reach of LD
_FEWEST_BLOCKS = 10  # that hold some of the regression's variants
_ITERATIONS = 3
_SMALLEST_VARIANCE = 0.1  # keeps the weights finite where a poor fit takes z² to 0 or below


class Line(NamedTuple):
    intercept: float
    slope: float
    left_out: Floats  # the intercept with each block of variants left out in turn

    @property
    def intercept_se(self) -> float:
        return _jackknife_se(self.left_out)


@dataclass(frozen=True)
class StudyFit:
    """One study's regression of z² on the LD score."""

    line: Line
    usable: Bools  # the variants that it was fitted on
    root_size: Floats | float  # the square root of each variant's N over the study's mean N
    variance: Floats  # the fitted z² of each variant
    mean_chi2: float


def fit_study(chi2: Floats, ld_score: Floats, n: Floats | None = None) -> StudyFit | None:
    """Regress z² (NaN where missing) on the LD score. The variants must be in genome order.

    Real effects also grow with a variant's sample size `n`, where it is known. None if no line can be fitted.
    """
    largest_n = 0.0 if n is None else float(np.max(n, where=np.isfinite(n), initial=0))
    known = np.isfinite(chi2)
    mean = chi2.sum(where=known) / max(known.sum(), 1)
    usable = chi2 < max(_OUTLIER_TIMES_MEAN * max(mean, 1), _OUTLIER_CHI2_PER_PARTICIPANT * largest_n)
    if not _enough(usable):
        return None
    size = _relative_size(n)
    x, y = size * ld_score, np.where(usable, chi2, 0)
    share = usable / np.maximum(ld_score, 1)  # variants in LD repeat each other, and so count for less
    mean = float(y.sum() / usable.sum())
    variance = 1 + max(mean - 1, 0) * np.maximum(x, 0) / max(x.mean(), 1)
    for _ in range(_ITERATIONS):
        line = _weighted_line(x, y, share / variance**2)
        if line is None:
            return None
        variance = max(line.intercept, _SMALLEST_VARIANCE) + max(line.slope, 0) * np.maximum(x, 0)
    assert line is not None
    return StudyFit(line, usable, np.sqrt(size), variance, mean) if line.left_out.min() > 0 else None


def fit_pair(product: Floats, ld_score: Floats, a: StudyFit, b: StudyFit) -> Line | None:
    """Regress z_a·z_b (NaN where a sign is unknown) on the LD score. None if no line can be fitted."""
    usable = a.usable & b.usable & ~np.isnan(product)
    if not _enough(usable):
        return None
    x, y = a.root_size * b.root_size * ld_score, np.where(usable, product, 0)
    share, variances = usable / np.maximum(ld_score, 1), a.variance * b.variance
    fitted: Floats | float = 0.0
    for _ in range(_ITERATIONS):
        line = _weighted_line(x, y, share / (variances + fitted**2))
        if line is None:
            return None
        fitted = line.intercept + line.slope * x
    return line


def ld_score_estimate(product: Floats, ld_score: Floats, a: StudyFit, b: StudyFit) -> Estimate:
    """The correlation of null z-scores: the cross intercept over the root of the two studies' own intercepts."""
    cross = fit_pair(product, ld_score, a, b)
    if cross is None:
        return UNKNOWN
    correlation = cross.intercept / np.sqrt(a.line.intercept * b.line.intercept)
    left_out = cross.left_out / np.sqrt(a.line.left_out * b.line.left_out)
    return Estimate(float(np.clip(correlation, -1, 1)), _jackknife_se(left_out))


def _enough(usable: Bools) -> bool:
    if np.count_nonzero(usable) < FEWEST_VARIANTS:
        return False
    return int(np.logical_or.reduceat(usable, block_starts(len(usable))).sum()) >= _FEWEST_BLOCKS


def _relative_size(n: Floats | None) -> Floats | float:
    """Each variant's N over the mean, and 1 where it is unknown."""
    if n is None or not (known := np.isfinite(n) & (n > 0)).any():
        return 1.0
    return np.where(known, n / n[known].mean(dtype=float), 1.0)


def _weighted_line(x: Floats, y: Floats, weight: Floats) -> Line | None:
    """Weighted least squares, from sums by block. None if x does not vary."""
    weighted_x = weight * x
    terms = (weight, weighted_x, weighted_x * x, weight * y, weighted_x * y)
    starts = block_starts(len(x))
    by_block = np.array([np.add.reduceat(term, starts) for term in terms])
    whole = by_block.sum(axis=1, keepdims=True)
    w, wx, wxx, wy, wxy = np.hstack([whole, whole - by_block])  # all the blocks, and then all but each one
    determinant = w * wxx - wx**2
    if (determinant <= 1e-9 * w * wxx).any():
        return None
    slope = (w * wxy - wx * wy) / determinant
    intercept = (wy - slope * wx) / w
    return Line(float(intercept[0]), float(slope[0]), intercept[1:])


def _jackknife_se(left_out: Floats) -> float:
    return float(np.sqrt((len(left_out) - 1) * left_out.var()))
