import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gwasrep import InputError, cfdr
from tests.benchmarks import cfdr_overlap


def draw(rng, m):
    kind = rng.choice(4, m, p=[0.91, 0.02, 0.03, 0.04])  # neither, p only, q only, both
    z = rng.normal(size=(2, m)) * np.where([np.isin(kind, (1, 3)), kind >= 2], 3, 1)
    return *(2 * stats.norm.sf(np.abs(z))), np.isin(kind, (1, 3))


@pytest.mark.slow
def test_fdr_holds_and_power_rises():
    rng = np.random.default_rng(0)
    shares, gains = [], []
    for _ in range(20):
        p, q, signal = draw(rng, 10_000)
        found = stats.false_discovery_control(cfdr(p, q, np.arange(len(p)) % 3)) <= 0.1
        shares.append((found & ~signal).sum() / found.sum())
        gains.append((found & signal).sum() - ((stats.false_discovery_control(p) <= 0.1) & signal).sum())
    assert np.mean(shares) < 0.1 + 2 * stats.sem(shares)
    assert np.mean(gains) > 3 * stats.sem(gains)


def test_null_v_values_are_uniform():
    p, q, signal = draw(np.random.default_rng(1), 200_000)
    p[signal] /= 2  # signal at p > ½ would enter the null fit, which makes v conservative
    v = cfdr(p, q, np.arange(len(p)) % 4)[~signal]
    for level in (0.001, 0.01, 0.1, 0.5):
        assert abs((v <= level).mean() - level) < 4 * np.sqrt(level / len(v))


def test_zeros_and_ones():
    v = cfdr([0, 1, 1e-320, 0.7], [0, 1, 0.5, 0], ["X", "X", "2", "2"])
    assert ((v > 0) & (v <= 1)).all() and v[0] < 1e-290


@pytest.mark.parametrize(
    ("p", "blocks", "message"),
    [([0.1, 0.2], [1, 1], "two or more"), ([0.1], [1, 2], "one length"), ([0.1, np.nan], [1, 2], "missing")],
)
def test_bad_arguments(p, blocks, message):
    with pytest.raises(InputError, match=message):
        cfdr(p, [0.1, 0.2], blocks)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"correlation": 0.4}, "needs signs"),
        ({"correlation": 1, "signs": np.ones((2, 2))}, "between −1 and 1"),
        ({"correlation": np.nan, "signs": np.ones((2, 2))}, "between −1 and 1"),
        ({"correlation": np.eye(2), "signs": np.ones((2, 2))}, "one number"),
        ({"correlation": 0.4, "signs": [1, -1]}, "variants × 2"),
    ],
)
def test_bad_correlations_and_signs(arguments, message):
    with pytest.raises(InputError, match=message):
        cfdr([0.1, 0.2], [0.1, 0.2], [1, 2], **arguments)


def shared_controls(rho, m):
    z, real = cfdr_overlap.draw(np.random.default_rng(0), cfdr_overlap.matrix(rho), m)
    return z, real, *(2 * stats.norm.sf(np.abs(z.T))), np.arange(m) % 2


@pytest.mark.parametrize("rho", [0.6, -0.6])
def test_the_residual_restores_the_fdr_and_keeps_a_gain(rho):
    z, real, p, q, blocks = shared_controls(rho, 200_000)
    fdr, recall = cfdr_overlap.outcome(cfdr(p, q, blocks, correlation=rho, signs=z), real, 0.1)
    assert fdr < 0.1 + 3 * np.sqrt(0.1 / (recall * real.sum()))
    assert recall > 1.15 * cfdr_overlap.outcome(p, real, 0.1)[1]
    assert cfdr_overlap.outcome(cfdr(p, q, blocks), real, 0.1)[0] > 0.2


def test_q_is_the_residuals_p_and_no_evidence_where_a_sign_is_unknown():
    z, _, p, q, blocks = shared_controls(0.6, 3000)
    signs = np.sign(z)
    signs[:100, 0], signs[100:200, 1] = 0, np.nan
    v = cfdr(p, q, blocks, correlation=0.6, signs=signs)
    residual = 2 * stats.norm.sf(np.abs(z[:, 1] - 0.6 * z[:, 0]) / 0.8)
    np.testing.assert_allclose(v[200:], cfdr(p[200:], residual[200:], blocks[200:]), rtol=1e-6)
    np.testing.assert_array_equal(v[:200], p[:200])


@pytest.mark.parametrize("name", ["q", "blocks", "signs"])
def test_pandas_arguments_are_matched_by_label(name):
    z, _, p, q, blocks = shared_controls(0.6, 1000)
    wanted = cfdr(p, q, blocks, correlation=0.6, signs=z)
    ids = [f"rs{i}" for i in range(1000)]
    given = {"q": pd.Series(q, ids), "blocks": pd.Series(blocks, ids), "signs": pd.DataFrame(z, ids)}
    given[name] = given[name].sample(frac=1, random_state=0)
    np.testing.assert_array_equal(cfdr(pd.Series(p, ids), **given, correlation=0.6), wanted)
    given[name] = given[name].rename({"rs1": "another"})
    with pytest.raises(InputError, match=f"Cannot match the index of {name}"):
        cfdr(pd.Series(p, ids), **given, correlation=0.6)


def test_a_correlation_of_zero_changes_nothing():
    _, _, p, q, blocks = shared_controls(0, 1000)
    np.testing.assert_array_equal(cfdr(p, q, blocks, correlation=0, signs=np.zeros((1000, 2))), cfdr(p, q, blocks))
