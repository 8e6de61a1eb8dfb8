"""Gather the run's findings, and grade each list."""

from pathlib import Path

import pandas as pd

from gwasrep.analysis.verdict import findings_table, judge, verdict_table
from gwasrep.config.settings import Testing
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.pipeline.receipts import Receipt
from gwasrep.records import load, save
from gwasrep.records.replication import CalibrationRecord, OverlapRecord, ReplicateRecord
from gwasrep.text.output import write_table


def main(
    *,
    receipts: list[Path],
    overlap: Path,
    replicate: Path,
    calibrate: Path,
    all_loci: Path | None,
    of_config: list[Finding],
    testing: Testing,
    features: str,
    simulated: bool,
    verdict: Path,
    findings: Path,
    record: Path,
) -> None:
    found = [*of_config, *(finding for path in receipts for finding in Receipt.load(path).findings)]
    records = load(OverlapRecord, overlap), load(ReplicateRecord, replicate), load(CalibrationRecord, calibrate)
    loci = pd.read_parquet(all_loci, columns=["method", "r", "robust"]) if all_loci else None
    judged = judge(found, testing, features, *records, loci, simulated)
    write_table(verdict_table(judged), verdict)
    write_table(findings_table(judged), findings)
    save(judged, record)


if __name__ == "__main__":
    run(main)
