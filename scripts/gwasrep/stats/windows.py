"""Variants along one line, and sums and minima over each one's neighbours."""

import numpy as np

from gwasrep.stats.types import Floats, Ints, Places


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
