"""What a procedure is asked, and what it answers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from gwasrep.stats.crossweight import Scores

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]

SMALLEST_P = 1e-300  # stands for smaller p-values, 0 included, where a logarithm or a quantile is taken

# The grid in the e-Filter paper's text, and the shorter one behind its published numbers.
PAPER_KAPPAS = (*(i / 100 for i in range(1, 10)), *(i / 10 for i in range(1, 10)))
AUTHORS_KAPPAS = (*PAPER_KAPPAS[:10], 0.3, 0.5, 0.7)
TAUS = tuple(np.linspace(0.01, 1, 50).tolist())


@dataclass(frozen=True)
class ErrorControl:
    """The error rate to hold at `alpha`, and the ascending grids to tune over.

    With an infinite `alpha` a procedure rejects everything, and so yields every adjusted value.
    """

    alpha: float
    error: str = "fdr"
    kappas: tuple[float, ...] = PAPER_KAPPAS
    taus: tuple[float, ...] = TAUS


@dataclass(frozen=True)
class Correlations:
    """The range in which each pair of studies' null correlation lies: studies × studies, NaN where unknown."""

    low: Floats
    high: Floats

    @classmethod
    def unknown(cls, studies: int) -> "Correlations":
        return cls(*np.full((2, studies, studies), np.nan))

    def without(self, study: int) -> "Correlations":
        """The same for the other studies."""
        others = np.delete(np.arange(len(self.low)), study)
        return Correlations(self.low[np.ix_(others, others)], self.high[np.ix_(others, others)])


@dataclass(frozen=True)
class Places:
    """Where each variant lies, and the largest gap within a locus. At distance 0, each variant is its own locus."""

    chrom: Ints  # any code for each chromosome; −1 for a variant with no position
    pos: Ints
    distance: int

    @classmethod
    def of(cls, chrom: Any, pos: Any, distance: int) -> "Places":
        """From chromosome labels of any type, and positions. Either may hold NA."""
        import pandas as pd

        codes = pd.factorize(pd.Series(chrom, copy=False))[0]
        positions = pd.Series(pos, copy=False)
        placed = positions.notna().to_numpy()
        whole = positions if placed.all() else positions.where(placed, 0)
        return cls(np.where(placed, codes, -1), whole.to_numpy(np.int64), int(distance))

    def take(self, rows: Ints | Bools | slice) -> "Places":
        """The same for these rows."""
        return Places(self.chrom[rows], self.pos[rows], self.distance)


class Decision(NamedTuple):
    """The rejected rows in ascending order, their adjusted values, and what tuning chose.

    A test of loci also gives the number of loci that the rows form, and its estimate of how many of those are false.
    """

    rows: Ints
    adjusted: Floats
    kappa: float | None = None
    tau: float | None = None
    expected_false: float | None = None
    loci: int | None = None
    scores: "Scores | None" = None  # kept so that the other rows' adjusted values need no second pass

    def among(self, rows: Ints) -> "Decision":
        """For a decision made on the given rows of a larger matrix: the same, numbered as in that matrix."""
        return Decision(rows[self.rows], *self[1:])


# One decision, or one for positive and then one for negative effects. The test of loci always makes one.
Sided = tuple[Decision, ...]
