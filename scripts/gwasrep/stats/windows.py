"""Variants along one line: their loci, and sums and minima over each one's neighbours."""

import numpy as np
from numpy.typing import DTypeLike

from gwasrep.stats.types import Floats, Ints, Places

_LOG_LARGE = 5  # values over e to this power are summed as logarithms
_LOG_NEGLIGIBLE = -60  # smaller values are raised to this, as arithmetic is slow near underflow


def line_up(places: Places | None, rows: Ints) -> tuple[Ints, Ints, int]:
    """These rows in genome order, their ascending coordinates on one line, and the distance that joins two of them.

    Chromosomes, and variants with no position, are set further apart than that distance.
    """
    if places is None or places.distance == 0 or not len(rows):
        return rows, np.arange(len(rows)), 0
    chrom, pos = places.chrom[rows].astype(np.int64), places.pos[rows].astype(np.int64)
    unplaced = np.flatnonzero(chrom < 0)
    pos[unplaced] = 0
    pos -= pos.min()
    length = int(pos.max())
    distance = min(places.distance, length)
    line = chrom * (length + distance + 1) + pos
    line[unplaced] = line.max() + (distance + 1) * np.arange(1, len(unplaced) + 1)
    if (line[1:] < line[:-1]).any():
        order = np.argsort(line, kind="stable")
        rows, line = rows[order], line[order]
    return rows, line, distance


def locus_numbers(chrom: np.ndarray, pos: Ints, distance: int) -> Ints:
    """From 0, for variants in order of position: neighbours at most `distance` apart share a number."""
    starts = np.ones(len(pos), dtype=bool)
    starts[1:] = (chrom[1:] != chrom[:-1]) | (np.diff(pos) > distance)
    return starts.cumsum() - 1


class Windows:
    """For each variant on a line, the variants at most `distance` from it, itself included."""

    def __init__(self, line: Ints, distance: int) -> None:
        self._start = line.searchsorted(line - distance) if distance else np.arange(len(line))
        self._stop = np.bincount(self._start, minlength=len(line)).cumsum()  # being neighbours is mutual

    def shares(self, logs: Floats) -> Floats:
        """Each value over 1 + the sum of all rows over its window. `logs` is rows × variants, and is overwritten.

        A difference of running sums would lose every small value that follows a large one. So only the small values
        are summed that way, where the rounding is nothing beside the 1. The few large ones are summed as logarithms.
        """
        large = np.flatnonzero(logs.max(axis=0) > _LOG_LARGE)
        small = np.exp(logs.clip(_LOG_NEGLIGIBLE, _LOG_LARGE)).sum(axis=0)
        small[large] = 0
        running = np.zeros(len(small) + 1)
        np.cumsum(small, dtype=float, out=running[1:])
        total = (running[self._stop] - running[self._start]).astype(logs.dtype)
        total += 1
        if len(large):  # divide the values and the total alike by the sum of the window's large values, if it has any
            scale = self._log_sums(large, np.logaddexp.reduce(logs[:, large].astype(float)), logs.dtype)
            logs -= scale
            total *= np.exp((-scale).clip(_LOG_NEGLIGIBLE, 0))
            total += scale > 0
        shares: Floats = np.exp(logs.clip(_LOG_NEGLIGIBLE, np.inf, out=logs), out=logs)
        shares /= total
        return shares

    def _log_sums(self, rows: Ints, logs: Floats, dtype: DTypeLike) -> Floats:
        """The logarithm of each window's sum of the values at these rows; 0 if it holds none of them."""
        enters, leaves = self._start[rows], self._stop[rows]
        changes = np.sort(np.concatenate([[0], enters, leaves]), kind="stable")
        lengths = np.diff(changes, append=len(self._start))
        changes, lengths = changes[lengths > 0], lengths[lengths > 0]
        first, stop = (ends.searchsorted(changes, side="right") for ends in (leaves, enters))
        sums = reduce_ranges(np.logaddexp, logs, first, stop, -np.inf)
        return np.maximum(sums, 0).astype(dtype).repeat(lengths)


def reduce_ranges(operation: np.ufunc, values: Floats, start: Ints, stop: Ints, empty: float) -> Floats:
    """`operation` over each values[start:stop], put together from stretches whose lengths are powers of two."""
    result = np.full(len(start), empty)
    start, length, width = start.copy(), stop - start, 1
    longest = length.max(initial=0)
    while width <= longest:  # values[j] now stands for `width` values from j on
        which = np.flatnonzero(length & width)
        result[which] = operation(result[which], values[start[which]])
        start[which] += width
        values = operation(values[:-width], values[width:])
        width *= 2
    return result
