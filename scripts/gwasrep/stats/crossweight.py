"""The test of loci: each study is tested with weights that come from the others.

The test is this project's own. docs/crossweight.md states it, in the symbols that are used here.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri

from gwasrep.stats.ordered import count_per_row
from gwasrep.stats.sides import SIDES, TWO_SIDED
from gwasrep.stats.types import SMALLEST_P, Bools, Correlations, Decision, ErrorControl, Floats, Ints, Places
from gwasrep.stats.windows import line_up, reduce_ranges


@dataclass(frozen=True)
class Scores:
    """All that the rule needs at any level. The arrays but `tested` cover the variants whose score is finite."""

    tested: Bools
    rows: Ints  # in ascending order of score
    score: Floats  # S
    loci: Ints  # L(S)
    multiplicity: float  # M

    def decide(self, control: ErrorControl) -> Decision:
        adjusted = self._adjusted(control.error)
        count = int(adjusted.searchsorted(control.alpha, side="right"))
        order = np.argsort(self.rows[:count])
        gamma, loci = (self.score[count - 1], self.loci[count - 1]) if count else (0, 0)
        expected_false = float(gamma * self.multiplicity)
        return Decision(self.rows[order], adjusted[order], expected_false=expected_false, loci=int(loci), scores=self)

    def every_adjusted(self, error: str) -> Floats:
        adjusted = np.where(self.tested, 1 if error == "fdr" else np.inf, np.nan)
        adjusted[self.rows] = self._adjusted(error)
        return adjusted

    def _adjusted(self, error: str) -> Floats:
        expected_false = self.score * self.multiplicity
        if error != "fdr":
            return expected_false
        return np.minimum(np.minimum.accumulate((expected_false / self.loci)[::-1])[::-1], 1)


def crossweight(
    p: Floats, r: int, z: Floats | None, direction: str, correlations: Correlations | None, places: Places | None
) -> Scores:
    n = p.shape[1]
    sides = SIDES[direction]
    correlations = correlations or Correlations.unknown(n)
    k = count_per_row(~np.isnan(p)) - r + 1
    rows, line, distance = line_up(places, np.flatnonzero(k > 0))
    m = len(rows)
    p = p[rows].astype(float)
    signs = np.zeros(p.shape) if z is None else np.sign(np.nan_to_num(z[rows])) * ~np.isnan(p)
    signed = (signs != 0) | ((p >= 0.5) & (signs != 0).any(axis=0))
    z = np.where(signed, -signs * ndtri(np.maximum(p, SMALLEST_P) / 2), np.nan)
    start, stop = line.searchsorted(line - distance), line.searchsorted(line + distance, side="right")
    ratios, terms = np.empty((2, len(sides), m, n))
    c, each = 36 / 37, 1 / (len(sides) * max(m, 1))
    for i in range(n):
        low, high = correlations.low[i], correlations.high[i]
        usable = (np.abs(low) < 0.99) & (np.abs(high) < 0.99) & (np.arange(n) != i)
        lower, w = (
            np.clip((z - rho * z[:, [i]]) / np.sqrt(1 - rho**2), -35, 35)
            for rho in (np.where(usable, end, np.nan) for end in (low, high))
        )
        if direction == "any":
            w = np.clip(0, np.minimum(lower, w), np.maximum(lower, w))
        informs = ~np.isnan(w)
        w = np.nan_to_num(w)
        log_e, a = np.empty((2, len(sides), m))
        for j, side in enumerate(sides):
            log_b = c * w**2 / 2 - np.log(37) / 2 + (np.log(2) + log_ndtr(side * c**0.5 * w) if side else 0)
            log_e[j] = np.log(25 * each) + (informs * (np.logaddexp(0, log_b) - np.log(2))).sum(axis=1)
            log_e[j, count_per_row(informs) < r - 1] = -np.inf
            a[j] = np.sort(informs / (1 + np.exp(-log_b)), axis=1)[:, n - r + 1]
        total = np.logaddexp(0, reduce_ranges(np.logaddexp, np.logaddexp.reduce(log_e), start, stop, -np.inf))
        weights = np.minimum(a * np.exp(log_e - total) + 2 * each, 1)
        for j, side in enumerate(sides):
            q = p[:, i]
            if side != TWO_SIDED:
                q = np.where(signed[:, i], np.where(side * z[:, i] > 0, q / 2, 1 - q / 2), np.nan)
            ratios[j, :, i] = np.where((p[:, i] <= 0.05) & (q < 0.5), q / weights[j], np.inf)
            terms[j, :, i] = 2 * weights[j] * (q >= 0.5)
    score = np.sort(ratios, axis=2)[:, :, r - 1].min(axis=0)
    multiplicity = (np.sort(terms, axis=2) * (np.arange(n)[::-1] < k[rows, None])).sum() + 2 * (n - r + 1)
    finite = np.flatnonzero(score < np.inf)
    order = np.argsort(score[finite])
    loci = _count_loci(score[finite], order, line[finite], distance)
    return Scores(k > 0, rows[finite[order]], score[finite[order]], loci, float(multiplicity))


def _count_loci(score: Floats, order: Ints, line: Ints, distance: int) -> Ints:
    """L at each of score[order]: the variants with a score up to that, less those with such a neighbour before them."""
    best_before = reduce_ranges(np.minimum, score, line.searchsorted(line - distance), np.arange(len(line)), np.inf)
    joins, ranked = np.sort(np.maximum(score, best_before)), score[order]
    return ranked.searchsorted(ranked, side="right") - joins.searchsorted(ranked, side="right")
