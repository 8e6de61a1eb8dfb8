"""`gwasrep.cfdr`."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from gwasrep.api.arguments import by_label, effect_signs, probabilities, row_labels
from gwasrep.errors import InputError
from gwasrep.stats.types import Floats


def cfdr(
    p: ArrayLike,
    q: ArrayLike,
    blocks: ArrayLike,
    adjusted: bool = True,
    *,
    correlation: float | None = None,
    signs: ArrayLike | None = None,
) -> Floats:
    """Rank one study's variants with help from another, by the v-values of the conditional FDR.

    Parameters
    ----------
    p, q : 1-d arrays or Series
        Two-sided p-values of the principal study and of the conditional one. None may be missing.
    blocks : 1-d array or Series
        A label for each variant, such as its chromosome. A variant is ranked by the other blocks alone.
    adjusted : bool
        Whether to multiply by the estimate of Pr(null | q).
    correlation : float, optional
        The correlation of the two studies' z-scores at null variants, as from shared controls. Without it, the
        studies must be independent.
    signs : array or DataFrame, variants × 2, optional
        Effects in the principal and the conditional study, for one allele. Only the sign is used, and 0 or NaN is
        unknown. A `correlation` other than 0 needs them.

    Returns
    -------
    ndarray of float
        A v-value for each variant, in the order of `p`. Benjamini–Hochberg on them controls the FDR.

    Raises
    ------
    InputError
        If an argument has the wrong shape or range, or there are fewer than two blocks.

    Notes
    -----
    The method is that of Liley and Wallace [1]_. With a `correlation` ρ, the conditional z-score is first replaced by
    (z_q − ρ·z_p)/√(1 − ρ²), which is this package's own adjustment and not theirs. A variant with an unknown sign then
    keeps its p. ρ must be right: its standard error should be under 0.1·√(1 − ρ²), and it should come from the
    numbers of shared participants or from LD score regression. A plain correlation of z-scores is too high.

    pandas arguments with the same row labels are matched by label, to the first of them. Plain arrays, and arguments
    with no label in common, are matched by position.

    References
    ----------
    .. [1] Liley and Wallace (2021). Accurate error control in high-dimensional association testing using
           conditional false discovery rates. Biometrical Journal 63(5).

    Examples
    --------
    Two simulated studies with shared controls, in which the first 100 variants have an effect:

    >>> from scipy import stats
    >>> z = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.4], [0.4, 1]], 5000)
    >>> z[:100] += [3, 5]
    >>> p, q = 2 * stats.norm.sf(abs(z.T))
    >>> v = cfdr(p, q, np.arange(5000) % 2, correlation=0.4, signs=z)
    >>> with_help, alone = ((stats.false_discovery_control(x)[:100] <= 0.05).sum() for x in (v, p))
    >>> bool(with_help > 1.5 * alone)
    True
    """
    import pandas as pd

    from gwasrep.stats.cfdr import condition, residual_p

    (principal, p_complete), (conditional, q_complete) = probabilities(p, "p"), probabilities(q, "q")
    labels = np.asarray(blocks)
    if principal.ndim != 1 or not principal.shape == conditional.shape == labels.shape:
        shapes = f"{principal.shape}, {conditional.shape} and {labels.shape}"
        raise InputError(f"p, q and blocks must be 1-d and of one length; their shapes are {shapes}.")
    rows = row_labels(p, q, blocks, signs)
    conditional = by_label(conditional, q, rows, "q")
    codes, distinct = pd.factorize(by_label(labels, blocks, rows, "blocks"))
    if not (p_complete and q_complete) or (codes < 0).any():
        raise InputError("p, q and blocks cannot have missing values. Drop those variants first.")
    if len(distinct) < 2:
        raise InputError("blocks must hold two or more labels, as each block is ranked by the others.")
    if correlation is not None and not (isinstance(correlation, Real) and -1 < float(correlation) < 1):
        raise InputError(f"correlation must be one number between −1 and 1, not {correlation!r}.")
    if signs is not None:
        if np.shape(signs) != (len(principal), 2):
            raise InputError(f"signs must be variants × 2, {(len(principal), 2)}, but its shape is {np.shape(signs)}.")
        directions = by_label(effect_signs(signs, principal, np.shape(signs)), signs, rows, "signs")
        conditional = residual_p(principal, conditional, directions, float(correlation or 0))
    elif correlation:
        raise InputError("A correlation needs signs. Pass both studies' z-scores or betas as signs=, variants × 2.")
    return condition(principal, conditional, codes, adjusted)
