"""Group and look up rows by integer keys. Sorting does the work, as studies mostly come sorted already."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from gwasrep.stats.types import Bools, Ints

_PIECE = 2**16  # rows sorted again at a time, which bounds the memory and keeps to the cache


def numbered(first: Ints, *others: Ints) -> tuple[Ints, Ints]:
    """Number the distinct combinations of the keys, in ascending order. Returns each row's number, and a row of each.

    It is fastest when the first key nearly decides.
    """
    order = np.argsort(first, kind="stable")
    starts = _changes(order, first)
    if others:
        begin = 0
        while begin < len(order):  # a piece at a time, each ending where the first key changes
            end = begin + _PIECE
            if end < len(order):
                end += int(starts[end:].argmax())
                end = end if starts[end] else len(order)
            _sort_runs(order[begin:end], starts[begin:end], others)
            begin = end
    counted = np.cumsum(starts, dtype=np.int32)
    counted -= 1
    number = np.empty_like(counted)
    number[order] = counted
    return number, order[starts]


def _sort_runs(order: Ints, starts: Bools, keys: Sequence[Ints]) -> None:
    """In place: sort by `keys` the runs within which they differ, and start a new run wherever they change."""
    if (within := _changes(order, *keys) & ~starts).any():
        run = np.cumsum(starts) - 1
        mixed = np.zeros(run[-1] + 1, dtype=bool)
        mixed[run[within]] = True
        places = np.flatnonzero(mixed[run])
        rows = order[places]
        order[places] = rows = rows[np.lexsort([*(key[rows] for key in reversed(keys)), run[places]])]
        starts[places] |= _changes(rows, *keys)


def _changes(order: Ints, *keys: Ints) -> Bools:
    """Along `order`, where any key differs from the row before."""
    changes = np.zeros(len(order), dtype=bool)
    changes[:1] = True
    for key in keys:
        ordered = key.take(order)
        changes[1:] |= ordered[1:] != ordered[:-1]
    return changes


def repeated(keys: Ints, known: Bools | None = None) -> Bools:
    """The rows whose key is `known`, and is another row's too."""
    ordered = keys if known is None or known.all() else keys[known]
    if not _ascends(ordered):
        ordered = np.sort(ordered)
    twice = among(keys, ordered[1:][ordered[1:] == ordered[:-1]])
    return twice if known is None else twice & known


def _ascends(keys: Ints) -> bool:
    return bool((keys[1:] >= keys[:-1]).all())


def among(keys: Ints, members: Ints) -> Bools:
    if not len(members):
        return np.zeros(len(keys), dtype=bool)
    return pd.Index(keys, copy=False).isin(members)


def extremes(labels: Ints, values: Ints, size: int) -> tuple[Ints, Ints]:
    """The least and the greatest value under each label. A label without rows has its least above its greatest."""
    limits = np.iinfo(values.dtype)
    least, greatest = np.full(size, limits.max, dtype=values.dtype), np.full(size, limits.min, dtype=values.dtype)
    np.minimum.at(least, labels, values)
    np.maximum.at(greatest, labels, values)
    return least, greatest


def commonest(labels: Ints, values: Ints, size: int) -> tuple[Ints, Bools]:
    """The value that most rows of each label have (the least, in a tie), and whether the label has any row."""
    least, greatest = extremes(labels, values, size)
    if len(disputed := np.flatnonzero((least < greatest)[labels])):
        number, rows = numbered(labels[disputed], values[disputed])
        rows = disputed[rows]
        ranked = rows[np.lexsort((values[rows], -np.bincount(number), labels[rows]))]
        winners = ranked[_changes(ranked, labels)]
        least[labels[winners]] = values[winners]
    return np.where(least <= greatest, least, 0), least <= greatest


class Index:
    """The rows that have each key."""

    def __init__(self, keys: Ints, known: Bools) -> None:
        self._known = known
        self._unsorted = keys if known.all() else keys[known]
        self._in_order = _ascends(self._unsorted)
        self._keys = self._unsorted if self._in_order else np.sort(self._unsorted)

    @cached_property
    def _rows(self) -> Ints:
        """Sorting rows costs several times as much as sorting keys, and is not needed until a key is found."""
        rows = np.flatnonzero(self._known)
        return rows if self._in_order else rows[np.argsort(self._unsorted)]

    def holds(self, keys: Ints) -> Bools:
        if not len(self._keys):
            return np.zeros(len(keys), dtype=bool)
        return self._keys.take(np.searchsorted(self._keys, keys), mode="clip") == keys

    def pairs(self, keys: Ints, asking: Bools) -> tuple[Ints, Ints]:
        """Every pair of an `asking` row of `keys` and an indexed row with the same key."""
        rows = np.flatnonzero(asking)
        rows = rows[np.argsort(keys[rows])]  # searching in order is several times faster
        first = np.searchsorted(self._keys, keys[rows])
        count = np.searchsorted(self._keys, keys[rows], "right") - first
        if not count.any():
            return rows[:0], rows[:0]
        within = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count, count)
        return np.repeat(rows, count), self._rows[np.repeat(first, count) + within]
