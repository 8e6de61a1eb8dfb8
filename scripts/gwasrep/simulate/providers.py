"""Write simulated studies in the layouts of OpenGWAS, Pan-UKB and GLGC.

A study is given as frames of rsid, chrom, pos, ref, alt and z, so that a large one can come in parts. Without
columns se and af, those are random.
"""

import struct
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from isal import isal_zlib

from gwasrep.stats.normal import neglog10p_from_z
from gwasrep.stats.types import Floats

_ANCESTRIES = ("AFR", "AMR", "CSA", "EAS", "EUR", "MID")
_META = ("af_{}", "beta_{}", "se_{}", "neglog10_pval_{}")
_HEADERS = {
    "vcf": "##fileformat=VCFv4.2\n##source=simulated by gwasrep\n"
    + "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", "simulated"]),
    "pan_ukb": "\t".join(
        ["chr", "pos", "ref", "alt"]
        + [name.format("meta_hq") for name in _META]
        + ["neglog10_pval_heterogeneity_hq"]
        + [name.format("meta") for name in _META]
        + ["neglog10_pval_heterogeneity"]
        + [name.format(ancestry) for name in (*_META, "low_confidence_{}") for ancestry in _ANCESTRIES]
    ),
    "glgc": "rsID\tCHROM\tPOS_b37\tREF\tALT\tN\tN_studies\tPOOLED_ALT_AF\tpvalue_neg_log10\tpvalue\tlnBF\t"
    "pvalue_neg_log10_GC\tpvalue_GC\tMETAL_Effect\tMETAL_StdErr\tMETAL_Pvalue",
}
_POOL = 4096  # rows of filler, for the columns that are never read


def write_study(path: Path, layout: str, parts: Iterable[pd.DataFrame], rng: np.random.Generator) -> None:
    """bgzipped, which is also plain gzip."""
    with path.open("wb") as file:
        file.write(_bgzip(f"{_HEADERS[layout]}\n".encode()))
        for part in parts:
            z = part["z"].to_numpy()
            se = 0.004 / np.sqrt(rng.uniform(0.02, 0.5, len(z)))
            se, af = (np.asarray(part.get(name, drawn)) for name, drawn in (("se", se), ("af", rng.random(len(z)))))
            numbers = {"beta": z * se, "se": se, "lp": neglog10p_from_z(z), "af": af}
            text = {name: _text(values) for name, values in numbers.items()}
            text |= {name: pa.array(part[name]).cast(pa.string()) for name in ("rsid", "chrom", "pos", "ref", "alt")}
            cells = _ROWS[layout](text, pa.array(rng.integers(_POOL, size=len(z))), numbers["lp"])
            lines = pa.chunked_array(_joined("", _joined("\t", *cells), "\n")).combine_chunks()
            file.write(_bgzip(pc.binary_join(pa.ListArray.from_arrays([0, len(z)], lines), "")[0].as_buffer()))
        file.write(bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000"))


def _text(values: Floats) -> pa.Array:
    """About six significant digits."""
    scale = 10.0 ** (5 - np.floor(np.log10(np.maximum(np.abs(values), 1e-12))))
    return pa.array(np.round(values * scale) / scale).cast(pa.string())


def _joined(separator: str, *cells: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*cells, separator, null_handling="replace", null_replacement="NA")


@cache
def _ancestry_filler() -> pa.Array:
    rng = np.random.default_rng(0)
    rows = []
    for present in rng.random((_POOL, len(_ANCESTRIES))) < 0.6:
        columns = [f"{value:.3e}" for value in rng.random(6)]
        for scale, shift in ((1, 0), (0.2, -0.1), (0.1, 0), (2, 0)):
            columns += [f"{scale * rng.random() + shift:.3e}" if here else "NA" for here in present]
        rows.append("\t".join(columns + ["false" if here else "NA" for here in present]))
    return pa.array(rows)


def _vcf(text: dict[str, pa.Array], _pick: pa.Array, _lp: Floats) -> list[pa.Array | str]:
    sample = _joined(":", text["beta"], text["se"], text["lp"], text["af"], text["rsid"])
    site = [text[name] for name in ("chrom", "pos", "rsid", "ref", "alt")]
    return [*site, ".", "PASS", _joined("=", "AF", text["af"]), "ES:SE:LP:AF:ID", sample]


def _pan_ukb(text: dict[str, pa.Array], pick: pa.Array, _lp: Floats) -> list[pa.Array | str]:
    own = [text[name] for name in ("chrom", "pos", "ref", "alt", "af", "beta", "se", "lp")]
    return [*own, _ancestry_filler().take(pick)]


def _glgc(text: dict[str, pa.Array], pick: pa.Array, lp: Floats) -> list[pa.Array | str]:
    def p_text(neglog10p: Floats) -> pa.Array:
        exponent = np.floor(-neglog10p)
        mantissa = pa.array(np.round(10 ** (-neglog10p - exponent), 2)).cast(pa.string())
        return _joined("e", mantissa, pa.array(exponent.astype(int)).cast(pa.string()))

    site = [text[name] for name in ("rsid", "chrom", "pos", "ref", "alt")]
    absent = np.asarray(pick)  # N varies a little, as cohorts that lack the variant drop out
    size, studies = (pa.array(values).cast(pa.string()) for values in (1_650_000 - 40 * absent, 200 - absent // 200))
    association = [text["lp"], p_text(lp), _text(lp * 2.3 - 2), _text(lp * 0.8), p_text(lp * 0.8)]
    return [*site, size, studies, text["af"], *association, text["beta"], text["se"], p_text(lp)]


_ROWS: dict[str, Callable[[dict[str, pa.Array], pa.Array, Floats], list[pa.Array | str]]] = {
    "vcf": _vcf,
    "pan_ukb": _pan_ukb,
    "glgc": _glgc,
}


def _bgzip(data: bytes) -> bytes:
    view, blocks = memoryview(data), []
    for start in range(0, len(view), 65280):
        plain = view[start : start + 65280]
        packed = isal_zlib.compress(plain, 2, -15)
        header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(packed) + 25)
        blocks += [header, packed, struct.pack("<II", isal_zlib.crc32(plain), len(plain))]
    return b"".join(blocks)
