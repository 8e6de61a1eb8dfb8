"""The customary filters on frequency, imputation quality, sample size and region."""

from collections.abc import Iterator, Sequence

import numpy as np

from gwasrep.config.settings import Filters, Region
from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.study import StoredStudy
from gwasrep.sumstats.variants.table import POSITION_BITS, chromosome_code
from gwasrep.text import cells

_TYPICAL_N = 90  # the percentile of a study's N that `filters.n` is a share of, as in LDSC
_ROUNDING = 1e-12  # 1 − 0.99 is a little over 0.01 as a double, and 1 − 0.9 a little under 0.1
# For each filter: the key of `columns:` that supplies it, and its name.
_NEEDS = {"maf": ("eaf", "allele frequency"), "info": ("info", "INFO"), "n": ("n", "N")}


def failing(study: StoredStudy, filters: Filters) -> Iterator[tuple[str, Bools]]:
    """For each filter that applies, its column of qc.tsv and the rows that fail it. A missing value passes."""
    if filters.maf and study.has("maf"):
        yield "low_maf", study.values("maf") < filters.maf - _ROUNDING
    if filters.info and study.has("info"):
        yield "low_info", study.values("info") < filters.info
    if filters.n and study.has("n"):
        n = study.values("n")
        yield "low_n", n < filters.n * np.nanpercentile(n, _TYPICAL_N) * (1 - _ROUNDING)


def unapplied(study: StoredStudy, filters: Filters) -> Iterator[str]:
    for key, (role, what) in _NEEDS.items():
        if getattr(filters, key) and not study.has(key):
            yield (
                f"{study.record.name}: `filters.{key}` was not applied to it, as it has no {what}. "
                f"If its file has such a column, name it: `columns: {{{role}: NAME}}`."
            )


def within(site: Ints, regions: Sequence[Region]) -> Bools:
    inside = np.zeros(len(site), dtype=bool)
    last = 2**POSITION_BITS - 1
    for region in regions:
        chromosome = chromosome_code(cells.chromosome(region.chrom) or region.chrom) << POSITION_BITS
        inside |= (chromosome + min(region.start, last) <= site) & (site <= chromosome + min(region.end, last))
    return inside
