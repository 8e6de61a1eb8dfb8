"""Each variant's p-values in order, and the partial conjunction p-values built on them."""

from functools import cached_property

import numpy as np

from gwasrep.stats.types import Floats, Ints

_TINY = 1e-300


class Ordered:
    """One sort of a variants × studies matrix, shared by every method, error rate and κ.

    A variant with fewer than `r` values is left out and does not count in `m`. With `screen`, a
    variant whose P(r−1) exceeds it counts in `m` but is not sorted: at an error level up to `screen`,
    a method that allows screening can neither reject it nor count it in a filter.
    """

    def __init__(self, p: Floats, r: int, screen: float = np.inf, complete: bool | None = None) -> None:
        self.r = r
        self.complete = not np.isnan(p).any() if complete is None else complete
        keep = None if self.complete else _count(~np.isnan(p)) >= r
        self.m = len(p) if keep is None else int(keep.sum())
        if screen < 1:
            small = _count(p <= screen) >= r - 1
            keep = small if keep is None else keep & small
        self.rows: Ints = np.arange(len(p)) if keep is None else np.flatnonzero(keep)
        self.p = p if keep is None else p[self.rows]
        ascending = np.sort(self.p, axis=1)  # NaN sorts last
        self.before: Floats = ascending[:, r - 2].copy()  # P(r−1)
        self.tail: Floats = ascending[:, r - 1 :].T.copy()  # P(r) … P(n), one row each
        self.k: Ints = (
            np.full(len(self.rows), len(self.tail)) if self.complete else _count(~np.isnan(self.tail.T))
        )

    def _total(self, terms: Floats) -> Floats:
        return terms.sum(axis=0) if self.complete else np.nansum(terms, axis=0)

    @cached_property
    def bonferroni(self) -> Floats:
        return np.minimum(self.k * self.tail[0], 1)

    @cached_property
    def simes(self) -> Floats:
        ranks = np.arange(1, len(self.tail) + 1)[:, None]
        return np.fmin.reduce(self.k * self.tail / ranks, axis=0)

    @cached_property
    def fisher(self) -> Floats:
        return fisher_tail(-self._total(np.log(np.maximum(self.tail, _TINY))), self.k)

    @cached_property
    def cauchy(self) -> Floats:
        # cot(πP) equals tan((½ − P)π), and keeps its precision however small P is.
        mean = self._total(1 / np.tan(np.pi * np.maximum(self.tail, _TINY))) / self.k
        # The result is never under P(r), but rounding could put it there, ahead of its own filter.
        return np.maximum(np.arctan2(1, mean) / np.pi, self.tail[0])


def fisher_tail(x: Floats, k: Ints | int) -> Floats:
    """Pr(χ² with 2k degrees of freedom ≥ 2x), as a Poisson sum: several times faster than SciPy's."""
    term = np.exp(-x)
    total = term.copy()
    for i in range(1, int(np.max(k, initial=1))):
        term *= x / i
        total += term * (i < k)
    return np.minimum(total, 1)


def _count(flags: np.ndarray) -> Ints:
    """True values per row. Adding columns beats a sum along a short axis by far."""
    total = np.zeros(len(flags), dtype=np.int16)
    for column in flags.T:
        total += column
    return total
