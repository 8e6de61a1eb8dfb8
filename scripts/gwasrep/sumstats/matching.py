"""Match rows to a list of distinct variants (the panel, or those of the studies joined so far)."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats import alleles
from gwasrep.sumstats.identifiers import pair

_MIX = np.int64(0x2545F4914F6CDD1D)


class _Lookup:
    """From a value to its place in an array. Zeros and repeated values are not found."""

    def __init__(self, values: Ints) -> None:
        self._places = np.flatnonzero(values)
        self._index = pd.Index(values[self._places])
        if not self._index.is_unique:
            single = ~self._index.duplicated(keep=False)
            self._places, self._index = self._places[single], self._index[single]
        self._places = np.append(self._places, -1)

    def __call__(self, values: Ints) -> Ints:
        return self._places[self._index.get_indexer(values)]


class Matches(NamedTuple):
    place: Ints  # into the reference; −1 for no match
    by_site: Bools  # matched by position, so it holds only if the two share a genome build
    conflict: Bools  # matched, but with other bases


def _site_and_alleles(frame: pd.DataFrame) -> Ints:
    site, key = frame["site"].to_numpy(), alleles.pair_key(pair(frame))
    return np.where((site > 0) & (key > 0), site * _MIX + key, 0)


class Reference:
    def __init__(self, variants: pd.DataFrame) -> None:
        self.variants = variants
        self.key, self.site = variants["key"].to_numpy(), variants["site"].to_numpy()

    @cached_property
    def by_key(self) -> _Lookup:
        return _Lookup(self.key)

    @cached_property
    def _by_site(self) -> _Lookup:
        return _Lookup(self.site)

    @cached_property
    def _by_site_and_alleles(self) -> _Lookup:
        return _Lookup(_site_and_alleles(self.variants))

    @cached_property
    def all_have_rsids(self) -> bool:
        return bool((self.key > 0).all())

    def match(self, rows: pd.DataFrame) -> Matches:
        """By rsID where both sides have one; else by position and alleles; else by any other name."""
        key, site = rows["key"].to_numpy(), rows["site"].to_numpy()
        index = np.full(len(rows), -1)
        if len(named := np.flatnonzero(key)):
            index[named] = self.by_key(key[named])
            # A name such as 'snp7' may mean anything, so positions overrule it.
            loose = np.flatnonzero((key < 0) & (site > 0) & (index >= 0))
            index[loose[self.site[index[loose]] > 0]] = -1

        by_site = np.zeros(len(rows), dtype=bool)
        if len(rest := np.flatnonzero((index < 0) & (site > 0) & ((key <= 0) | (not self.all_have_rsids)))):
            found = self._by_site_and_alleles(_site_and_alleles(rows.iloc[rest]))
            if (found < 0).any():
                found[found < 0] = self._by_site(site[rest[found < 0]])
            rest, found = rest[found >= 0], found[found >= 0]
            one_unnamed = (key[rest] <= 0) | (self.key[found] <= 0)
            index[rest[one_unnamed]] = found[one_unnamed]
            by_site[rest[one_unnamed]] = True

        conflict = np.zeros(len(rows), dtype=bool)
        hits = np.flatnonzero(index >= 0)
        conflict[hits] = alleles.conflict(pair(rows, hits), pair(self.variants, index[hits]))
        return Matches(index, by_site, conflict)

    def same_build(self, rows: pd.DataFrame, matches: Matches) -> bool | None:
        """Whether the rows matched by name mostly lie where the reference has them. None if none can tell."""
        hits = np.flatnonzero((matches.place >= 0) & ~matches.by_site)
        theirs, ours = rows["site"].to_numpy()[hits], self.site[matches.place[hits]]
        placed = (theirs > 0) & (ours > 0)
        return bool((theirs == ours)[placed].mean() > 0.5) if placed.any() else None


def identity(rows: pd.DataFrame) -> Ints:
    """Equal for the rows of one file that name the same variant."""
    key, site = rows["key"].to_numpy(), rows["site"].to_numpy()
    return np.where((key > 0) | (site == 0), key, site * _MIX + alleles.pair_key(pair(rows)))


def settle_repeats(rows: pd.DataFrame, variant: Ints) -> tuple[Bools, dict[str, int]]:
    """Which rows to keep where several have one `variant`, and how many go for which reason.

    Exact copies count once, and a row with both alleles beats one without. If rows that differ are
    left, all go: choosing among them by p would break error control.
    """
    keep = ~pd.Index(variant).duplicated(keep=False)
    repeats = np.flatnonzero(~keep)
    a1, a2 = pair(rows, repeats)
    facts = pd.DataFrame(
        {
            "variant": variant[repeats],
            "alleles": alleles.pair_key((a1, a2)),
            "site": rows["site"].to_numpy()[repeats],
            "neglog10p": rows["neglog10p"].to_numpy()[repeats],
            "z": rows["z"].to_numpy()[repeats] * np.where(a1 < a2, 1, -1),
        },
        index=repeats,
    )
    distinct = facts.drop_duplicates()
    known = distinct["alleles"] > 0
    best = distinct[known | ~known.groupby(distinct["variant"]).transform("any")]
    winners = best.index[~best["variant"].duplicated(keep=False)]
    keep[winners] = True
    return keep, {"duplicate": len(facts) - len(distinct), "ambiguous": len(distinct) - len(winners)}
