"""Tell when studies give their effects in different units, so that pooling them would mean nothing.

A unit scales a study's effects and its standard errors alike. Heterogeneity moves only the effects, and a different
share of cases moves only the standard errors. So units are taken to differ only where both have moved the same way.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gwasrep.records.variants import JoinedTable
from gwasrep.stats.pooling import has_effect
from gwasrep.stats.types import Floats, Ints

_STRONG_Z = 5.45  # p = 5e-8
_STRETCH = 1_000_000  # bases, of which the strongest variant is taken
_MOST_STRONG = _SAMPLED = 2000  # variants
_MARGIN = 3  # standard errors of the slope
_NOISE_FACTOR = 1.5


class _Bar(NamedTuple):
    """What the slope of one study's effects on another's must reach, or the reverse of that slope."""

    estimate: float
    bound: float  # at the nearer end of its margin
    variants: int


_WITH_N = _Bar(1.5, 1.25, 1)
_WITHOUT_N = _Bar(3, 2, 3)  # higher, as the standard errors then also differ by the studies' sizes


class Yardstick(NamedTuple):
    """The study with the most strong effects, and the rows at which the others are compared with it."""

    study: str
    strong: Ints  # chosen by this study alone, so that the others' effects there have no winner's curse
    sampled: Ints

    @classmethod
    def of(cls, variants: JoinedTable) -> "Yardstick | None":
        """None if no study has effects."""
        candidates = {}
        for study in variants.studies:
            beta, se = variants.values("beta", study), variants.values("se", study)
            if beta is not None and se is not None and len(rows := np.flatnonzero(has_effect(beta, se))):
                z = np.abs(beta[rows] / se[rows])
                strong = z >= min(_STRONG_Z, z.max())
                sampled = rows[:: len(rows) // _SAMPLED + 1].copy()
                candidates[study] = rows[strong][np.argsort(-z[strong], kind="stable")], sampled, z.max()
        if not candidates:
            return None
        study = max(candidates, key=lambda study: (len(candidates[study][0]), candidates[study][2]))
        rows, sampled, _ = candidates[study]
        chrom, pos = (variants.column(name).take(rows).to_pandas() for name in ("chrom", "pos"))
        repeats = pd.DataFrame({"chrom": chrom, "stretch": pos // _STRETCH}).duplicated() & pos.notna()
        return cls(study, rows[~repeats.to_numpy()][:_MOST_STRONG], sampled)

    def factor(self, table: pd.DataFrame, study: str) -> float | None:
        """How many times as large `study`'s effects are, if that is clearly a matter of units.

        `table` has the joined table's values at the yardstick's rows, with NaN for a column that a study lacks.
        """
        noise, bar = self._noise_ratio(table, study), _WITH_N
        if np.isnan(noise):
            noise, bar = (table[f"se.{study}"] / table[f"se.{self.study}"]).median(), _WITHOUT_N
        strong = table.loc[self.strong]
        x, y, se = (strong[name].to_numpy() for name in (f"beta.{self.study}", f"beta.{study}", f"se.{study}"))
        known = has_effect(y, se) & (x != 0)
        if known.sum() < bar.variants:
            return None
        slope, margin = _slope(x[known] / se[known], y[known] / se[known])
        if noise >= _NOISE_FACTOR:
            return slope if slope >= bar.estimate and slope - margin >= bar.bound else None
        # A study that has none of these effects has a slope near 0 too, in any unit.
        has_effects = slope > margin or (bar is _WITH_N and slope + margin >= noise)
        smaller = noise <= 1 / _NOISE_FACTOR and slope <= 1 / bar.estimate and slope + margin <= 1 / bar.bound
        return (slope if slope > margin else noise) if smaller and has_effects else None

    def _noise_ratio(self, table: pd.DataFrame, study: str) -> float:
        """Of the trait's standard deviation, which is about se·√(2f(1 − f)·N). NaN without N."""

        def ratio(values: pd.DataFrame) -> pd.Series:
            return values.iloc[:, 0] / values.iloc[:, 1]

        se, n, f = (table[[f"{kind}.{study}", f"{kind}.{self.study}"]] for kind in ("se", "n", "eaf"))
        return float((ratio(se) * (ratio(n) * ratio(f * (1 - f)).fillna(1)) ** 0.5).median())


def _slope(x: Floats, y: Floats) -> tuple[float, float]:
    """The size of the slope through 0, and its margin, which widens if y scatters by more than its noise of 1."""
    slope = x @ y / (x @ x)
    scatter = np.square(y - slope * x).sum() / max(len(x) - 1, 1)
    return abs(float(slope)), _MARGIN * float(np.sqrt(max(scatter, 1) / (x @ x)))
