"""The test of loci: each study is tested with weights that come from the others.

The test is this project's own. docs/crossweight.md states it, in the symbols that are used here.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from gwasrep.stats.ordered import count_per_row
from gwasrep.stats.sides import SIDES, TWO_SIDED
from gwasrep.stats.types import SMALLEST_P, Bools, Correlations, Decision, ErrorControl, Floats, Ints, Places
from gwasrep.stats.weights import chunks, largest_first, study_weights
from gwasrep.stats.windows import Windows, line_up, reduce_ranges

LARGEST_P = 0.05  # a study with a larger two-sided p never passes, whatever its weight
_ABSENT = -4  # stands for the negated term of a study with no p; real ones are at least −2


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
    """Score every variant. `p` and `z` are variants × studies, and only the signs of `z` are used."""
    n, sides = p.shape[1], SIDES[direction]
    tested = count_per_row(~np.isnan(p)) >= r
    rows, line, distance = line_up(places, np.flatnonzero(tested))
    studies = _Studies(p, z, rows)
    windows = Windows(line, distance)
    weights = np.empty((n, len(sides), len(rows)), dtype=np.float32)
    for study in range(n):
        weights[study] = study_weights(studies.z, study, r, sides, correlations or Correlations.unknown(n), windows)
    multiplicity = sum(_sum_of_terms(studies, weights[:, place], r, side) for place, side in enumerate(sides))

    hopeful = np.flatnonzero(studies.small_p >= r)
    their_p, their_z = p[rows[hopeful]].T.astype(float), studies.z[:, hopeful]
    score = np.minimum.reduce(
        [_rth_ratio(their_p, their_z, weights[:, place, hopeful], r, side) for place, side in enumerate(sides)]
    )
    finite, score = hopeful[score < np.inf], score[score < np.inf]
    order = np.argsort(score)
    loci = _count_loci(score, order, line[finite], distance)
    return Scores(tested, rows[finite[order]], score[order], loci, multiplicity + 2 * (n - r + 1))


class _Studies:
    """The given rows, as studies × variants."""

    def __init__(self, p: Floats, signs: Floats | None, rows: Ints) -> None:
        shape = p.shape[1], len(rows)
        self.z = np.full(shape, np.nan, dtype=np.float32)  # NaN without a sign
        self.absent, self.upper_half = np.empty((2, *shape), dtype=bool)  # no p; p ≥ ½
        self.small_p = np.zeros(len(rows), dtype=np.int16)  # the number of studies with p ≤ LARGEST_P
        for chunk in chunks(len(rows), 4):
            for study in range(shape[0]):
                own = p[:, study][rows[chunk]].astype(float, copy=False)
                self.absent[study, chunk], self.upper_half[study, chunk] = np.isnan(own), own >= 0.5
                self.small_p[chunk] += own <= LARGEST_P
                if signs is not None:
                    sign = np.sign(signs[:, study][rows[chunk]], dtype=float)
                    sign[sign == 0] = np.nan
                    self.z[study, chunk] = -sign * ndtri(own.clip(SMALLEST_P, 1) / 2)
        for z, upper_half in zip(self.z, self.upper_half, strict=True):
            if not (unsigned := np.isnan(z)).all():  # an effect that was rounded to 0 has lost its sign
                z[unsigned & upper_half] = 0


def _sum_of_terms(studies: _Studies, weights: Floats, r: int, side: int) -> float:
    """One side's part of M. A variant's k largest terms are all of them but the r − 1 smallest."""
    total = 0.0
    for chunk in chunks(weights.shape[1], len(weights)):
        counts = studies.upper_half[:, chunk] if side == TWO_SIDED else side * studies.z[:, chunk] <= 0
        negated = -2 * weights[:, chunk] * counts
        negated[studies.absent[:, chunk]] = _ABSENT
        kept = largest_first(negated, r - 1)[r - 1 :]
        total -= float((kept * (kept > _ABSENT)).sum(dtype=float))
    return total


def _rth_ratio(p: Floats, z: Floats, weights: Floats, r: int, side: int) -> Floats:
    passes, q = (p <= LARGEST_P, p) if side == TWO_SIDED else ((p <= LARGEST_P) & (side * z > 0), p / 2)
    return -largest_first(np.where(passes, -q / weights, -np.inf), r)[r - 1]


def _count_loci(score: Floats, order: Ints, line: Ints, distance: int) -> Ints:
    """L at each of score[order]: the variants with a score up to that, less those with such a neighbour before them."""
    best_before = reduce_ranges(np.minimum, score, line.searchsorted(line - distance), np.arange(len(line)), np.inf)
    joins, ranked = np.sort(np.maximum(score, best_before)), score[order]
    return ranked.searchsorted(ranked, side="right") - joins.searchsorted(ranked, side="right")
