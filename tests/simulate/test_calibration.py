import numpy as np
import pytest

from gwasrep.simulate.calibration import Design, calibrate, clearly_exceeds
from gwasrep.simulate.designs import equal
from gwasrep.stats.types import Correlations, ErrorControl
from tests.support.trust import Analysis, noise


def warned(caplog):
    return [message.split(" exceeds")[0] for message in caplog.messages]


@pytest.mark.parametrize(("rho", "failing"), [(0.5, ["AdaFilter"]), (0, [])])
def test_adafilter_fails_with_signal_only_where_studies_overlap(tmp_path, caplog, rho, failing):
    testing = {"alpha": 0.2, "methods": ("adafilter", "efilter_b")}
    run = Analysis.of(tmp_path, noise(rho, 10_000, n=5), given=rho, testing=testing)
    run.measure()
    assert [method for method, _ in run.calibrate().exceeds_with_signal] == [name.lower() for name in failing]
    assert [message.split()[0] for message in caplog.messages if "Do not rely on it" in message] == failing
    table = run.table("calibration")
    assert (table.data == "simulated").all()
    if rho:  # the values of the authors' R
        assert table.error_rate.tolist() == pytest.approx([0.486, 0.059], abs=0.03)


def test_e_filter_fails_only_where_there_is_nothing_to_find(tmp_path, caplog):
    run = Analysis.of(tmp_path, noise(0.8, 10_000, n=5), testing={"methods": ("efilter_b", "adafilter_overlap")})
    run.measure()
    run.calibrate()
    table = run.table("calibration")
    assert table.columns[-1] == "error_rate_no_signal" and table.exceeds_alpha.tolist() == [True, False]
    assert table.error_rate[0] < 0.02 and table.error_rate_no_signal[0] == pytest.approx(0.37, abs=0.12)
    assert warned(caplog) == ["e-Filter B"] and "with nothing to find" in caplog.text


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
        calibrate(Design(true, Correlations(told, told), control, direction), [2], ["crossweight"], {2: 20})
        for told in (true, np.eye(2))
    )
    own = right["crossweight", 2]
    assert len(own.errors) == 20 and own.recalls.mean() > 0.3
    assert not clearly_exceeds(own.errors, 0.05) and not clearly_exceeds(own.errors_no_signal, 0.05)
    assert clearly_exceeds(wrong["crossweight", 2].errors_no_signal, 0.05)


def test_crossweight_changes_no_other_methods_draws():
    design = Design(equal(3, 0.3), Correlations.unknown(3), ErrorControl(0.05))
    alone, both = (
        calibrate(design, [2, 3], methods, {2: 3})
        for methods in (["adafilter_overlap"], ["crossweight", "adafilter_overlap"])
    )
    assert set(both) == {("crossweight", 2), ("adafilter_overlap", 2)}
    assert np.array_equal(alone["adafilter_overlap", 2].recalls, both["adafilter_overlap", 2].recalls)
