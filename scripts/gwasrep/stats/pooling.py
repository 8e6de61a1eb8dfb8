"""Pool the effects of studies that share participants, by generalised least squares (Lin and Sullivan 2009).

With C the covariance of the estimates b, the pooled effect is 1ᵀC⁻¹b / 1ᵀC⁻¹1, its variance is 1 / 1ᵀC⁻¹1, and
Cochran's Q is the squared length, by C⁻¹, of b less that effect. Without overlap these are the inverse-variance ones.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from gwasrep.stats.types import Bools, Floats, Ints

# The share of a study's noise that the more precise studies must leave unexplained: for a pair, |ρ| up to 0.95.
# Below it, a small error in the correlations would decide the weights.
LEAST_OWN_NOISE = 0.0975 - 1e-9


class Pooled(NamedTuple):
    """A value for each variant. Heterogeneity needs two studies, and is NaN with one."""

    beta: Floats
    se: Floats
    heterogeneity_p: Floats
    i2: Floats  # from 0 to 1
    used: Bools  # variants × studies; none where an unknown correlation stood in the way


def has_effect(beta: Floats, se: Floats) -> Bools:
    return np.isfinite(beta) & np.isfinite(se) & (se > 0)


def pool(beta: Floats, se: Floats, correlation: Floats) -> Pooled:
    """`beta` and `se` are variants × studies, and `correlation` is that of the studies' noise. NaN is unknown.

    Each variant is pooled over the studies that have its effect, and is NaN if the correlation of two of those is
    unknown. A study that nearly repeats more precise ones is left out.
    """
    effect, error, q = np.full((3, len(beta)), np.nan)
    used = np.zeros(beta.shape, dtype=bool)
    patterns, pattern_of, sizes = np.unique(has_effect(beta, se), axis=0, return_inverse=True, return_counts=True)
    for pattern, rows in zip(patterns, np.split(np.argsort(pattern_of), sizes.cumsum())[:-1], strict=True):
        studies: Ints = np.flatnonzero(pattern)
        if not len(studies) or np.isnan(correlation[np.ix_(studies, studies)]).any():
            continue
        studies = _distinct(studies[np.argsort(np.median(se[np.ix_(rows, studies)], axis=0))], correlation)
        cells = np.ix_(rows, studies)
        # After this change of variables the estimates are independent, and the fit is an ordinary regression.
        whiten = np.linalg.inv(np.linalg.cholesky(correlation[np.ix_(studies, studies)])).T
        x, y = (1 / se[cells]) @ whiten, (beta[cells] / se[cells]) @ whiten
        information = (x * x).sum(axis=1)
        effect[rows], error[rows] = (x * y).sum(axis=1) / information, information**-0.5
        q[rows] = np.square(y - effect[rows, None] * x).sum(axis=1)
        used[cells] = True
    freedom = used.sum(axis=1) - 1.0
    freedom[freedom < 1] = np.nan
    return Pooled(effect, error, chdtrc(freedom, q), 1 - freedom / np.maximum(q, freedom), used)


def _distinct(studies: Ints, correlation: Floats) -> Ints:
    """The studies in turn, without any whose noise is nearly all that of the ones kept before it."""
    left = correlation[np.ix_(studies, studies)]
    kept = []
    for place, study in enumerate(studies.tolist()):
        if left[place, place] >= LEAST_OWN_NOISE:
            kept.append(study)
            left = left - np.outer(left[place], left[place]) / left[place, place]
    return np.array(kept)
