"""Compare alleles, allowing for a swap and for the other strand.

An allele is coded as an integer: 0 unknown, 1 to 4 for A, C, G and T (so that 5 − x is the other
strand), and a hash for a longer one. A pair is two arrays of codes; a lone known allele comes first.
"""

import re
from zlib import crc32

import numpy as np
import pyarrow as pa

from gwasrep.stats.types import Bools, Floats, Ints
from gwasrep.text import cells

Pair = tuple[Ints, Ints]


def spelled(text: pa.Array) -> pa.Array:
    """Upper-case bases, and null for anything else: 1 and 2, I and D, <DEL>."""
    return cells.per_value(text, _bases, pa.string())


def codes(bases: pa.Array) -> Ints:
    return cells.as_numpy(cells.per_value(bases, _code, pa.int32()).fill_null(0))


def _bases(allele: str) -> str | None:
    allele = "T" if allele == "TRUE" else allele.upper()  # R reads a column of T as logical
    return allele if re.fullmatch("[ACGT]+", allele) else None


def _code(bases: str) -> int:
    return "ACGT".index(bases) + 1 if len(bases) == 1 else 5 + crc32(bases.encode()) % (2**31 - 5)


def _is_base(code: Ints) -> Bools:
    return (code >= 1) & (code <= 4)


def pair_key(pair: Pair) -> Ints:
    """One number for a pair, whichever its order and strand; 0 unless both alleles are known."""
    low, high = np.minimum(*pair).astype(np.int64), np.maximum(*pair).astype(np.int64)
    turn = (high <= 4) & (low + high > 5)
    key = np.where(turn, (5 - high) << 31 | (5 - low), low << 31 | high)
    return np.where(low > 0, key, 0)


def conflict(one: Pair, two: Pair) -> Bools:
    """Whether the known bases rule out that these are the same variant."""
    key_one, key_two = pair_key(one), pair_key(two)
    clash = (key_one != key_two) & (key_one > 0) & (key_two > 0)
    for (lone, _), lone_key, (a, b), full_key in ((one, key_one, two, key_two), (two, key_two, one, key_one)):
        fits = (lone == a) | (lone == b) | (_is_base(lone) & ((5 - lone == a) | (5 - lone == b)))
        clash |= (lone > 0) & (lone_key == 0) & (full_key > 0) & ~fits
    return clash


def orientation(effect: Ints, target: Pair, reference_strand: bool) -> Floats:
    """+1 where `effect` is the target's first allele, −1 where it is the second, and NaN if unknown.

    An A/T or C/G variant looks the same on both strands, so only a file on the reference strand orients it.
    """
    first, second = target
    same, turned = effect == first, _is_base(effect) & (effect + first == 5)
    palindrome = _is_base(first) & (first + second == 5)
    snp = _is_base(first) & _is_base(second) & ~palindrome
    sign = np.where(same | (snp & turned), np.float32(1), np.float32(-1))
    unknown = (effect == 0) | (first == 0) | ((second == 0) & turned)
    sign[unknown if reference_strand else unknown | palindrome] = np.nan
    return sign
