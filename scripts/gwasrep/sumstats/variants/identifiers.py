"""Read what names a variant from a batch of text cells: its rsID, its position and its alleles."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.errors import InputError
from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.variants.alleles import Alleles, spelled
from gwasrep.sumstats.variants.coded import Coded
from gwasrep.sumstats.variants.table import Variants
from gwasrep.text import cells
from gwasrep.text.cells import NO_TEXT, as_numpy

RSID = r"(?:^|[^A-Za-z0-9])[Rr][Ss](?P<number>\d{1,18})(?:$|[^0-9])"
LOCUS = r"^(?P<chrom>(?:[Cc][Hh][Rr])?(?:\d{1,2}|[XYxy]|XY|MT?))[:_\-](?P<pos>\d+)(?:$|[^0-9])"
_ALLELES = r"\d[:_\-\[](?P<first>[ACGTacgt]+)[:_/>,\-](?P<second>[ACGTacgt]+)(?:$|[^A-Za-z])"
LAST_HUMAN_CHROMOSOME = 26  # PLINK numbers X, Y, XY and MT from 23
_BEYOND_MITOCHONDRION = 100_000  # it has 16,569 bases
_LONGEST_RSID = len("rs") + 18  # more digits would overflow
_ABOVE_RS_NUMBERS = 1 << 62


def parse(text: Mapping[str, pa.Array], ref_alt: bool = False, species: str = "human") -> Variants:
    """`text` holds a batch's cells by role. With `ref_alt`, its `first` and `second` are REF and ALT."""
    size = len(next(iter(text.values())))
    nothing = pa.nulls(size, pa.string())
    identifier, has_rsid, own = _rs_numbers(text["rsid"]) if "rsid" in text else _no_rs_numbers(nothing)
    locus = pc.coalesce(text["locus"], own) if "locus" in text else own

    has_columns = "chrom" in text and "pos" in text
    named_chrom = text["chrom"] if "chrom" in text else _extract(locus, LOCUS, "chrom")
    chrom = Coded.from_text(named_chrom).map(lambda name: cells.chromosome(name, species) if name else None)
    pos = cells.positions(text["pos"] if has_columns else _extract(locus, LOCUS, "pos"))
    has_site = chrom.array(bool, bool) & (pos > 0)

    variants = Variants(
        identifier, has_rsid, np.zeros(size, dtype=bool), own, chrom, pos.astype(np.int32), has_site,
        _alleles(text, locus, ref_alt),
    )  # fmt: skip
    return variants if own.null_count == size else _with_other_names(variants)


def require_human(variants: Variants, text: Mapping[str, pa.Array], label: object) -> None:
    """In another species, 23 to 26 would be taken for X, Y and MT, and their variants mixed up.

    `text` holds the cells that `variants` were parsed from.
    """
    fix = (
        "If the study is not of humans, add `species: other` to the config, or pass species='other'. Otherwise check "
        "the column of chromosomes."
    )
    for name in filter(None, variants.chrom.values):
        if re.fullmatch("[0-9]+", name) and float(name) > LAST_HUMAN_CHROMOSOME:
            raise InputError(
                f"{label}: it has chromosome {name[:20]}, and human chromosomes are numbered up to "
                f"{LAST_HUMAN_CHROMOSOME}. {fix}"
            )
    if "MT" in variants.chrom.values:
        far = np.flatnonzero(
            variants.chrom.array(lambda name: name == "MT", bool) & (variants.pos > _BEYOND_MITOCHONDRION)
        )
        as_written = (
            parse({role: column.take(far) for role, column in text.items()}, species="other") if len(far) else None
        )
        if as_written is not None and "26" in as_written.chrom.values:
            raise InputError(
                f"{label}: its chromosome 26 has position {variants.pos[far].max():,}. In humans, 26 stands for the "
                f"mitochondrion, which has 16,569 bases. {fix}"
            )


def _no_rs_numbers(nothing: pa.Array) -> tuple[Ints, Bools, pa.Array]:
    return np.zeros(len(nothing), dtype=np.int64), np.zeros(len(nothing), dtype=bool), nothing


def _rs_numbers(name: pa.Array) -> tuple[Ints, Bools, pa.Array]:
    """The rs numbers, the rows that have one, and the names that are not just an rsID."""
    digits = pc.binary_slice(name.view(pa.binary()), len("rs"), _LONGEST_RSID).view(pa.string())
    short = pc.less_equal(pc.binary_length(name), _LONGEST_RSID)
    plain = pc.and_(pc.and_(pc.starts_with(name, "rs"), pc.ascii_is_decimal(digits)), short).fill_null(False)
    if plain.true_count == len(name):
        return as_numpy(pc.cast(digits, pa.int64())), np.ones(len(name), dtype=bool), pa.nulls(len(name), pa.string())
    own = cells.present(pc.if_else(plain, NO_TEXT, name))
    number = pc.cast(pc.if_else(plain, digits, _extract(own, RSID, "number")), pa.int64())
    return as_numpy(number.fill_null(0)), as_numpy(number.is_valid()), own


def _with_other_names(variants: Variants) -> Variants:
    rows = np.flatnonzero(~variants.has_rsid & as_numpy(variants.text.is_valid()))
    rows = rows[~as_numpy(pc.match_substring_regex(variants.text.take(rows), LOCUS))]
    hashes = pd.util.hash_array(as_numpy(variants.text.take(rows)), categorize=False)
    identifier, has_name = variants.identifier.copy(), variants.has_name.copy()
    identifier[rows], has_name[rows] = (hashes >> np.uint64(2)).astype(np.int64) | _ABOVE_RS_NUMBERS, True
    return replace(variants, identifier=identifier, has_name=has_name)


def _extract(text: pa.Array, pattern: str, group: str) -> pa.Array:
    if text.null_count == len(text):
        return text
    return pc.struct_field(pc.extract_regex(text, pattern), group)


def _alleles(text: Mapping[str, pa.Array], locus: pa.Array, ref_alt: bool) -> Coded[Alleles]:
    """A file can name the effect allele, the other allele, and a pair that does not say which is which."""
    named = [role for role in ("effect_allele", "other_allele") if role in text]
    columns = {role: text[role] for role in named}
    if ref_alt or len(named) < 2:
        columns |= {
            role: text[role] if role in text else _extract(locus, _ALLELES, role) for role in ("first", "second")
        }
    distinct = {id(column): column for column in columns.values()}  # ALT is usually the effect allele too
    combined: Coded[tuple[str | None, ...]] = Coded.constant((), len(locus))
    for column in distinct.values():
        combined = combined.beside(_spelled(column)).map(lambda pair: (*pair[0], pair[1]))
    places = {role: list(distinct).index(id(column)) for role, column in columns.items()}
    return combined.map(lambda row: _from_cells({role: row[place] for role, place in places.items()}, ref_alt))


def _spelled(column: pa.Array) -> Coded[str | None]:
    return Coded.from_text(column).map(spelled)


def _from_cells(row: Mapping[str, str | None], ref_alt: bool) -> Alleles:
    first, second = row.get("first"), row.get("second")
    partner: dict[str | None, str] = {first: second, second: first} if first and second else {}
    effect = row.get("effect_allele", partner.get(row.get("other_allele")))
    other = row.get("other_allele", partner.get(effect))
    given = (effect, other) if "effect_allele" in row or "other_allele" in row else (first, second)
    bases = tuple(allele for allele in given if allele)
    return Alleles(bases, effect is not None, first if ref_alt and first in bases and second in bases else None)
