"""Measure the studies' overlap and inflation, and check the assumptions that the tests make of them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from gwasrep.analysis import overlap as measure
from gwasrep.analysis.assumptions import check_studies
from gwasrep.analysis.ld_scores import match_ld_scores, read_ld_scores
from gwasrep.analysis.symptoms import Symptoms
from gwasrep.config.settings import GivenOverlap
from gwasrep.pipeline.job import run
from gwasrep.records import save
from gwasrep.records.replication import OverlapRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.text.output import write_table


def main(
    *,
    variants: Path,
    ld_scores: list[Path],
    given: tuple[GivenOverlap, ...],
    corrected_by: tuple[float | None, ...],
    features: str,
    table: Path,
    inflation: Path,
    record: Path,
) -> None:
    """`corrected_by` holds each study's `inflation:`, which the joined table already has applied."""
    file, names = pq.ParquetFile(variants), JoinedTable.of(variants).studies
    corrections = dict(zip(names, corrected_by, strict=True))
    ld = match_ld_scores(read_ld_scores(ld_scores), file.read(["rsid"]).column(0)) if ld_scores else None

    fits, by_study, symptoms = [], [], {}
    for name in names:  # one at a time, as the table can be too large to hold whole
        n = file.read([f"n.{name}"]).column(0).to_numpy() if f"n.{name}" in file.schema_arrow.names else None
        study = measure.StudyValues(name, file.read([f"neglog10p.{name}"]).column(0).to_numpy(), n, corrections[name])
        fits.append(measure.fit_ld_scores(study, ld) if ld else None)
        by_study.append(measure.measure_inflation(study, fits[-1]))
        symptoms[name] = Symptoms.of(study)

    z = JoinedTable.of(variants).matrix("z")
    unsigned = [name for name, column in zip(names, z.T, strict=True) if np.isnan(column).all()]
    estimates = measure.estimate_pairs(names, z, ld, fits)
    pairs = measure.with_given(estimates, given)
    write_table(pd.DataFrame(pairs), table)
    write_table(pd.DataFrame(by_study), inflation)

    if ld:
        measure.warn_of_unused_ld_scores(ld, len(z), pairs, by_study)
    measure.warn_of_unknown(pairs, unsigned, features)
    measure.warn_of_large_errors(pairs, features)
    doubts = list(check_studies(symptoms, by_study, corrections, pairs, estimates, features))
    save(OverlapRecord(names, pairs, by_study, unsigned, doubts), record)


if __name__ == "__main__":
    run(main)
