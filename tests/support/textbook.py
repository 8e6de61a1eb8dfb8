"""The procedures as their papers state them, one variant and one threshold at a time, for checking the fast code."""

from itertools import product
from math import copysign, inf, isnan

import numpy as np
from scipy.special import chdtrc, ndtr, ndtri

KAPPAS = [i / 100 for i in range(1, 10)] + [i / 10 for i in range(1, 10)]


def tails(p, r):
    """By row number: P(r−1), and P(r) … P(n), for each variant with r or more p-values."""
    rows = {j: np.sort(row[~np.isnan(row)]) for j, row in enumerate(p)}
    return {j: (row[r - 2], row[r - 1 :]) for j, row in rows.items() if len(row) >= r}


COMBINATIONS = {
    "bonferroni": lambda tail: min(len(tail) * tail[0], 1),
    "simes": lambda tail: min(len(tail) * value / i for i, value in enumerate(tail, 1)),
    "fisher": lambda tail: chdtrc(2 * len(tail), -2 * np.log(tail).sum()),
    "cauchy": lambda tail: 0.5 - np.arctan(np.tan((0.5 - tail) * np.pi).mean()) / np.pi,
}


def step_up(scores, false, alpha, error):
    """The rows up to the last score at which the estimate `false(score)` of false discoveries is within the level."""
    ranked = sorted(scores.values())
    passing = [s for h, s in enumerate(ranked, 1) if false(s) <= alpha * (h if error == "fdr" else 1)]
    return [j for j, s in scores.items() if passing and s <= passing[-1]]


def direct(p, r, method, alpha, error):
    scores = {j: COMBINATIONS[method](tail) for j, (_, tail) in tails(p, r).items()}
    return step_up(scores, lambda s: s * len(scores), alpha, error)


def adafilter(p, r, alpha, error):
    parts = tails(p, r)
    filters = np.array([len(tail) * previous for previous, tail in parts.values()])
    scores = {j: len(tail) * tail[0] for j, (_, tail) in parts.items()}
    return step_up(scores, lambda s: s * (filters <= s).sum(), alpha, error)


def e_method(p, r, method, alpha, error):
    """The rejected rows, and the smallest κ that rejects most."""
    parts = tails(p, r)
    combine = COMBINATIONS["cauchy" if method == "efilter_c" else "bonferroni"]
    scores = {j: combine(tail) for j, (_, tail) in parts.items()}
    filters = np.array([min(one * (len(tail) if method == "efilter_b" else 1), 1) for one, tail in parts.values()])

    def rejected(kappa):
        if method == "epch":
            inverses = {j: 1 / np.mean(kappa * tail ** (kappa - 1)) for j, (_, tail) in parts.items()}
            return step_up(inverses, lambda s: s * len(parts), alpha, error)
        return step_up(scores, lambda s: (filters <= s).sum() / (kappa * s ** (kappa - 1)), alpha, error)

    by_kappa = {kappa: rejected(kappa) for kappa in KAPPAS}
    most = max(map(len, by_kappa.values()))
    kappa = min(kappa for kappa, rows in by_kappa.items() if len(rows) == most)
    return by_kappa[kappa], kappa


def cofilter(p, r, alpha, taus):
    """The rejected rows, and the first τ that rejects most."""
    fisher = {j: COMBINATIONS["fisher"](tail) for j, (_, tail) in tails(p, r).items()}

    def rejected(tau):
        scores = {j: value / tau for j, value in fisher.items() if value < tau}
        return step_up(scores, lambda s: s * len(scores), alpha, "fdr")

    tau = max(taus, key=lambda tau: len(rejected(tau)))
    return rejected(tau), tau


def one_sided(p, signs, side):
    """The p-values against effects of this sign, with 1 for an unknown sign. Side 0 is two-sided."""
    if not side:
        return p
    return np.where(np.isnan(p) | (signs == side), p / 2, np.where(signs == -side, 1 - p / 2, 1))


def expected_false(p, r, signs, low, high, gamma, side=0):
    """V(γ) of docs/overlap-test.md. `signs` holds 1, −1, or 0 for unknown."""
    total = 0.0
    for row, sign in zip(p, signs, strict=True):
        studies = np.flatnonzero(~np.isnan(row)).tolist()
        if len(studies) < r:
            continue
        k = len(studies) - r + 1
        size = -ndtri(np.maximum(row, 1e-300) / 2)
        x = (size * sign * side if side else size * np.where(sign == 0, 1, sign)).tolist()
        t = float(-ndtri(gamma / k if side else gamma / k / 2))
        g = dict.fromkeys(studies, 0.0)
        for i, s in product(studies, [1] if side else [1, -1]):
            u = [
                _least_u(x[i], x[j], (sign[i], sign[j]), (low[i, j], high[i, j]), s, t, bool(side))
                for j in studies
                if j != i
            ]
            g[i] += ndtr(-sorted(u)[r - 2])
        total += sum(sorted(g.values())[-k:])
    return total


def _least_u(own, other, signs, ends, s, t, is_one_sided):
    if is_one_sided and signs[1] == 0:
        return inf
    if isnan(ends[0]) or isnan(ends[1]):
        return t
    found = []
    for rho, value in product(ends, [other] if is_one_sided or all(signs) else [other, -other]):
        w, b = value - rho * own, s * rho
        if (w + b * t if is_one_sided else abs(w + b * t)) >= t * (1 - 1e-12):
            found.append(t)
        else:
            found.append(inf if b == 0 or (is_one_sided and b < 0) else (copysign(t, b) - w) / b)
    return min(found)


def overlap_adjusted(p, r, signs, low, high, error, side=0):
    """The least α at which the overlap test rejects each variant on this side, or infinity."""
    scores = {j: len(tail) * tail[0] for j, (_, tail) in tails(one_sided(p, signs, side), r).items()}
    levels = {
        s: max(s, expected_false(p, r, signs, low, high, s, side) / (h if error == "fdr" else 1))
        for h, s in enumerate(sorted(scores.values()), 1)
        if s <= 0.5
    }
    adjusted = np.full(len(p), inf)
    for j, score in scores.items():
        adjusted[j] = min((level for s, level in levels.items() if s >= score), default=inf)
    return adjusted


def v_value(p, q, others_p, others_q, adjusted, null_share, null_sd):
    """One variant's cFDR v-value, by summing the null mass of its region over a fine grid of the conditional z."""
    edges = np.arange(0, 40, 0.01)
    beyond = null_share * 2 * ndtr(-edges) + (1 - null_share) * 2 * ndtr(-edges / null_sd)
    qs = np.append(2 * ndtr(-edges[:-1] - 0.005), q)
    counts = np.sort(others_q).searchsorted(qs, side="right")
    scales = 1.0 + counts
    if adjusted:
        null_q = np.sort(others_q[others_p > 0.5])
        null_given_q = (1 + len(others_q) * null_q.searchsorted(qs, side="right") / len(null_q)) / (1 + counts)
        scales *= [null_given_q[qs >= each].min() for each in qs]
    by_q = others_p[np.argsort(others_q)]
    steps = {count: np.append(0, np.sort(by_q[:count])) for count in set(counts)}  # where 1 + #{p_j ≤ p′} rises
    own = steps[counts[-1]]
    level = scales[-1] * min(larger / (own <= larger).sum() for larger in [p, *own[own > p]])
    widths = []
    for count, scale in zip(counts[:-1], scales[:-1], strict=True):
        reach = level / scale * np.arange(1, count + 2)
        widths.append(min(reach[reach >= steps[count]].max(), 1))
    return -np.diff(beyond) @ widths
