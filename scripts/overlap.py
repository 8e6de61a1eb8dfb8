"""Subtract contained studies, measure the overlap and the inflation, and check the tests' assumptions."""

from pathlib import Path

import pandas as pd

from gwasrep.analysis.ld_scores import ld_scores_for
from gwasrep.analysis.overlap import measure
from gwasrep.config.settings import Filters, GivenOverlap, Study
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.records.variants import JoinedTable
from gwasrep.sumstats.study import write_quickly
from gwasrep.text.output import write_table


def main(
    *,
    variants: Path,
    ld_scores: list[Path],
    studies: tuple[Study, ...],
    given: tuple[GivenOverlap, ...],
    filters: Filters,
    features: str,
    species: str,
    table: Path,
    inflation: Path,
    remainders: Path | None,
    record: Path,
) -> list[Finding]:
    joined = JoinedTable.of(variants)
    ld, findings = ld_scores_for(ld_scores, joined, species) if ld_scores else (None, [])
    measured = measure(joined, studies, given, ld, filters, features)
    write_table(pd.DataFrame(measured.overlap.pairs), table)
    write_table(pd.DataFrame(measured.overlap.inflation), inflation)
    if remainders:
        write_quickly(measured.remainders, remainders)
    save(measured.overlap, record)
    return findings + measured.findings


if __name__ == "__main__":
    run(main)
