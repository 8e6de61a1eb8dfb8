"""Simulate the run's own design at its measured overlap."""

from pathlib import Path

import pandas as pd

from gwasrep.analysis.calibration import calibrate
from gwasrep.config.settings import Testing
from gwasrep.findings import Finding
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.replication import OverlapRecord
from gwasrep.text.output import write_table


def main(*, overlap: Path, testing: Testing, headline_r: int, table: Path, record: Path) -> list[Finding]:
    calibration, findings = calibrate(load(OverlapRecord, overlap), testing, headline_r)
    write_table(pd.DataFrame(calibration.rows), table)
    save(calibration, record)
    return findings


if __name__ == "__main__":
    run(main)
