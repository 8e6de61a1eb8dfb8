"""`gwasrep.replicate`."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from gwasrep.api.arguments import (
    correlation_ranges,
    effect_signs,
    probabilities,
    row_labels,
    tuning_grid,
    variant_places,
)
from gwasrep.errors import InputError, suggest
from gwasrep.stats.direction import every_adjusted, run_methods
from gwasrep.stats.methods import DIRECTIONS, ERRORS, LOCUS_TEST, METHODS, OVERLAP_TEST, label, why_unsuitable
from gwasrep.stats.types import PAPER_KAPPAS, TAUS, Bools, Correlations, ErrorControl, Floats, Places

Tuned = float | tuple[float, ...] | None


class Replication:
    """The result of `replicate`.

    Attributes
    ----------
    rejected : ndarray of bool
        Whether each variant replicates, in input order.
    adjusted : ndarray of float
        To compare with alpha; for the e-value methods, 1 / adjusted e-value. NaN for a variant that
        was not tested, and throughout for ParFilter. Those of adafilter_overlap may be up to 10% high, and
        are at most alpha exactly where `rejected` is true. Computed on first use.
    kappa, tau : float, pair of floats or None
        The value in use, for the methods that have one. With ``direction="same"`` there is one for positive
        and one for negative effects.
    """

    def __init__(
        self,
        p: Floats,
        r: int,
        method: str,
        control: ErrorControl,
        signs: Floats | None,
        direction: str,
        correlations: Correlations | None,
        places: Places | None = None,
    ) -> None:
        self._p, self._r, self._method, self._control = p, r, method, control
        self._signs, self._direction, self._correlations = signs, direction, correlations
        self._sides = run_methods(
            p, r, [method], control, signs, direction=direction, correlations=correlations, places=places, adjust=False
        )[method]
        self.rejected: Bools = np.zeros(len(p), dtype=bool)
        for decision in self._sides:
            self.rejected[decision.rows] = True
        self.kappa = _tuned([decision.kappa for decision in self._sides])
        self.tau = _tuned([decision.tau for decision in self._sides])

    @cached_property
    def adjusted(self) -> Floats:
        return every_adjusted(
            self._p, self._r, self._method, self._control, self._sides, self._signs,
            direction=self._direction, correlations=self._correlations,
        )  # fmt: skip

    def __repr__(self) -> str:
        name = label(self._method, self._control.error)
        loci = self._sides[0].loci
        in_loci = "" if loci is None else f", in {loci} {'locus' if loci == 1 else 'loci'}"
        return f"<{name}: {self.rejected.sum()} of {len(self.rejected)} replicate at r = {self._r}{in_loci}>"


def _tuned(by_side: list[float | None]) -> Tuned:
    values = tuple(value for value in by_side if value is not None)
    return values if len(values) > 1 else by_side[0]


def replicate(
    p: ArrayLike,
    r: int,
    method: str = "efilter_b",
    alpha: float = 0.01,
    error: str = "fdr",
    kappa: float | Sequence[float] | None = None,
    *,
    tau: float | Sequence[float] | None = None,
    correlation: ArrayLike | None = None,
    signs: ArrayLike | None = None,
    direction: str = "any",
    chrom: ArrayLike | None = None,
    pos: ArrayLike | None = None,
    locus_distance: int = 500_000,
) -> Replication:
    """Test, for each variant, the null that fewer than `r` studies have an effect.

    Parameters
    ----------
    p : array or DataFrame, variants × studies
        Two-sided p-values, with NaN for missing. A variant with fewer than `r` values is not tested.
    r : int
        From 2 to the number of studies.
    method : str
        crossweight, adafilter_overlap, efilter_b, efilter_c, adafilter, adafilter_inflated, epch, bonferroni,
        simes, fisher, cauchy, cofilter, cofilter_adaptive or parfilter.
    alpha : float
        Between 0 and 1; for PFER, any positive number.
    error : {"fdr", "fwer", "pfer"}
        The false discovery rate, the chance of any false discovery, or the expected number of them.
    kappa : float or sequence, optional
        For the e-value methods: one value, or a grid to tune over. Default: 0.01 … 0.09, 0.1 … 0.9.
    tau : float or sequence, optional
        The same for CoFilter's threshold. Default: 50 even steps from 0.01 to 1.
    correlation : array or DataFrame, studies × studies, or a pair (low, high) of those, optional
        For crossweight and adafilter_overlap: the correlation of each pair of studies' z-scores at null variants,
        or the range in which it lies. NaN is unknown, and the diagonal is ignored. Give an estimate as a range of
        two standard errors each way. For two studies it may be a number, or a pair (low, high) of numbers.
    signs : array or DataFrame, like `p`, optional
        Effects, such as z-scores or betas, for one allele in all studies. Only the sign is used, and 0 or
        NaN is unknown. Convert odds ratios to their logarithms first.
    direction : {"any", "same"}
        With "same", `r` studies must have an effect of the same sign. That needs `signs`.
    chrom, pos : 1-d arrays or Series, optional
        For crossweight: each variant's chromosome, as any label, and its position. The rows need not be sorted.
        A variant with either missing is its own locus, and so is every row without `pos`.
    locus_distance : int
        For crossweight: discoveries at most this many base pairs apart are one locus.

    Returns
    -------
    Replication
        With the attributes `rejected`, `adjusted`, `kappa` and `tau`.

    Raises
    ------
    InputError
        If an argument has the wrong shape or range, or the method does not offer the error rate.

    Warns
    -----
    UserWarning
        If adafilter_overlap has no `correlation`. It then finds only what bonferroni finds. If crossweight
        has no `correlation` or no `signs`, without which no study can weight another. If another method is given
        `pos`, which it does not use. If a study's many signs are all positive, as they would be for odds ratios.

    Notes
    -----
    AdaFilter [1]_ assumes independent studies. e-Filter [2]_ allows for some overlap, but with a tuned κ it can
    exceed alpha from a correlation of about 0.4 when there is little to find. adafilter_overlap and crossweight use
    the measured correlations; they are this package's own tests, and have not been peer reviewed.

    Only crossweight controls the error rate among loci, and it needs `chrom` and `pos` for that. Give it every
    variant, and not only the strong ones. The other methods control the rate among variants.

    Where `p` is a DataFrame, `signs`, `correlation`, `chrom` and `pos` are matched to it by their pandas labels. Plain
    arrays, and arguments with no label in common, are matched by position.

    References
    ----------
    .. [1] Wang, Gui, Su, Sabatti and Owen (2022). Detecting multiple replicating signals using adaptive
           filtering procedures. The Annals of Statistics 50, 1890–1909.
    .. [2] Dey, Banerjee, Bhuyan and Majumdar (2025). arXiv:2511.04130.

    Examples
    --------
    >>> p = [[1e-9, 1e-8, 0.3], [1e-9, 0.4, 0.7], [1e-7, 1e-8, 0.9]]
    >>> replicate(p, r=2).rejected.tolist()
    [True, False, True]

    The first two studies share participants, and the third variant's effects point opposite ways:

    >>> overlap = [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 1]]
    >>> signs = [[1, 1, 1], [-1, 1, 1], [1, -1, 1]]
    >>> replicate(p, 2, "adafilter_overlap", correlation=overlap, signs=signs, direction="same").rejected.tolist()
    [True, False, False]

    Two simulated studies that overlap, with ten loci of five variants in both, and one locus in the first alone:

    >>> from scipy import stats
    >>> z = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.3], [0.3, 1]], 5000)
    >>> pos = 10_000 * np.arange(5000)
    >>> z[np.arange(5000) % 500 < 5] += 8
    >>> z[250:255, 0] += 12
    >>> p = 2 * stats.norm.sf(abs(z))
    >>> result = replicate(p, 2, "crossweight", correlation=(0.25, 0.35), signs=z, chrom=np.ones(5000), pos=pos)
    >>> np.unique(pos[result.rejected] // 1_000_000).tolist()
    [0, 5, 10, 15, 20, 25, 30, 35, 40, 45]
    """
    for name, value, choices in (
        ("method", method, METHODS),
        ("error", error, ERRORS),
        ("direction", direction, DIRECTIONS),
    ):
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"Unknown {name} {value!r}. {suggest(value, choices)}")
    matrix, complete = probabilities(p, "p")
    if matrix.ndim != 2 or matrix.shape[1] < 2:
        raise InputError(f"p must be variants × studies, with two or more studies; its shape is {matrix.shape}.")
    if not isinstance(r, Integral) or not 2 <= r <= matrix.shape[1]:
        raise InputError(f"r must be a whole number from 2 to {matrix.shape[1]} (the number of studies), not {r!r}.")
    if not isinstance(alpha, Real) or not 0 < float(alpha) < (np.inf if error == "pfer" else 1):
        allowed = "above 0" if error == "pfer" else "between 0 and 1"
        raise InputError(f"alpha must be a number {allowed} for {error}, not {alpha!r}.")
    if reason := why_unsuitable(method, error, missing=not complete):
        raise InputError(reason)
    kappas = PAPER_KAPPAS if kappa is None else tuning_grid(kappa, "kappa", one_allowed=False)
    taus = TAUS if tau is None else tuning_grid(tau, "tau", one_allowed=True)
    if direction == "same" and signs is None:
        raise InputError('direction="same" needs signs. Pass the z-scores or betas as signs=, or use direction="any".')
    directions = None if signs is None else effect_signs(signs, p, matrix.shape)
    correlations = None if correlation is None else correlation_ranges(correlation, p, matrix.shape[1])
    places = variant_places(chrom, pos, locus_distance, row_labels(p, signs, chrom), len(matrix))
    if caution := _caution(method, correlations is not None, directions is not None, places is not None):
        warnings.warn(caution, stacklevel=2)
    control = ErrorControl(float(alpha), error, kappas, taus)
    return Replication(matrix, int(r), method, control, directions, direction, correlations, places)


def _caution(method: str, has_correlation: bool, has_signs: bool, has_places: bool) -> str | None:
    """Why the result is less than the caller may expect, if it is."""
    if method != LOCUS_TEST and has_places:
        return (
            f"{method} does not use chrom and pos: it controls errors among variants, and not among loci. "
            f'Use method="{LOCUS_TEST}" for loci.'
        )
    if method == OVERLAP_TEST and not has_correlation:
        return (
            f"{method} was given no correlation, so every overlap is unknown and it finds only what bonferroni finds. "
            "Pass correlation=, with 0 for studies that share no one."
        )
    if method == LOCUS_TEST and not (has_correlation and has_signs):
        return (
            f"{method} was given no {'signs' if has_correlation else 'correlation'}, so no study can weight another "
            "and it finds little. Pass both signs= and correlation=, with 0 for studies that share no one."
        )
    return None
