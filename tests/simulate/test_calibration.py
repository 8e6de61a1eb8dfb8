import numpy as np
import pytest

from gwasrep.simulate.calibration import Design, calibrate, clearly_exceeds
from gwasrep.simulate.designs import equal
from gwasrep.stats.types import Correlations, ErrorControl
from tests.support.trust import Analysis, noise


@pytest.mark.parametrize(("rho", "failing"), [(0.5, ["adafilter"]), (0, [])])
def test_adafilter_fails_with_signal_only_where_studies_overlap(rho, failing):
    testing = {"alpha": 0.2, "methods": ("adafilter", "efilter_b")}
    run = Analysis.of(noise(rho, 10_000, n=5), given=rho, testing=testing, calibration=True)
    assert [method for method, _ in run.calibration.exceeds_with_signal] == failing
    assert {row.data for row in run.calibration.rows} == {"simulated"}
    if rho:  # the values of the authors' R
        assert [row.error_rate for row in run.calibration.rows] == pytest.approx([0.486, 0.059], abs=0.03)
        assert "AdaFilter" in run.findings["over_level"]


def test_e_filter_fails_only_where_there_is_nothing_to_find():
    testing = {"methods": ("efilter_b", "adafilter_overlap")}
    calibration = Analysis.of(noise(0.8, 10_000, n=5), testing=testing, calibration=True).calibration
    efilter, overlap_test = calibration.rows
    assert efilter.exceeds_alpha and not overlap_test.exceeds_alpha and not calibration.exceeds_with_signal
    assert efilter.error_rate < 0.02 and efilter.error_rate_no_signal == pytest.approx(0.37, abs=0.12)


@pytest.mark.parametrize("error", ["fdr", "fwer", "pfer"])
def test_bonferroni_holds_with_same_direction(error):
    design = Design(equal(3, 0.5), Correlations.unknown(3), ErrorControl(0.1, error), "same")
    (outcomes,) = calibrate(design, [2], ["bonferroni"]).values()
    assert outcomes.errors.mean() <= 0.1 and outcomes.errors_no_signal.mean() <= 0.1 and outcomes.recalls.mean() > 0.15


@pytest.mark.parametrize(("errors", "exceeds"), [(0, False), (7, False), (8, True)])
def test_all_or_nothing_errors_get_a_binomial_test(errors, exceeds):
    # Of 200 draws at 0.01, 7 or more err with chance 0.0043, and 8 or more with 0.0010. Three sd is 0.00135.
    assert clearly_exceeds(1.0 * (np.arange(200) < errors), 0.01) == exceeds


@pytest.mark.parametrize("direction", ["any", "same"])
def test_crossweight_holds_at_the_true_overlap_and_fails_if_told_of_none(direction):
    true, control = equal(2, 0.8), ErrorControl(0.05)
    right, wrong = (
        calibrate(
            Design(true, Correlations(told, told), control, direction), [2], ["crossweight"], {("crossweight", 2): 20}
        )
        for told in (true, np.eye(2))
    )
    own = right["crossweight", 2]
    assert len(own.errors) == 20 and own.recalls.mean() > 0.3
    assert not clearly_exceeds(own.errors, 0.05) and not clearly_exceeds(own.errors_no_signal, 0.05)
    assert clearly_exceeds(wrong["crossweight", 2].errors_no_signal, 0.05)


def test_crossweight_changes_no_other_methods_draws():
    design = Design(equal(3, 0.3), Correlations.unknown(3), ErrorControl(0.05))
    alone, both = (
        calibrate(
            design,
            [2, 3],
            methods,
            {(name, r): 3 * (r == 2) for name in ("crossweight", "adafilter_overlap") for r in (2, 3)},
        )
        for methods in (["adafilter_overlap"], ["crossweight", "adafilter_overlap"])
    )
    assert set(both) == {("crossweight", 2), ("adafilter_overlap", 2)}
    assert np.array_equal(alone["adafilter_overlap", 2].recalls, both["adafilter_overlap", 2].recalls)
