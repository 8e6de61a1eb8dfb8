"""What is left of a meta-analysis, the whole, without some of the studies in it, its parts.

Plain inverse-variance subtraction (Nolte 2020) is too fragile to test on: after genomic control, or with a part that
went in with only some of its people, every strong artefact of the part survives it. So this rests on the measured
overlap, and gives a z that errs toward 0. docs/overlap.md states the rule.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gwasrep.stats.types import Bools, Floats

MARGIN = 0.05  # by which a part's correlation may be off, beyond its range
MOST_REMOVED = 0.8  # of the whole's variance. Beyond it, what is left is mostly rounding error


@dataclass(frozen=True)
class Part:
    z: Floats  # NaN where its sign is unknown, or its size is only a bound
    present: Bools  # where it has a p
    correlation: float  # with the whole
    low: float
    high: float
    shape: Floats | float = 1.0  # its correlation at each variant, over the usual one
    scale: float = 1.0  # the whole's null standard deviation over its own


@dataclass(frozen=True)
class Remainder:
    """All are NaN where the remainder is no evidence."""

    z: Floats  # to test
    plain_z: Floats  # not shrunk, to measure λ and overlaps on
    share: Floats  # of the whole's weight that is left


def subtract(whole: Floats, parts: Iterable[Part]) -> Remainder:
    """`whole` holds signed z-scores, for the same alleles as those of the parts."""
    sign = np.sign(whole)
    left, plain = np.abs(whole), whole.copy()
    removed, least_removed = np.zeros((2, len(whole)))
    for part in parts:
        shape = np.where(part.present, part.shape, 0.0)
        z = np.where(part.present, part.z, 0.0) * shape * part.scale
        correlation = max(part.correlation, 0)
        left -= (1 + MARGIN) * part.high * np.maximum(sign * z, 0)
        plain -= correlation * z
        removed += (correlation * shape) ** 2
        least_removed += ((1 - MARGIN) * max(part.low, 0) * shape) ** 2
    no_evidence = (removed > MOST_REMOVED) | np.isnan(plain)
    removed[no_evidence] = least_removed[no_evidence] = np.nan
    tested = sign * np.maximum(left, 0) / np.sqrt(1 - least_removed) + 0.0  # adding 0 turns −0 into 0
    return Remainder(tested, plain / np.sqrt(1 - removed), 1 - removed)


def relative(ratio: Floats) -> Floats:
    """Each ratio over their median, so that units do not matter. NaN where it is not a positive number."""
    usable = np.isfinite(ratio) & (ratio > 0)
    return np.where(usable, ratio / np.median(ratio[usable]), np.nan) if usable.any() else np.full(len(ratio), np.nan)
