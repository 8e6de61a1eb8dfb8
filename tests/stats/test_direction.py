"""`direction: same`: each sign at α/2, on one-sided p-values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwasrep import replicate
from gwasrep.stats.direction import run_methods, union
from gwasrep.stats.methods import LOCUS_TEST, METHODS, OVERLAP_TEST
from gwasrep.stats.types import ErrorControl
from tests.support.problems import problems, two_sided
from tests.support.textbook import one_sided


def same(p, r, method, signs, *level):
    return replicate(p, r, method, *level, signs=signs, direction="same", correlation=np.eye(np.shape(p)[1]))


@pytest.mark.parametrize("sign", [1, -1])
def test_one_variant_by_hand(sign):
    # The one-sided P(2) is 0.004 and k is 2, so S = 0.008. That passes at α/2 from α = 0.016.
    p, signs = np.array([[0.001, 0.008, 0.0001]]), sign * np.array([[1.0, 1, -1]])
    assert same(p, 2, "bonferroni", signs).adjusted == pytest.approx([0.016])
    assert not same(p, 2, "bonferroni", signs, 0.015).rejected[0]
    assert same(p, 2, "bonferroni", signs, 0.017).rejected[0]
    in_a_run = union(run_methods(p, 2, ["bonferroni"], ErrorControl(0.017), signs, direction="same")["bonferroni"])
    assert in_a_run.adjusted == pytest.approx([0.016])


@pytest.mark.parametrize("method", [name for name in METHODS if name not in (OVERLAP_TEST, LOCUS_TEST)])
@settings(max_examples=10)
@given(problems(missing=False), st.sampled_from([0.05, 0.3]))
def test_it_is_the_union_of_two_one_sided_tests(method, problem, alpha):
    p, r, signs = problem.p, problem.r, np.where(problem.signs == 0, 1, problem.signs)
    up, down = (replicate(one_sided(p, signs, side), r, method, alpha / 2) for side in (1, -1))
    result = same(p, r, method, signs, alpha)
    assert (result.rejected == up.rejected | down.rejected).all()
    wanted = 2 * np.minimum(up.adjusted, down.adjusted)
    np.testing.assert_allclose(np.minimum(result.adjusted, 1), np.minimum(wanted, 1))
    assert result.kappa == (up.kappa and (up.kappa, down.kappa))


@pytest.mark.parametrize("method", METHODS)
def test_signs_must_be_known_and_agree(method):
    z = np.random.default_rng(1).normal(size=(2000, 3))
    z[:20], z[20:40], z[40:60], z[60:80] = [9, 9, 9], [-9, -9, -9], [9, -9, 9], [9, 9, 9]
    p = two_sided(z)
    z[60:70, 0], z[70:80, 0] = np.nan, 0
    assert np.flatnonzero(same(p, 3, method, z).rejected[:80]).tolist() == list(range(40))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("sign", "p_value"), [(np.nan, 0.3), (0, 1e-20), (0, 1), (1, 1), (-1, 1), (-1, 1 - 1e-12)])
def test_a_study_that_says_nothing_does_not_overrule_the_others(method, sign, p_value):
    z = np.random.default_rng(1).normal(size=(2000, 3))
    z[:25, 1:], z[25:50, 1:] = 6, -6
    p = two_sided(z)
    p[:50, 0], z[:50, 0] = p_value, sign
    assert same(p, 2, method, z).rejected[:50].all()


@pytest.mark.parametrize("method", ["cauchy", "efilter_c", "simes", "bonferroni"])
@pytest.mark.parametrize("unknown", [0, 1, 2])
def test_unknown_signs_leave_the_p_value_valid(method, unknown):
    """The hardest null: one study has a huge effect, and the three others, some of unknown sign, have none."""
    z = np.random.default_rng(unknown).normal(size=(20_000, 4))
    z[::2, 3], z[1::2, 3] = 20, -20
    p = two_sided(z)
    z[:, :unknown] = np.nan
    # At PFER α each sign may make α/2 false discoveries, but can reach only half of these variants.
    assert same(p, 2, method, z, 400, "pfer").rejected.sum() <= 200 + 3 * np.sqrt(200)
