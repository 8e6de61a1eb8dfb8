"""Simulate the run's own design at its measured overlap, and warn of the methods that fail there."""

import logging
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from gwasrep.analysis.effort import calibration_draws
from gwasrep.config.settings import Test, Testing
from gwasrep.pipeline.job import run
from gwasrep.records import load, save
from gwasrep.records.replication import CalibrationRecord, CalibrationRow, OverlapRecord
from gwasrep.simulate.calibration import (
    ASSUMPTIONS,
    OVERLAP_TEST_DRAWS,
    Design,
    calibrate,
    clearly_exceeds,
    standard_error,
)
from gwasrep.stats.methods import METHODS, OVERLAP_TEST
from gwasrep.text.output import write_table
from gwasrep.words import listed

log = logging.getLogger("gwasrep")


def main(*, overlap: Path, testing: Testing, headline_r: int, table: Path, record: Path) -> None:
    measured = load(OverlapRecord, overlap)
    assumptions = ASSUMPTIONS
    if unknown := sum(not pair.known for pair in measured.pairs):
        caveat = (
            f"The overlap of {unknown} of {len(measured.pairs)} pairs is unknown, and the calibration takes it as 0."
        )
        log.warning("%s If they share participants, its error rates are too low.", caveat)
        assumptions += f" {caveat}"

    draws, cut_down = calibration_draws(len(measured.studies), testing.r, headline_r), []
    if OVERLAP_TEST in testing.methods and draws != dict.fromkeys(testing.r, OVERLAP_TEST_DRAWS):
        cut_down.append(
            f"{METHODS[OVERLAP_TEST].label} was calibrated only at r = {headline_r}, on {draws[headline_r]} draws, "
            "as all of it would take over five minutes."
        )
        log.warning("%s", cut_down[0])

    if OVERLAP_TEST in testing.methods:
        assumptions += f" {METHODS[OVERLAP_TEST].label} was run on the first {draws[headline_r]} draws."

    unsigned = [measured.studies.index(name) for name in measured.unsigned]
    design = Design(np.nan_to_num(measured.correlation), measured.ranges, testing.control, testing.direction, unsigned)
    outcomes = calibrate(design, testing.r, testing.methods, draws)
    with_signal = {
        test: float(own.errors.mean()) for test, own in outcomes.items() if clearly_exceeds(own.errors, testing.alpha)
    }
    without_signal = {
        test: float(own.errors_no_signal.mean())
        for test, own in outcomes.items()
        if clearly_exceeds(own.errors_no_signal, testing.alpha)
    }
    rows = [
        CalibrationRow(
            "simulated", r, method, testing.error, testing.alpha,
            error_rate=float(own.errors.mean()), recall=float(own.recalls.mean()),
            error_rate_se=standard_error(own.errors), recall_se=standard_error(own.recalls), replicates=len(own.errors),
            exceeds_alpha=(method, r) in with_signal or (method, r) in without_signal,
            error_rate_no_signal=float(own.errors_no_signal.mean()),
        )
        for (method, r), own in outcomes.items()
    ]  # fmt: skip
    write_table(pd.DataFrame(rows), table)
    for method in testing.methods:
        _warn(method, testing, with_signal, without_signal)
    save(CalibrationRecord(assumptions, rows, list(with_signal), list(without_signal), cut_down), record)


def _warn(
    method: str, testing: Testing, with_signal: Mapping[Test, float], without_signal: Mapping[Test, float]
) -> None:
    """The two mappings hold the error rates that are clearly over alpha."""
    signal, noise = (
        [f"{rate:.3g} at r = {r}" for (name, r), rate in rates.items() if name == method]
        for rates in (with_signal, without_signal)
    )
    findings = [listed(signal)] if signal else []
    if noise:
        findings.append(f"{listed(noise)} with nothing to find")
    if findings:
        log.warning(
            "%s exceeds alpha = %g in a simulation at these studies' overlap: its %s was %s. %s",
            METHODS[method].label, testing.alpha, testing.error.upper(), ", and ".join(findings),
            "Do not rely on it there." if signal else "A short list from it may be chance.",
        )  # fmt: skip


if __name__ == "__main__":
    run(main)
