"""Reading a study, against bare ISA-L inflate and against chunked pandas.

The panel is parsed beforehand for both readers, as it is once in a run. Building its indexes is timed.
"""

from functools import partial

import pandas as pd
from isal import igzip

from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_study
from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure, best_times

ROWS = 5_000_000
USED = {
    "pan_ukb": ["chr", "pos", "ref", "alt", "beta_meta_hq", "se_meta_hq", "neglog10_pval_meta_hq"],
    "vcf": ["#CHROM", "POS", "ID", "REF", "ALT", "FORMAT", "simulated"],
    "glgc": ["rsID", "CHROM", "POS_b37", "REF", "ALT", "pvalue_neg_log10", "METAL_Effect", "METAL_StdErr"],
}


def inflate(path):
    with igzip.open(path) as file:
        while file.read(2**20):
            pass


def with_pandas(path, layout, panel):
    """Only the parsing and one hashed look-up a row: no alleles, no repeats, no FORMAT."""
    index = pd.Index(panel["site"] if layout == "pan_ukb" else panel["rsid"])
    kept = []
    for chunk in pd.read_csv(
        path, sep="\t", compression="gzip", usecols=USED[layout], chunksize=500_000, skiprows=2 * (layout == "vcf")
    ):
        key = chunk["chr"] * 2**32 + chunk["pos"] if layout == "pan_ukb" else chunk["ID" if layout == "vcf" else "rsID"]
        kept.append(chunk[index.get_indexer(key) >= 0])
    return pd.concat(kept)


def run(folder):
    panel = read_panel(inputs.write_panel(folder / "panel.gz"))
    for layout in USED:
        path = inputs.write(folder / f"{layout}.gz", layout, ROWS, one_in=25)
        assert len(read_study(path, panel).variants) == ROWS // 25
        ours, bare = best_times([partial(read_study, path, panel), partial(inflate, path)], 3)
        (theirs,) = best_times([partial(with_pandas, path, layout, panel)], 1)
        binding = layout == "pan_ukb"
        yield Figure(
            f"{layout}: ours / inflate ({ours:.2f} and {bare:.2f} s)", ours / bare, at_most=2 if binding else None
        )
        yield Figure(f"{layout}: pandas / ours ({theirs:.2f} s)", theirs / ours, at_least=2.5 if binding else None)
