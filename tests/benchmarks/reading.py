"""Reading a study: with a panel against bare inflate and a bare Polars scan and filter, and without against pandas.

Each takes turns with its yardsticks. The panel is parsed beforehand, as it is once in a run. Building its indexes is
timed. Polars does the least that could serve: it checks nothing, and compares no alleles.
"""

import time

import pandas as pd
import polars as pl
from isal import igzip

from gwasrep import read_sumstats
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_study
from tests.benchmarks import inputs
from tests.benchmarks.measure import Figure, best_times

ROWS = 5_000_000
ROWS_WITHOUT_PANEL = 2_000_000
ONE_IN = 25  # rows is on the panel
TURNS = 3
OVER_INFLATE = {"pan_ukb": 1.7, "glgc": 2.5, "vcf": 3.0}
OVER_POLARS = {"pan_ukb": 0.9}
# The columns that Polars keeps. The first two are the chromosome and the position.
COLUMNS = {
    "pan_ukb": ["chr", "pos", "ref", "alt", "af_meta_hq", "beta_meta_hq", "se_meta_hq", "neglog10_pval_meta_hq"],
    "glgc": ["CHROM", "POS_b37", "rsID", "REF", "ALT", "N", "pvalue_neg_log10", "METAL_Effect", "METAL_StdErr"],
    "vcf": ["#CHROM", "POS", "ID", "REF", "ALT", "simulated"],
}


def inflate(study):
    with igzip.open(study) as file:
        while file.read(2**20):
            pass


def polars_scan(study, columns, sites):
    rows = pl.scan_csv(study, separator="\t", comment_prefix="##", null_values="NA").select(columns)
    return rows.join(sites.lazy(), left_on=columns[:2], right_on=sites.columns, how="semi").collect(engine="streaming")


def with_panel(study, layout, panel, sites):
    kept = set()
    ours, polars, bare = best_times(
        [
            lambda: kept.add(len(read_study(study, panel).variants)),
            lambda: kept.add(len(polars_scan(study, COLUMNS[layout], sites))),
            lambda: inflate(study),
        ],
        TURNS,
    )
    assert kept == {ROWS // ONE_IN}, f"{layout}: the readers kept {kept} rows"
    yield Figure(f"{layout}: time / inflate ({ours:.2f} and {bare:.2f} s)", ours / bare, OVER_INFLATE[layout])
    yield Figure(f"{layout}: time / Polars ({ours:.2f} and {polars:.2f} s)", ours / polars, OVER_POLARS.get(layout))


def cpu_seconds(read):
    start = time.process_time()
    assert len(read()) == ROWS_WITHOUT_PANEL
    return time.process_time() - start


def run(folder):
    path = inputs.write_panel(folder / "panel.gz")
    panel, sites = read_panel(path), pl.read_csv(path, separator="\t", columns=["#CHROM", "POS"])
    for layout in OVER_INFLATE:
        yield from with_panel(inputs.write(folder / "study.gz", layout, ROWS, ONE_IN), layout, panel, sites)
    study = inputs.write_ten_columns(folder / "study.gz", ROWS_WITHOUT_PANEL)
    readers = (lambda: read_sumstats(study), lambda: pd.read_csv(study, sep="\t"))
    ours, pandas = map(min, zip(*([cpu_seconds(read) for read in readers] for _ in range(TURNS)), strict=True))
    yield Figure(f"no panel: CPU / pandas ({ours:.2f} and {pandas:.2f} s)", ours / pandas, 1.8)
