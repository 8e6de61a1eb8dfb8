"""What names a variant: its rsID, its site and its alleles, each as text and as an integer.

`variants` gives a frame with these columns, which the panel, the reader and the join all share:

    rsid              the rsID; else the file's own identifier; else chrom:pos:allele:allele
    key               the rs number; a negative hash of another name; 0 for none, or one made of a position
    chrom, site       site is chromosome code << 32 | position, and 0 unless both are known
    allele1, allele2  null unless bases. allele1 is the effect allele where `oriented`
    a1, a2            their codes
"""

from collections.abc import Mapping
from zlib import crc32

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.stats.types import Ints
from gwasrep.sumstats import alleles
from gwasrep.text import cells
from gwasrep.text.cells import NO_TEXT, as_numpy

RSID = r"(?:^|[^A-Za-z0-9])[Rr][Ss](?P<number>\d{1,18})(?:$|[^0-9])"
LOCUS = r"^(?P<chrom>(?:[Cc][Hh][Rr])?(?:\d{1,2}|[XYxy]|XY|MT?))[:_\-](?P<pos>\d+)(?:$|[^0-9])"
_ALLELES = r"\d[:_\-\[](?P<first>[ACGTacgt]+)[:_/>,\-](?P<second>[ACGTacgt]+)(?:$|[^A-Za-z])"
_CHROMOSOMES = {name: code for code, name in enumerate([*map(str, range(1, 23)), "X", "Y", "XY", "MT"], 1)}

COLUMNS = ["rsid", "key", "chrom", "site", "allele1", "allele2", "a1", "a2"]


def variants(text: Mapping[str, pa.Array]) -> pd.DataFrame:
    """`text` holds a batch's cells by role. Also returns `oriented`, and `others` for 'rs1;rs2'."""
    nothing = pa.nulls(len(next(iter(text.values()))), pa.string())
    name = cells.present(text.get("rsid", nothing))
    plain = is_plain_rsid(name)
    # Only the names that are more than an rsID go through the regular expressions.
    compound = pc.if_else(plain, NO_TEXT, name)
    digits = pc.if_else(plain, pc.utf8_slice_codeunits(name, 2), extract(compound, RSID, "number"))
    key = as_numpy(pc.cast(digits, pa.int64()).fill_null(0))
    locus = pc.coalesce(text.get("locus", nothing), compound)

    if "chrom" in text and "pos" in text:
        chrom, pos = cells.chromosomes(text["chrom"]), cells.positions(text["pos"])
    else:
        chrom = cells.chromosomes(text["chrom"] if "chrom" in text else extract(locus, LOCUS, "chrom"))
        pos = cells.positions(extract(locus, LOCUS, "pos"))
    site = sites(chrom, pos)
    allele1, allele2, oriented = _alleles(text, locus, nothing)

    if len(named := np.flatnonzero((key == 0) & as_numpy(name.is_valid()))):
        named = named[~as_numpy(pc.match_substring_regex(name.take(named), LOCUS))]
        hashes = pd.util.hash_array(as_numpy(name.take(named)), categorize=False)
        key[named] = -(hashes >> np.uint64(2)).astype(np.int64) - 1
    label = pc.coalesce(pc.binary_join_element_wise("rs", digits, ""), name)
    if label.null_count:
        made = pc.binary_join_element_wise(
            chrom.fill_null(""), pc.cast(pa.array(pos), pa.string()), allele2, allele1, ":", null_handling="skip"
        )
        label = pc.coalesce(label, pc.if_else(pa.array(site > 0), made, NO_TEXT))
    several = pc.match_substring_regex(compound, r"(?i)rs\d.*rs\d").fill_null(False)
    columns = {
        "rsid": label, "key": key, "chrom": chrom, "site": site, "allele1": allele1, "allele2": allele2,
        "a1": alleles.codes(allele1), "a2": alleles.codes(allele2), "oriented": oriented,
        "others": pc.if_else(several, compound, NO_TEXT),
    }  # fmt: skip
    return pa.table(columns).to_pandas(use_threads=False, split_blocks=True).copy()


def is_plain_rsid(name: pa.Array) -> pa.Array:
    digits = pc.ascii_is_decimal(pc.utf8_slice_codeunits(name, 2))
    return pc.and_(pc.and_(pc.starts_with(name, "rs"), digits), pc.less(pc.binary_length(name), 20)).fill_null(False)


def extract(text: pa.Array, pattern: str, group: str) -> pa.Array:
    if text.null_count == len(text):
        return text
    return pc.struct_field(pc.extract_regex(text, pattern), group)


def sites(chrom: pa.Array, pos: Ints) -> Ints:
    code = as_numpy(cells.per_value(chrom, _chromosome_code, pa.int64()).fill_null(0))
    return np.where((code > 0) & (pos > 0), code << 32 | pos, 0)


def position(site: pd.Series) -> pd.Series:
    return pd.Series(pd.arrays.IntegerArray(site.to_numpy() & 0xFFFFFFFF, site.to_numpy() == 0), site.index)


def pair(frame: pd.DataFrame, rows: Ints | slice = slice(None)) -> alleles.Pair:
    return frame["a1"].to_numpy()[rows], frame["a2"].to_numpy()[rows]


def _chromosome_code(name: str) -> int:
    return _CHROMOSOMES.get(name) or 100 + crc32(name.encode()) % 2**30


def _alleles(text: Mapping[str, pa.Array], locus: pa.Array, nothing: pa.Array) -> tuple[pa.Array, pa.Array, pa.Array]:
    effect, other = (alleles.spelled(text.get(role, nothing)) for role in ("effect_allele", "other_allele"))
    if not {"effect_allele", "other_allele"} <= text.keys():
        first, second = (
            alleles.spelled(text[role] if role in text else extract(locus, _ALLELES, role))
            for role in ("first", "second")
        )

        def partner(allele: pa.Array) -> pa.Array:
            return pc.if_else(pc.equal(allele, first), second, pc.if_else(pc.equal(allele, second), first, NO_TEXT))

        if "effect_allele" in text:
            other = partner(effect)
        elif "other_allele" in text:
            effect = partner(other)
        else:
            return (
                pc.coalesce(first, second),
                pc.if_else(first.is_valid(), second, NO_TEXT),
                pa.repeat(False, len(first)),
            )
    oriented = effect.is_valid()
    return pc.coalesce(effect, other), pc.if_else(oriented, other, NO_TEXT), oriented
