import numpy as np
import pytest

from gwasrep.stats.overlap import nearest_correlation, null_correlation


@pytest.mark.parametrize("spread", [1, 1.15])
@pytest.mark.parametrize("rho", [-0.5, 0, 0.3, 0.6, 0.9, 0.98])
def test_recovers_a_known_correlation_despite_signal(rho, spread):
    rng = np.random.default_rng(2)
    z = spread * rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], 100_000)
    z[:4000] += rng.choice([-6, -4, 4, 6], (4000, 1))
    assert null_correlation(z[:, 0], z[:, 1]) == pytest.approx(rho, abs=0.015)


def test_too_few_variants_give_nan():
    z = np.linspace(-1, 1, 50)
    assert np.isnan(null_correlation(z, z))


def test_inconsistent_estimates_become_a_correlation_matrix():
    fixed = nearest_correlation(np.array([[1, 0.9, 0.9], [0.9, 1, 0], [0.9, 0, 1]]))
    assert np.linalg.eigvalsh(fixed).min() > 0
    np.testing.assert_allclose(np.diag(fixed), 1)
