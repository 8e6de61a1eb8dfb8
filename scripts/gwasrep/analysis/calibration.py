"""Simulate the run's own design at its measured overlap, to see which methods fail there."""

import numpy as np

from gwasrep.analysis import effort
from gwasrep.analysis.testing import PAIRWISE
from gwasrep.config.settings import Testing
from gwasrep.findings import Finding
from gwasrep.records.replication import CalibrationRecord, CalibrationRow, OverlapRecord
from gwasrep.simulate import calibration as simulated
from gwasrep.simulate.calibration import clearly_exceeds, standard_error
from gwasrep.stats.methods import LOCUS_TEST, METHODS
from gwasrep.words import listed


def calibrate(overlap: OverlapRecord, testing: Testing, headline_r: int) -> tuple[CalibrationRecord, list[Finding]]:
    assumptions, findings = simulated.ASSUMPTIONS, []
    if unknown := sum(not pair.known for pair in overlap.pairs):
        assumptions += f" The overlap of {unknown} of {len(overlap.pairs)} pairs is unknown, and is taken as 0."
    draws = effort.calibration_draws(len(overlap.studies), testing.r, headline_r)
    limits = {(method, r): draws.get(r, 0) for method, r in testing.tests if method in PAIRWISE}
    limits |= {test: limits[test] // 4 for test in limits if test[0] == LOCUS_TEST and test[1] != headline_r}
    if labels := [METHODS[method].label for method in testing.methods if method in PAIRWISE]:
        assumptions += f" At r = {headline_r}, {listed(labels)} ran on the first {draws[headline_r]} draws."
        if draws != dict.fromkeys(testing.r, effort.DRAWS):
            findings.append(
                effort.CUT_DOWN(
                    f"The calibration ran {listed(labels)} only at r = {headline_r}, on {draws[headline_r]} draws, as "
                    "all of it would take over five minutes."
                )
            )

    unsigned = [overlap.studies.index(name) for name in overlap.unsigned]
    correlation = np.nan_to_num(overlap.correlation)
    design = simulated.Design(correlation, overlap.ranges, testing.control, testing.direction, unsigned)
    outcomes = simulated.calibrate(design, testing.r, testing.methods, limits)
    with_signal = [test for test, own in outcomes.items() if clearly_exceeds(own.errors, testing.alpha)]
    without = [test for test, own in outcomes.items() if clearly_exceeds(own.errors_no_signal, testing.alpha)]
    rows = [
        CalibrationRow(
            "simulated", r, method, testing.error, testing.alpha,
            error_rate=float(own.errors.mean()), recall=float(own.recalls.mean()),
            error_rate_se=standard_error(own.errors), recall_se=standard_error(own.recalls), replicates=len(own.errors),
            exceeds_alpha=(method, r) in with_signal or (method, r) in without,
            error_rate_no_signal=float(own.errors_no_signal.mean()),
        )
        for (method, r), own in outcomes.items()
    ]  # fmt: skip
    return CalibrationRecord(assumptions, rows, with_signal, without), findings
