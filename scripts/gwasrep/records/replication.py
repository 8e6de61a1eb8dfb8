"""What measuring the overlap, testing and calibrating found."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from gwasrep.config.settings import Test
from gwasrep.stats.overlap import Estimator, correlation_range
from gwasrep.stats.types import Correlations, Floats
from gwasrep.words import MOST_NAMED, listed_briefly

Tuned = dict[str, dict[int, float | list[float]]]  # by method and r; with `direction: same`, one value for each sign


@dataclass(frozen=True)
class Pair:
    """A row of overlap.tsv. The correlation and its standard error are NaN when unknown."""

    study_a: str
    study_b: str
    correlation: float
    se: float
    estimator: Estimator

    @property
    def names(self) -> str:
        return f"{self.study_a} and {self.study_b}"

    @property
    def known(self) -> bool:
        return not np.isnan(self.correlation)

    @property
    def range(self) -> tuple[float, float]:
        """The lowest and highest correlation that the tests allow for."""
        return correlation_range(self.correlation, self.se, self.estimator)


def listed_pairs(pairs: Iterable[Pair], most: int = MOST_NAMED) -> str:
    """'a and b' for one pair; 'a with b and a with c' would be hard to read, so more are 'a–b and a–c'."""
    first, *rest = pairs
    return listed_briefly((f"{pair.study_a}–{pair.study_b}" for pair in (first, *rest)), most) if rest else first.names


@dataclass(frozen=True)
class Inflation:
    """A row of inflation.tsv. The intercept and its standard error are NaN without LD scores."""

    study: str
    lambda_gc: float
    intercept: float
    intercept_se: float


@dataclass(frozen=True)
class Doubt:
    """A sign that an assumption fails. A warning has the details, and the verdict repeats it in brief."""

    assumption: Literal[
        "p_values",  # are valid, which every method needs
        "known_overlap",  # which every check of a method needs
        "overlap",  # is the measured one at every variant
        "direction",  # is read correctly in every study
        "many_variants",  # are tested
    ]
    reason: str  # completes "… cannot be confirmed, as"
    remedy: str  # an imperative, without a capital or a full stop
    r: int | None = None  # if it arises at one r only


@dataclass(frozen=True)
class OverlapRecord:
    studies: list[str]
    pairs: list[Pair]  # in the order of itertools.combinations
    inflation: list[Inflation] = field(default_factory=list)
    unsigned: list[str] = field(default_factory=list)  # the studies with no signed effects
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def correlation(self) -> Floats:
        """Studies × studies, with NaN for unknown."""
        return self._matrix([pair.correlation for pair in self.pairs])

    @property
    def ranges(self) -> Correlations:
        lows, highs = zip(*(pair.range for pair in self.pairs), strict=True)
        return Correlations(self._matrix(list(lows)), self._matrix(list(highs)))

    def _matrix(self, values: list[float]) -> Floats:
        matrix = np.eye(len(self.studies))
        rows, columns = np.triu_indices(len(self.studies), 1)
        matrix[rows, columns] = matrix[columns, rows] = values
        return matrix


@dataclass(frozen=True)
class FalseDiscoveries:
    """A row of false_discoveries.tsv. `expected_false` is an estimate, and no bound."""

    method: str
    r: int
    discoveries: int
    expected_false: float
    share: float


@dataclass(frozen=True)
class ReplicateRecord:
    m_by_r: dict[int, int]
    kappa: Tuned
    tau: Tuned
    discoveries: dict[str, dict[int, int]]  # how many, by method and r
    false_discoveries: list[FalseDiscoveries]
    doubts: list[Doubt] = field(default_factory=list)
    cut_down: list[str] = field(default_factory=list)  # sentences on what leave-one-out left undone


@dataclass(frozen=True)
class CalibrationRow:
    """A row of calibration.tsv. `exceeds_alpha` is true if the method clearly does so in either design."""

    data: str
    r: int
    method: str
    error: str
    alpha: float
    error_rate: float
    recall: float
    error_rate_se: float
    recall_se: float
    replicates: int
    exceeds_alpha: bool
    error_rate_no_signal: float


@dataclass(frozen=True)
class CalibrationRecord:
    assumptions: str
    rows: list[CalibrationRow]
    exceeds_with_signal: list[Test] = field(default_factory=list)
    exceeds_without_signal: list[Test] = field(default_factory=list)
    cut_down: list[str] = field(default_factory=list)  # sentences on what was left undone


@dataclass(frozen=True)
class CfdrRecord:
    tested: int
    discoveries: int
    principal_alone: int
    residual: list[str] = field(default_factory=list)  # the conditional studies from which shared noise was removed
