"""What measuring the overlap, testing and calibrating found."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from gwasrep.config.settings import Test
from gwasrep.findings import Finding
from gwasrep.stats.overlap import Estimator, correlation_range
from gwasrep.stats.types import Correlations, Floats
from gwasrep.words import listed_briefly

Tuned = dict[str, dict[int, float | list[float]]]  # by method and r; with `direction: same`, one value for each sign
Grade = Literal["holds", "conditional", "unsafe"]
Unit = Literal["loci", "variants", "features"]

CLEARLY = 2.5  # standard errors
LARGE_SE = 0.1  # of a correlation or an intercept
NOTABLE_CORRELATION = 0.05


@dataclass(frozen=True)
class Pair:
    """A row of overlap.tsv. The correlation and its standard error are NaN when unknown."""

    study_a: str
    study_b: str
    correlation: float
    se: float
    estimator: Estimator

    @property
    def studies(self) -> tuple[str, str]:
        return self.study_a, self.study_b

    @property
    def is_clear(self) -> bool:
        """Whether the correlation is clearly off 0, and by enough to matter."""
        return abs(self.correlation) > max(NOTABLE_CORRELATION, CLEARLY * self.se)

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


def listed_pairs(pairs: Iterable[Pair]) -> str:
    """'a and b' for one pair; 'a with b and a with c' would be hard to read, so more are 'a–b and a–c'."""
    first, *rest = pairs
    return listed_briefly(f"{pair.study_a}–{pair.study_b}" for pair in (first, *rest)) if rest else first.names


@dataclass(frozen=True)
class Inflation:
    """A row of inflation.tsv. All but λ are NaN without LD scores."""

    study: str
    lambda_gc: float
    intercept: float
    intercept_se: float
    mean_chi2: float = np.nan
    ratio: float = np.nan  # LDSC's: the share of the mean χ²'s excess over 1 that real effects do not explain

    @property
    def is_precise(self) -> bool:
        return self.intercept_se <= LARGE_SE


@dataclass(frozen=True)
class Subtraction:
    """What was taken out of a study with `contains`."""

    whole: str
    parts: list[str]
    pairs: list[Pair]  # the overlap of each part with the whole, before it was taken out
    share_left: float  # of the whole's weight, at the median variant
    variants: int
    no_evidence: int  # of those variants
    without_se: list[str]  # those of the whole and its parts that have no standard errors
    p_of_other_test: bool  # whether the whole's p is often far smaller than its effect and standard error give


@dataclass(frozen=True)
class OverlapRecord:
    studies: list[str]
    pairs: list[Pair]  # in the order of itertools.combinations
    inflation: list[Inflation] = field(default_factory=list)
    unsigned: list[str] = field(default_factory=list)  # the studies with no signed effects
    subtractions: list[Subtraction] = field(default_factory=list)
    corrected: dict[str, float] = field(default_factory=dict)  # each `inflation:` that was given, and so applied

    def pair(self, a: str, b: str) -> Pair:
        return next(pair for pair in self.pairs if {a, b} == {*pair.studies})

    def inflation_of(self, study: str) -> Inflation:
        return self.inflation[self.studies.index(study)]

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
    robust: dict[str, dict[int, int]]  # how many of those remain when each z² is divided as `deflated_by` says
    deflated_by: dict[str, float]  # by study, for those that may be inflated
    counts_loci: bool  # whether `crossweight` had windows, so that its error rate counts loci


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


@dataclass(frozen=True)
class Verdict:
    """On one method's list at one r. The fields up to `reasons` are a row of verdict.tsv."""

    method: str
    r: int
    grade: Grade
    unit: Unit  # what its error rate counts
    count: int
    robust: int  # of those, how many remain if all of the inflation is confounding
    reasons: list[str]  # clauses with no capital and no full stop, the gravest first. Empty where it holds
    sensitivity: str = ""  # a sentence on `robust`, where inflation is among the reasons
    remedy: str = ""  # sentences on what to do about the first reason


@dataclass(frozen=True)
class VerdictRecord:
    verdicts: list[Verdict]  # by method, and then by r
    findings: list[Finding]  # all of the run's: one of each kind, the gravest first

    def on(self, method: str, r: int) -> Verdict:
        return next(verdict for verdict in self.verdicts if (verdict.method, verdict.r) == (method, r))


@dataclass(frozen=True)
class CfdrRecord:
    tested: int
    discoveries: int
    principal_alone: int
    residual: list[str] = field(default_factory=list)  # the conditional studies from which shared noise was removed
