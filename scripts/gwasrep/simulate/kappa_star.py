"""κ* of the e-Filter paper's Figure 5, for four equally correlated studies and r = 4."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from gwasrep.stats.types import Floats

MEANS = ((0, 0, 0, 3), (0, 3, 0, 3), (0, 3, 3, 3), (0, 0, 0, 0))
RHOS = (*(twentieths / 20 for twentieths in range(-6, 20)), 0.99)


def extremes(means: tuple[float, ...], rho: float, x: Floats) -> tuple[Floats, Floats]:
    """Pr(largest p < x) and Pr(smallest p < x).

    Given a common factor the studies are independent, which leaves one integral. For ρ < 0 the factor's
    loading √ρ is imaginary, and the same integral still gives the probability.
    """
    factor, step = np.linspace(-30, 30, 2401, retstep=True) if rho < 0 else np.linspace(-9, 9, 2401, retstep=True)
    # The weight is shared out among the terms, which for ρ < 0 would overflow without it.
    share = (np.exp(-(factor**2) / 2) / np.sqrt(2 * np.pi) * step) ** (1 / len(means))
    z = -ndtri(x / 2)[:, None]
    all_outside = all_inside = np.ones(1)
    for mean in means:
        centre = mean + np.emath.sqrt(rho) * factor
        outside = ndtr((centre - z) / np.sqrt(1 - rho)) + ndtr((-centre - z) / np.sqrt(1 - rho))
        all_outside, all_inside = all_outside * (share * outside), all_inside * (share * (1 - outside))
    return all_outside.sum(axis=1).real, 1 - all_inside.sum(axis=1).real


def kappa_star(means: tuple[float, ...], rho: float) -> float:
    x = np.linspace(0, 1, 50)[1:-1]
    selected, filtered = (np.log(chance) / np.log(x) for chance in extremes(means, rho, x))
    return max(0.0, float(filtered.max() - selected.min() + 1))


def curves() -> pd.DataFrame:
    return pd.DataFrame(
        {"mu": ",".join(map(str, means)), "rho": rho, "kappa_star": kappa_star(means, rho)}
        for means in MEANS
        for rho in RHOS
    )
