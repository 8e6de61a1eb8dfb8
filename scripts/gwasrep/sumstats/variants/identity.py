"""Whether two rows are the same variant. The panel, the join, repeats and the prefilter all ask here.

Rows whose alleles conflict never are: two ALT alleles are two variants, and so are an insertion and a
deletion. Otherwise the evidence is, from the strongest down:

1. one position and the same two alleles, whatever the rsIDs, as those can be wrong or merged;
2. one rsID, or one other name where a row has no position (a name such as 'snp7' may mean anything);
3. one position, unless the rows have different rsIDs.

A row that fits two variants equally well is ambiguous. `alleles.sign` says which way round a match is.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.variants.alleles import Fit, fit
from gwasrep.sumstats.variants.keys import Index, among, extremes, numbered, repeated
from gwasrep.sumstats.variants.table import Variants

# Each weight is more than the later ones together, so weaker evidence only breaks ties.
_SITE_AND_ALLELES, _IDENTIFIER, _SITE = 4, 2, 1


class Matches(NamedTuple):
    entry: Ints  # the row of the catalogue, where `found`
    found: Bools
    evidence: Ints  # more is stronger
    ambiguous: Bools  # several variants fit equally well
    other_alleles: Bools  # nothing fits, but something would have with other alleles


class Catalogue:
    """Known variants, among which rows are looked up. Entries with one label describe one variant."""

    def __init__(self, variants: Variants, labels: Ints | None = None) -> None:
        self.variants = variants
        self._labels = labels

    @cached_property
    def _by_site(self) -> Index:
        return Index(self.variants.site, self.variants.has_site)

    @cached_property
    def _by_identifier(self) -> Index:
        return Index(self.variants.identifier, self.variants.has_identifier)

    @property
    def rs_numbers(self) -> Ints:
        """A row can match only by one of these, by one of `positions`, or by another name if `has_names`."""
        return self.variants.identifier[self.variants.has_rsid]

    @property
    def positions(self) -> Ints:
        return self.variants.pos[self.variants.has_site]

    @property
    def has_names(self) -> bool:
        return bool(self.variants.has_name.any())

    def lists(self, identifiers: Ints) -> Bools:
        return self._by_identifier.holds(identifiers)

    def may_match(self, rows: Variants) -> Bools:
        """The rows that share a position or an identifier with an entry. No other row can be found."""
        may = rows.has_site & self._by_site.holds(rows.site)
        if len(rest := np.flatnonzero(rows.has_identifier & ~may)):
            may[rest] = self.lists(rows.identifier[rest])
        return may

    def find(self, rows: Variants) -> Matches:
        row, entry = self._by_site.pairs(rows.site, rows.has_site)
        evidence, conflict = self._weigh(rows, row, entry)
        unsettled = rows.has_identifier
        unsettled[row[evidence >= _SITE_AND_ALLELES]] = False
        if unsettled.any():
            named_row, named_entry = self._by_identifier.pairs(rows.identifier, unsettled)
            named_evidence, named_conflict = self._weigh(rows, named_row, named_entry)
            row, entry = np.append(row, named_row), np.append(entry, named_entry)
            evidence, conflict = np.append(evidence, named_evidence), np.append(conflict, named_conflict)

        best = np.zeros(len(rows), dtype=evidence.dtype)
        np.maximum.at(best, row, evidence)
        other_alleles = np.zeros(len(rows), dtype=bool)
        other_alleles[row[conflict]] = True
        top = (evidence > 0) & (evidence == best[row])
        row, entry = row[top], entry[top]
        least, greatest = extremes(row, entry if self._labels is None else self._labels[entry], len(rows))
        chosen = np.zeros(len(rows), dtype=np.int64)
        chosen[row] = entry
        return Matches(chosen, least == greatest, best, least < greatest, other_alleles & (best == 0))

    def _weigh(self, rows: Variants, row: Ints, entry: Ints) -> tuple[Ints, Bools]:
        """For pairs of a row and an entry: the evidence that they are one variant, and where alleles forbid it."""
        known = self.variants
        forms = rows.form[row].beside(known.form[entry])
        fits = forms.array(lambda pair: fit(*pair), np.int8)
        placed, rsids = rows.has_site[row] & known.has_site[entry], rows.has_rsid[row] & known.has_rsid[entry]
        same_site = placed & (rows.site[row] == known.site[entry])
        same_identifier = rows.identifier[row] == known.identifier[entry]
        same_identifier &= rsids | (rows.has_name[row] & known.has_name[entry] & (same_site | ~placed))
        evidence = (
            _SITE_AND_ALLELES * (same_site & (fits == Fit.SAME)).astype(np.int8)
            + _IDENTIFIER * same_identifier.astype(np.int8)
            + _SITE * (same_site & (same_identifier | ~rsids)).astype(np.int8)
        )
        conflict = (evidence > 0) & (fits == Fit.CONFLICT)
        return evidence * ~conflict, conflict


class Groups(NamedTuple):
    variant: Ints  # equal for the rows of one variant. An ambiguous row has a number of its own
    ambiguous: Bools
    evidence: Ints  # of two rows of one variant, the one with more identifies it better


def may_repeat(rows: Variants) -> Bools:
    """The rows that share a position or an identifier with another. Each of the rest is a variant of its own."""
    return repeated(rows.site, rows.has_site) | repeated(rows.identifier, rows.has_identifier)


def group(rows: Variants, studies: Sequence[slice]) -> Groups:
    """Sort the rows of one or more studies into variants, whatever the order of the rows and of the studies."""
    description, examples = numbered(rows.site, rows.form.codes, rows.identifier, rows.has_rsid.view(np.int8))
    variant, ambiguous, evidence = _Grouping(rows[examples], [description[study] for study in studies]).run()
    return Groups(variant[description], ambiguous[description], evidence[description])


class _Grouping:
    """Takes distinct descriptions of variants, from the most complete down.

    Those that fit a variant made so far join it, and the rest make new ones. So a vague description never
    ties together two that conflict.
    """

    def __init__(self, rows: Variants, studies: Sequence[Ints]) -> None:
        """`studies` lists the descriptions that each study gives."""
        self._rows, self._studies = rows, studies
        self._variant = np.zeros(len(rows), dtype=np.int32)
        self._count = 0
        self._grouped = np.zeros(len(rows), dtype=bool)
        self._ambiguous = np.zeros(len(rows), dtype=bool)
        self._evidence = np.full(len(rows), _SITE_AND_ALLELES + _IDENTIFIER + _SITE, dtype=np.int8)

    def run(self) -> Groups:
        forms = self._rows.form
        pair, complete = forms.array(lambda form: form.is_pair, bool), forms.array(lambda form: form.is_complete, bool)
        self._borrow_sites(pair & ~self._rows.has_site, ~complete & self._rows.has_site)
        rows = self._rows
        for kind in (complete, pair & ~complete):
            new = self._unmatched(kind & rows.has_site)
            self._make(new, rows.site, forms.codes)
            if kind is not complete:
                self._part_by_identifier(new)
            self._merge_by_rsid(new)
        for kind in (complete, pair & ~complete):
            self._make(self._unmatched(kind & ~rows.has_site), rows.identifier, forms.codes)
        self._make(self._unmatched(~pair & rows.has_site & rows.has_rsid), rows.identifier)
        self._make(self._unmatched(~pair & rows.has_site & ~rows.has_rsid), rows.site)
        self._make(self._unmatched(~pair & ~rows.has_site), rows.identifier)
        self._make(np.flatnonzero(self._ambiguous), np.arange(len(rows), dtype=np.int32))
        return Groups(self._variant, self._ambiguous, self._evidence)

    def _borrow_sites(self, lacking: Bools, lending: Bools) -> None:
        """A row with an rsID and a position can tie a row with only the rsID to one with only the position."""
        if lacking.any() and lending.any():
            lenders = self._rows[lending]
            matches = Catalogue(lenders, lenders.site).find(self._rows[lacking])
            self._rows = self._rows.placed(
                np.flatnonzero(lacking)[matches.found], lenders[matches.entry[matches.found]]
            )

    def _unmatched(self, kind: Bools) -> Ints:
        """Put the rows of this kind in the variants that they fit. Returns those that fit none."""
        waiting, rows = np.flatnonzero(kind), self._rows
        if not len(waiting) or not self._count:
            return waiting
        asking = rows[waiting]
        near = among(rows.site, asking.site[asking.has_site])
        near |= among(rows.identifier, asking.identifier[asking.has_identifier])
        known = np.flatnonzero(self._grouped & near)
        matches = Catalogue(rows[known], self._variant[known]).find(asking)
        found = waiting[matches.found]
        self._variant[found], self._grouped[found] = self._variant[known[matches.entry[matches.found]]], True
        self._evidence[found] = matches.evidence[matches.found]
        self._ambiguous[waiting] = matches.ambiguous
        return waiting[~matches.found & ~matches.ambiguous]

    def _make(self, rows: Ints, *keys: Ints) -> None:
        """One new variant for each combination of the keys."""
        number, examples = numbered(*(key[rows] for key in keys))
        self._variant[rows], self._grouped[rows] = self._count + number, True
        self._count += len(examples)

    def _told_apart(self, rows: Ints, labels: Ints, parts: Ints) -> Bools:
        """The rows under whose label some study has two different parts."""
        size = int(labels.max(initial=0)) + 1
        apart = np.zeros(size, dtype=bool)
        for study in self._studies if len(rows) else ():
            given = np.zeros(len(self._rows), dtype=bool)
            given[study] = True
            least, greatest = extremes(labels[given[rows]], parts[given[rows]], size)
            apart |= least < greatest
        return apart[labels]

    def _part_by_identifier(self, rows: Ints) -> None:
        """Without REF, an insertion and a deletion look alike. A study that names them differently has both."""
        identifier = self._rows.identifier
        self._make(rows[self._told_apart(rows, self._variant[rows], identifier[rows])], self._variant, identifier)

    def _merge_by_rsid(self, rows: Ints) -> None:
        """Join the variants that have one rsID and the same alleles, but a position that the studies disagree on.

        They stay apart if one study has both, or if either also goes by another rsID.
        """
        identifier, variant = self._rows.identifier, self._variant
        named = rows[self._rows.has_rsid[rows]]
        if not len(elsewhere := named[repeated(identifier[named])]):
            return
        least, greatest = extremes(variant[named], identifier[named], self._count)
        elsewhere = elsewhere[(least == greatest)[variant[elsewhere]]]
        rows = rows[among(variant[rows], variant[elsewhere])]
        merged, _ = numbered(least[variant[rows]], self._rows.form.codes[rows])
        joins = ~self._told_apart(rows, merged, variant[rows])
        variant[rows[joins]] = self._count + merged[joins]
        self._count += len(rows)
