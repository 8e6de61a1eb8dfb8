"""Against the answers of the authors' own R."""

import numpy as np
import pytest
from scipy.stats import false_discovery_control, norm

import gwasrep
from gwasrep.stats import conjunction
from gwasrep.stats.cfdr import fit_null
from gwasrep.stats.ordered import Ordered
from tests.support.files import tsv
from tests.support.problems import ORACLE, authors_case, authors_decisions, row_numbers
from tests.support.textbook import v_value

SETS = {
    "adafilter": 67, "bonferroni": 68, "efilter_b": 52, "efilter_c": 52, "epch": 52,
    "simes": 68, "fisher": 68, "cauchy": 52, "cofilter": 26, "parfilter": 12,
}  # fmt: skip


@pytest.mark.parametrize("method", SETS)
def test_rejection_sets(method):
    decisions = authors_decisions()
    assert len(decisions) == sum(SETS.values()) == 517
    wanted = decisions[decisions.method == method]
    assert len(wanted) == SETS[method]
    for row in wanted.itertuples():
        result = gwasrep.replicate(authors_case(row.case), row.r, method, row.alpha, row.error)
        where = (row.case, row.r, row.error, row.alpha)
        assert np.flatnonzero(result.rejected).tolist() == row_numbers(row.rows), where
        if not np.isnan(row.tuned):
            assert (result.kappa or result.tau) == pytest.approx(row.tuned), where


@pytest.mark.parametrize("name", ["bonferroni", "simes", "fisher", "cauchy"])
def test_partial_conjunction_p_values(name):
    wanted = tsv(ORACLE / "adjusted.tsv.gz")[f"pc_{name}"]
    lost_by_r = 1e-15 if name == "cauchy" else 0  # R's tangent keeps no digits below this
    np.testing.assert_allclose(
        getattr(conjunction, name)(*Ordered(authors_case("five").to_numpy(), 3).tail()), wanted, 1e-8, lost_by_r
    )
    adjusted = gwasrep.replicate(authors_case("five"), 3, name).adjusted
    np.testing.assert_allclose(adjusted, false_discovery_control(wanted), 1e-8, lost_by_r * len(wanted))


@pytest.mark.parametrize("error", ["fdr", "pfer"])
def test_adjusted_values(error):
    wanted = tsv(ORACLE / "adjusted.tsv.gz")
    ada = gwasrep.replicate(authors_case("five"), 3, "adafilter", error=error)
    np.testing.assert_allclose(ada.adjusted, wanted[f"adafilter_{error}"], rtol=1e-8)
    efilter = gwasrep.replicate(authors_case("five"), 3, "efilter_b", error=error, kappa=0.1)
    np.testing.assert_allclose(1 / efilter.adjusted, wanted[f"efilter_b_{error}"], rtol=1e-8)


@pytest.mark.parametrize(("column", "adjusted"), [("v", False), ("v_adjusted", True)])
def test_cfdr(column, adjusted):
    table = tsv(ORACLE / "cfdr.tsv.gz")
    ratio = (gwasrep.cfdr(table.p, table.q, table.block, adjusted) / table[column])[table[column] > 1e-5]
    assert len(ratio) > 200
    assert (abs(ratio - 1) < 0.1).mean() >= 0.95


@pytest.mark.parametrize(("column", "adjusted"), [("v", False), ("v_adjusted", True)])
def test_the_strongest_cfdr_values(column, adjusted):
    """R's tie-breaking moves its values by up to 1e-7, so the definition judges the smallest ones more closely."""
    table = tsv(ORACLE / "cfdr.tsv.gz")
    strongest = table.assign(ours=gwasrep.cfdr(table.p, table.q, table.block, adjusted))[table[column] <= 1e-5]
    assert len(strongest) >= 40
    np.testing.assert_allclose(strongest.ours, strongest[column], rtol=0.5, atol=1e-7)
    for row in strongest.itertuples():
        others = table[table.block != row.block]
        q = 2 * norm.sf(np.floor(100 * norm.isf(row.q / 2)) / 100)  # `cfdr` takes the conditional z to two decimals
        wanted = v_value(row.p, q, others.p.to_numpy(), others.q.to_numpy(), adjusted, 0.943, 2.533)
        assert row.ours == pytest.approx(wanted, rel=0.02, abs=0), row


def test_cfdr_null_fit():
    table = tsv(ORACLE / "cfdr.tsv.gz")
    assert fit_null(norm.isf(table.q[table.p > 0.5] / 2)) == pytest.approx((0.943, 2.533), abs=0.005)
