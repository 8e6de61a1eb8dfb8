"""One name, position and pair of alleles for each variant, from all the rows that describe it.

Where the studies disagree, most win, and a tie goes to the lowest value. So their order does not matter.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.variants import alleles
from gwasrep.sumstats.variants.alleles import Alleles
from gwasrep.sumstats.variants.coded import Coded
from gwasrep.sumstats.variants.keys import commonest, numbered
from gwasrep.sumstats.variants.table import POSITION_BITS, Variants, chromosome_code, in_natural_order
from gwasrep.text.cells import as_numpy

_Given = frozenset[tuple[Alleles, bool]]  # each with whether its study is on the reference strand


def site_of(rows: Variants, variant: Ints, size: int) -> tuple[Ints, Bools]:
    return commonest(variant[rows.has_site], rows.site[rows.has_site], size)


def describe(rows: Variants, variant: Ints, size: int, studies: Sequence[tuple[slice, bool]]) -> Variants:
    """`variant` numbers the rows from 0 to `size`. `studies` pairs each one's rows with its `reference_strand`."""
    identifier, has_rsid = commonest(variant[rows.has_rsid], rows.identifier[rows.has_rsid], size)
    site, has_site = site_of(rows, variant, size)
    unplaced = np.flatnonzero(~has_site[variant])
    codes = rows.chrom[unplaced].array(lambda name: chromosome_code(name) if name else 0, np.int64)
    code, _ = commonest(variant[unplaced[codes > 0]], codes[codes > 0], size)
    code = np.where(has_site, site >> POSITION_BITS, code)
    names = {chromosome_code(name): name for name in rows.chrom.values if name}
    known = np.array([0, *sorted(names)])
    chrom = Coded(np.searchsorted(known, code).astype(np.int32), [names.get(code) for code in known.tolist()])

    described = Variants(
        identifier, has_rsid, np.zeros(size, dtype=bool), _own_names(rows, variant, ~has_rsid), chrom,
        (site & (2**POSITION_BITS - 1)).astype(np.int32), has_site, _alleles(rows, variant, size, studies),
    )  # fmt: skip
    return _with_made_names(described, rows, variant)


def _own_names(rows: Variants, variant: Ints, wanted: Bools) -> pa.Array:
    named = np.flatnonzero(wanted[variant] & as_numpy(rows.text.is_valid()))
    text = pc.dictionary_encode(rows.text.take(named))
    order = as_numpy(pc.sort_indices(text.dictionary))
    rank, found = commonest(variant[named], np.argsort(order)[text.indices.to_numpy()], len(wanted))
    return text.dictionary.take(order).take(pa.array(rank, mask=~found))


def _with_made_names(described: Variants, rows: Variants, variant: Ints) -> Variants:
    """A name made of a position has the alleles as REF:ALT, or else in the order that most studies give them."""
    wanted = ~described.has_rsid & as_numpy(described.text.is_null())
    wanted &= described.alleles.array(lambda given: given.ref is None and len(given.bases) == 2, bool)
    if not wanted.any():
        return described
    pairs = np.flatnonzero(wanted[variant] & rows.form.array(lambda form: form.is_pair, bool))
    spellings = rows.alleles[pairs].map(lambda given: given.bases)
    ranks = {bases: rank for rank, bases in enumerate(sorted(spellings.values))}
    rank, _ = commonest(variant[pairs], spellings.array(ranks.get, np.int32), len(wanted))
    made = replace(described, alleles=Coded(rank, [Alleles(bases) for bases in ranks])).labels()
    return replace(described, text=pc.if_else(pa.array(wanted), made, described.text))


def _alleles(rows: Variants, variant: Ints, size: int, studies: Sequence[tuple[slice, bool]]) -> Coded[Alleles]:
    nothing: Coded[_Given] = Coded.constant(frozenset(), size)
    given = nothing
    for study, on_reference in studies:
        own = rows.alleles[study]
        seen = Coded(own.codes, [frozenset([(one, on_reference)]) for one in own.values])
        given = given.beside(nothing.replaced(variant[study], seen)).map(lambda both: both[0] | both[1])
    return given.map(lambda seen: alleles.stated([one for one, _ in seen], [one for one, strand in seen if strand]))


def order_of(variants: Variants) -> Ints:
    """By position, with the variants that have none first; then by rsID, alleles and name."""
    ranks = {name: rank for rank, name in enumerate(in_natural_order(filter(None, variants.chrom.values)), 1)}
    along = variants.chrom.array(lambda name: ranks[name] << POSITION_BITS if name else 0, np.int64) | variants.pos
    keys = [along * variants.has_site, variants.identifier, variants.alleles.ranks()]
    if variants.text.null_count < len(variants):
        keys.insert(2, as_numpy(pc.rank(variants.text, tiebreaker="dense")).astype(np.int64))
    return np.argsort(numbered(*keys)[0], kind="stable")
