"""cFDR's false discovery rate on simulated studies that overlap. These are the figures of docs/overlap.md."""

import numpy as np
from scipy import stats

from gwasrep.analysis.cfdr import LARGEST_RELATIVE_SE
from gwasrep.stats.cfdr import condition, residual_p
from gwasrep.stats.normal import two_sided_p
from tests.benchmarks.measure import Figure

ALPHAS = (0.1, 0.01)
M = 100_000
DRAWS = 20


def draw(rng, correlation, m=M, common_effects=False):
    """z-scores, and which variants have an effect in the first study.

    6% of the variants do, and two thirds of those have one in the other studies too. Each other study also has effects
    at 3% of the variants, which with `common_effects` are the same variants in all of them.
    """
    n = len(correlation)
    kind = rng.random(m)
    own = rng.random((m, 1 if common_effects else n - 1)) < 0.03
    has_effect = np.column_stack([kind < 0.06, np.broadcast_to((kind < 0.04)[:, None] | own, (m, n - 1))])
    noise = rng.multivariate_normal(np.zeros(n), correlation, m)
    return noise + has_effect * rng.normal(0, 8**0.5, (m, n)), has_effect[:, 0]


def outcome(v, real, alpha):
    found = stats.false_discovery_control(v) <= alpha
    return (found & ~real).sum() / max(found.sum(), 1), (found & real).sum() / real.sum()


def matrix(*pairs):
    """From the correlation of two studies, or those of studies 1 and 2, 1 and 3, and 2 and 3."""
    n = 2 if len(pairs) == 1 else 3
    upper = np.zeros((n, n))
    upper[np.triu_indices(n, 1)] = pairs
    return np.eye(n) + upper + upper.T


def v_values(z, correlation, all_earlier):
    """As a run does it, or with each study regressed on all the earlier ones, which is the rejected alternative."""
    p, blocks = two_sided_p(z), np.arange(len(z)) % 2
    whitened = np.linalg.solve(np.linalg.cholesky(correlation), z.T)
    v = p[:, 0]
    for i in range(1, len(correlation)):
        q = two_sided_p(whitened[i]) if all_earlier else residual_p(p[:, 0], p[:, i], z[:, [0, i]], correlation[0, i])
        v = condition(v, q, blocks, adjusted=True)
    return v


def simulate(true, taken, se=0.0, common_effects=False, all_earlier=False, draws=DRAWS, m=M):
    """For each of ALPHAS: the mean FDR, its standard error, and the mean recall.

    The error in `taken` runs over evenly spaced quantiles of a normal with standard deviation `se`.
    """
    rng = np.random.default_rng(0)
    outcomes = []
    for error in se * stats.norm.ppf((np.arange(draws) + 0.5) / draws):
        z, real = draw(rng, matrix(*true), m, common_effects)
        v = v_values(z, matrix(*np.clip(np.add(taken, error), -0.99, 0.99)), all_earlier)
        outcomes.append([outcome(v, real, alpha) for alpha in ALPHAS])
    fdr, recall = np.transpose(outcomes)
    return list(zip(fdr.mean(axis=1), stats.sem(fdr, axis=1), recall.mean(axis=1), strict=True))


# What is simulated, and whether a run takes the FDR to hold there without a warning.
DESIGNS = {
    "independent": ({"true": [0], "taken": [0]}, True),
    "rho 0.6, nothing removed": ({"true": [0.6], "taken": [0]}, False),
    "rho 0.6, removed": ({"true": [0.6], "taken": [0.6]}, True),
    "rho 0, 0.36 removed": ({"true": [0], "taken": [0.36]}, False),
    **{
        f"rho {rho}, relative se {relative}": (
            {"true": [rho], "taken": [rho], "se": relative * (1 - rho**2) ** 0.5},
            relative <= LARGEST_RELATIVE_SE,
        )
        for rho in (0, 0.6)
        for relative in (0.1, 0.2)
    },
    "three, independent": ({"true": [0] * 3, "taken": [0] * 3}, False),
    "three, common effects": ({"true": [0] * 3, "taken": [0] * 3, "common_effects": True}, False),
    "three at 0.5, principal removed": ({"true": [0.5] * 3, "taken": [0.5] * 3}, False),
    "three at 0.5, all removed": ({"true": [0.5] * 3, "taken": [0.5] * 3, "all_earlier": True}, False),
    "last two at 0.8, none removed": ({"true": [0, 0, 0.8], "taken": [0] * 3}, False),
    "last two at 0.8, all removed": ({"true": [0, 0, 0.8], "taken": [0, 0, 0.8], "all_earlier": True}, False),
}


def run(_folder):
    z, real = draw(np.random.default_rng(0), matrix(0), M * DRAWS)
    yield Figure("Benjamini-Hochberg alone: % recall at 0.1", 100 * outcome(two_sided_p(z[:, 0]), real, 0.1)[1])
    for name, (design, holds) in DESIGNS.items():
        results = simulate(**design)
        for alpha, (fdr, se, _) in zip(ALPHAS, results, strict=True):
            yield Figure(f"{name}: % FDR at {alpha}", 100 * fdr, at_most=100 * (alpha + 3 * se) if holds else None)
        yield Figure(f"{name}: % recall at {ALPHAS[0]}", 100 * results[0][2])
