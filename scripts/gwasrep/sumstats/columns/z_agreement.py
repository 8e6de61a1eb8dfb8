"""How well two statements of the same z agree, such as beta / se and the z that p stands for.

Honest files seldom agree exactly. Their numbers are rounded, genomic control may have scaled one side, and p may
come from another test than beta / se: a saddlepoint, likelihood-ratio or meta-regression test. So there are three
outcomes: the two are close, they contradict each other, or neither.
"""

from typing import NamedTuple

import numpy as np

from gwasrep.stats.types import Bools, Floats

_LARGEST_Z = 37.0  # p underflows a double near here, and many files cap it
_NEAR = 0.03  # a row agrees when the gap is under this share of 1 + |z|
_MOST_ROWS = 0.9
_CONTROL = (0.6, 1 / 0.6)  # genomic control may scale z by this much, which is λ up to 2.8
_FACTOR, _MARGIN = 2.0, 1.5  # a row is far off when one |z| is over _FACTOR times the other plus _MARGIN
_FAR_SHARE = 0.2  # a test with four degrees of freedom puts about 5% of null rows that far from beta / se
_UNRELATED = 0.15  # correlation of the two |z|; for that test it is about 0.4
_ROWS_FOR_CORRELATION = 100
_ROWS_FOR_SCALE = 4


class Size(NamedTuple):
    """|z| in each row, and the least and most that it can have been before rounding."""

    value: Floats
    low: Floats
    high: Floats


class Agreement(NamedTuple):
    rows: int  # in which both are known
    error: float  # the mean gap, from 0 to 1, after allowing for genomic control
    plain_error: float  # the same, without that allowance
    close: bool
    exact: bool  # close without that allowance
    correlation: float
    contradiction: str | None


def rounding(values: Floats) -> Floats:
    """The most that rounding can have moved each value, going by the digits that the whole column shows."""
    size = np.abs(values)
    shown = size[np.isfinite(size) & (size > 0)]
    step = np.zeros(len(values))
    if not len(shown):
        return step
    with np.errstate(all="ignore"):

        def is_multiple(number: Floats, unit: Floats | float) -> np.ndarray:
            return np.abs(np.round(number / unit) * unit - number) <= 1e-7 * number

        def leading(number: Floats) -> Floats:
            return 10.0 ** np.floor(np.log10(number))

        # A column has a fixed number of decimals or of digits. Two of either are taken for granted.
        if unit := next((10.0**-k for k in range(2, 7) if is_multiple(shown, 10.0**-k).mean() >= 0.95), None):
            step[is_multiple(size, unit)] = unit
        if unit := next((10.0**-k for k in range(1, 6) if is_multiple(shown / leading(shown), 10.0**-k).all()), None):
            step = np.fmax(step, unit * leading(size))
    return step / 2


def compare(claimed: Size, reference: Size, other_test: bool = False) -> Agreement:
    """With `other_test`, the reference is known to come from a test that can see more than the claimed z does."""
    known = ~np.isnan(claimed.value) & ~np.isnan(reference.value)
    ours, theirs = (Size(*(np.minimum(side[known], _LARGEST_Z) for side in size)) for size in (claimed, reference))
    rows = int(known.sum())
    if not rows:
        return Agreement(0, 1.0, 1.0, False, False, 0.0, None)

    def gaps(scale: float) -> Floats:
        gap = np.maximum(scale * ours.low - theirs.high, theirs.low - scale * ours.high)
        return np.clip(gap / (1 + theirs.value), 0, 1)

    plain = scaled = gaps(1)
    telling = (ours.value > 0.5) & (ours.value < _LARGEST_Z)
    if telling.sum() >= 2:
        controlled = gaps(float(np.clip(np.median(theirs.value[telling] / ours.value[telling]), *_CONTROL)))
        scaled = controlled if controlled.mean() < plain.mean() else plain
    close, exact = (bool((gap < _NEAR).mean() >= _MOST_ROWS) for gap in (scaled, plain))
    varies = np.ptp(ours.value) > 1e-6 and np.ptp(theirs.value) > 1e-6
    correlation = float(np.corrcoef(ours.value, theirs.value)[0, 1]) if varies else 0.0
    contradiction = None if close or exact else _contradiction(ours, theirs, correlation, other_test)
    return Agreement(rows, float(scaled.mean()), float(plain.mean()), close or exact, exact, correlation, contradiction)


def far_apart(larger: Size, smaller: Size) -> Bools:
    """The rows in which the first is larger than any honest difference between the two would make it."""
    known = ~np.isnan(larger.value) & ~np.isnan(smaller.value)
    return known & (np.minimum(larger.low, _LARGEST_Z) > _FACTOR * smaller.high + _MARGIN)


def _contradiction(ours: Size, theirs: Size, correlation: float, other_test: bool) -> str | None:
    rows = len(ours.value)
    far = far_apart(ours, theirs) | (far_apart(theirs, ours) & (not other_test))
    off_scale = rows >= _ROWS_FOR_SCALE and any(
        (a.low > _FACTOR * b.high).mean() > 0.75 for a, b in [(ours, theirs), (theirs, ours)][: 2 - other_test]
    )
    if off_scale or far.mean() >= 0.5 or (far.sum() >= 2 and far.mean() > _FAR_SHARE):
        gap = np.abs(ours.value - theirs.value)
        typical = int(np.argsort(gap)[int(0.9 * rows)])
        return f"for example, |z| is {ours.value[typical]:.3g} by one and {theirs.value[typical]:.3g} by the other"
    # In a list of top hits, or with coarse rounding, a low correlation shows nothing.
    spans_nulls = np.quantile(theirs.value, 0.1) < 0.5 and np.quantile(theirs.value, 0.9) > 1.2
    is_sharp = np.median(ours.high - ours.low) < 0.5
    if rows >= _ROWS_FOR_CORRELATION and spans_nulls and is_sharp and correlation < _UNRELATED and not other_test:
        return f"the two are unrelated, with a correlation of {correlation:.2f}"
    return None
