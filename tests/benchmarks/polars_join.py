"""The peer of `no_panel`: a plain Polars script that reads the studies and joins them, and does nothing else.

It knows each file's layout, checks nothing, and needs every study to give the same REF and ALT.
Usage: polars_join.py COUNT_FILE LAYOUT=PATH …
"""

import sys
from pathlib import Path

import polars as pl

KEY = ["chrom", "pos", "ref", "alt"]
VALUES = ["beta", "se", "neglog10p", "eaf"]
COLUMNS = {
    "vcf": ["#CHROM", "POS", "REF", "ALT", "ID", "simulated"],
    "pan_ukb": ["chr", "pos", "ref", "alt", "beta_meta_hq", "se_meta_hq", "neglog10_pval_meta_hq", "af_meta_hq"],
    "glgc": ["CHROM", "POS_b37", "REF", "ALT", "METAL_Effect", "METAL_StdErr", "pvalue_neg_log10", "POOLED_ALT_AF"],
}


def read(layout, path):
    names = COLUMNS[layout]
    table = pl.read_csv(path, separator="\t", comment_prefix="##", null_values="NA", columns=names).select(names)
    if layout != "vcf":
        return table.rename(dict(zip(names, KEY + VALUES, strict=True)))
    sample = pl.col("simulated").str.split_exact(":", 3).struct.rename_fields(VALUES)
    table = table.with_columns(sample).unnest("simulated").with_columns(pl.col(VALUES).cast(pl.Float64))
    return table.rename(dict(zip(names, KEY, strict=False)))


if __name__ == "__main__":
    joined = None
    for i, study in enumerate(sys.argv[2:]):
        table = read(*study.split("=", 1))
        joined = table if joined is None else joined.join(table, on=KEY, suffix=f".{i}")
    Path(sys.argv[1]).write_text(str(len(joined)))
