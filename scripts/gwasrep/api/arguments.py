"""Check the arrays and numbers that callers pass in."""

import warnings
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gwasrep.errors import InputError
from gwasrep.stats.types import Correlations, Floats, Ints, Places

_SUSPICIOUSLY_MANY_POSITIVE = 100  # signs in a study that has no negative one
_LARGEST_POSITION = 1e12  # far beyond any chromosome
_ROUNDING = 1e-6  # how far a computed correlation matrix may be from symmetric, or beyond ±1


def probabilities(values: ArrayLike, name: str) -> tuple[Floats, bool]:
    """A checked copy (results must not change if the caller reuses the array), and whether it has no NaN."""
    array = np.array(_numbers(values, name))
    low, high = array.min(initial=0), array.max(initial=0)
    complete = not np.isnan(low)
    if not complete:
        low, high = np.nanmin(array, initial=0), np.nanmax(array, initial=0)
    if low < 0 or high > 1:
        raise InputError(
            f"{name} must lie between 0 and 1, but holds {low if low < 0 else high:g}. "
            "If these are −log10 p, ln p or z-scores, convert them first."
        )
    return array, complete


def tuning_grid(values: float | Sequence[float], name: str, one_allowed: bool) -> tuple[float, ...]:
    try:
        grid = np.unique(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        grid = np.empty(0)
    if not len(grid) or not ((grid > 0) & (grid <= 1 if one_allowed else grid < 1)).all():
        raise InputError(f"{name} must be a number between 0 and 1, or a list of them, not {values!r}.")
    return tuple(grid.tolist())


def effect_signs(signs: ArrayLike, p: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """1, −1, or 0 for unknown, in the order of the caller's `p`, whose shape is `shape`."""
    array = _numbers(signs, "signs")
    if array.shape != shape:
        raise InputError(f"signs must have the shape of p, {shape}, but its shape is {array.shape}.")
    if _is_frame(signs) and _is_frame(p):
        for axis, labels in enumerate(("index", "columns")):
            array = _in_order(array, axis, getattr(signs, labels), getattr(p, labels), f"the {labels} of signs")
    if np.asarray(signs).dtype == bool:
        raise InputError("signs holds True and False. Give 1 and −1, with 0 or NaN where the sign is unknown.")
    positive, negative = array > 0, array < 0
    for study in range(shape[1]):
        if not negative[:, study].any() and np.count_nonzero(positive[:, study]) >= _SUSPICIOUSLY_MANY_POSITIVE:
            warnings.warn(
                f"Column {study} of signs has no negative value. If it holds odds ratios, take their logarithms: "
                "otherwise opposite effects count as agreeing.",
                stacklevel=3,
            )
    return (positive.view(np.int8) - negative.view(np.int8)).astype(np.float32)


def correlation_ranges(correlation: Any, p: ArrayLike, studies: int) -> Correlations:
    """From one matrix or a pair (low, high), in the order of the columns of the caller's `p`.

    For two studies, a number may stand for a matrix.
    """
    numbers = _numbers(correlation, "correlation")
    if studies == 2 and numbers.shape in ((), (2,)):
        numbers = correlation = np.multiply.outer(numbers, np.ones((2, 2)))
    is_pair = numbers.ndim == 3
    ends = list(correlation) if is_pair else [correlation] * 2
    if len(ends) != 2:
        raise InputError(f"correlation must be one matrix or a pair (low, high), not {len(ends)} matrices.")
    low, high = (_correlation_matrix(end, p, studies) for end in ends)
    if (low > high).any():
        a, b = np.argwhere(low > high)[0]
        raise InputError(
            f"correlation must be (low, high), but at [{a}, {b}] low is {low[a, b]:g} and high is {high[a, b]:g}."
        )
    return Correlations(low, high)


def variant_places(chrom: Any, pos: Any, distance: Any, rows: Any, variants: int) -> Places | None:
    """In the order of the pandas labels `rows`, if there are any. None without positions."""
    if not (isinstance(distance, Real) and float(distance) >= 0 and float(distance).is_integer()):
        raise InputError(f"locus_distance must be a whole number of base pairs, 0 or more, not {distance!r}.")
    if chrom is None and pos is None:
        return None
    if chrom is None or pos is None:
        raise InputError("chrom and pos go together. Give both, with one value for each row of p, or neither.")
    positions = _numbers(pos, "pos")
    for name, shape in (("chrom", np.shape(chrom)), ("pos", positions.shape)):
        if shape != (variants,):
            raise InputError(f"{name} must have one value for each of the {variants} rows of p; its shape is {shape}.")
    if (wrong := (positions < 0) | (positions > _LARGEST_POSITION) | (positions > np.floor(positions))).any():
        raise InputError(
            f"pos must hold whole numbers of base pairs, with NaN for missing, but holds {positions[wrong][0]:g}."
        )
    codes = by_label(_chromosome_codes(chrom), chrom, rows, "chrom")
    positions = by_label(positions, pos, rows, "pos")
    placed = ~np.isnan(positions)
    return Places(np.where(placed, codes, -1), np.where(placed, positions, 0).astype(np.int64), int(float(distance)))


def _chromosome_codes(chrom: Any) -> Ints:
    """−1 for NA. The labels 1, 1.0, "1" and "chr1" get one code: pandas often reads one column as several of those."""
    import pandas as pd

    codes, labels = pd.factorize(pd.Series(chrom, copy=False))
    names = np.array([str(label).strip().lower().removeprefix("chr").removesuffix(".0") for label in labels], dtype=str)
    return np.append(np.unique(names, return_inverse=True)[1], -1)[codes]


def row_labels(*arguments: object) -> Any:
    """The index of the first of these that is a pandas Series or DataFrame, or None."""
    return next((values.index for values in arguments if hasattr(values, "iloc") and hasattr(values, "index")), None)


def by_label(array: NDArray[Any], argument: object, rows: Any, name: str) -> NDArray[Any]:
    """`array` holds the values of `argument`. If that has pandas labels, put them in the order of the labels `rows`."""
    labels = row_labels(argument)
    return array if labels is None or rows is None else _in_order(array, 0, labels, rows, f"the index of {name}")


def _correlation_matrix(values: Any, p: Any, studies: int) -> Floats:
    matrix = np.array(_numbers(values, "correlation"))
    if matrix.shape != (studies, studies):
        raise InputError(
            f"correlation must be a {studies} × {studies} matrix (studies × studies), or a pair (low, high) of "
            f"those; its shape is {matrix.shape}. A number can stand for the matrix only with two studies."
        )
    if _is_frame(values):
        matrix = _in_order(matrix, 0, values.index, values.columns, "the index of correlation")
        if _is_frame(p):
            for axis in (0, 1):
                matrix = _in_order(matrix, axis, values.columns, p.columns, "the columns of correlation")
    np.fill_diagonal(matrix, 1)
    if (outside := np.abs(matrix) > 1 + _ROUNDING).any():
        a, b = np.argwhere(outside)[0]
        raise InputError(
            f"correlation must lie between −1 and 1, but holds {matrix[a, b]:g} at [{a}, {b}]. "
            "Clip a range to those limits, and use NaN for unknown."
        )
    if (uneven := ~np.isclose(matrix, matrix.T, rtol=0, atol=_ROUNDING, equal_nan=True)).any():
        a, b = np.argwhere(uneven)[0]
        raise InputError(
            f"correlation must be symmetric, but holds {matrix[a, b]:g} at [{a}, {b}] and {matrix[b, a]:g} at "
            f"[{b}, {a}]. Fill in both triangles."
        )
    return np.clip(matrix, -1, 1)


def _is_frame(values: object) -> bool:
    return hasattr(values, "columns") and hasattr(values, "index")


def _in_order(array: NDArray[Any], axis: int, labels: Any, wanted: Any, what: str) -> NDArray[Any]:
    """Reorder an axis from its pandas `labels` to the `wanted` ones. With no label in common, positions count."""
    if labels.equals(wanted) or not (shared := labels.isin(wanted)).any():
        return array
    if not (shared.all() and labels.is_unique and wanted.is_unique):
        raise InputError(
            f"Cannot match {what} by label: some labels are repeated, or found on one side only. "
            "Use the same labels, or pass plain arrays in the same order."
        )
    return array.take(labels.get_indexer(wanted), axis=axis)


def _numbers(values: ArrayLike, name: str) -> Floats:
    try:
        if hasattr(values, "to_numpy"):
            values = values.to_numpy(dtype=float, na_value=np.nan)
        elif np.ma.isMaskedArray(values):
            values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold only numbers, with NaN for missing: {error}") from None
