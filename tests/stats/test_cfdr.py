import numpy as np
import pytest
from scipy import stats

from gwasrep import InputError, cfdr


def draw(rng, m):
    kind = rng.choice(4, m, p=[0.91, 0.02, 0.03, 0.04])  # neither, p only, q only, both
    z = rng.normal(size=(2, m)) * np.where([np.isin(kind, (1, 3)), kind >= 2], 3, 1)
    return *(2 * stats.norm.sf(np.abs(z))), np.isin(kind, (1, 3))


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
