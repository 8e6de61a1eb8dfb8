"""The customary filters on frequency, imputation quality, sample size and region."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gwasrep.config.settings import Filters, Region
from gwasrep.findings import Finding, Kind
from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.study import StoredStudy
from gwasrep.sumstats.variants.table import POSITION_BITS, chromosome_code
from gwasrep.text import cells

FILTER_NOT_APPLIED = Kind("filter_not_applied", "note")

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


def applied(studies: Sequence[StoredStudy], filters: Filters, has_positions: bool) -> dict[str, list[str]]:
    """The filters that could be applied, by their key, each with the studies that have what it needs."""
    names = {key: [s.record.name for s in studies if s.has(key)] for key in _NEEDS}
    names["exclude"] = [study.record.name for study in studies if has_positions]
    return {key: some for key, some in names.items() if some and getattr(filters, key)}


def unapplied(names: Sequence[str], filters: Filters, done: Mapping[str, Sequence[str]]) -> Iterator[Finding]:
    for name in names:
        for key, (role, what) in _NEEDS.items():
            if getattr(filters, key) and name not in done.get(key, ()):
                yield FILTER_NOT_APPLIED(
                    f"`filters.{key}` was not applied to it, as it has no {what}.",
                    f"If its file has such a column, name it: `columns: {{{role}: NAME}}`.",
                ).about(name)
    if filters.exclude and "exclude" not in done:
        yield FILTER_NOT_APPLIED(
            "`filters.exclude` was not applied, as no study has positions.", "A panel can give them."
        )


def within(site: Ints, regions: Sequence[Region], species: str) -> Bools:
    inside = np.zeros(len(site), dtype=bool)
    last = 2**POSITION_BITS - 1
    for region in regions:
        chromosome = chromosome_code(cells.chromosome(region.chrom, species) or region.chrom) << POSITION_BITS
        inside |= (chromosome + min(region.start, last) <= site) & (site <= chromosome + min(region.end, last))
    return inside
