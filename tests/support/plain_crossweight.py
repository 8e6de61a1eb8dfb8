"""`crossweight` as docs/crossweight.md states it, one variant and one study at a time, for checking the fast code."""

from math import exp, inf, isnan, log, sqrt

import numpy as np
from scipy.special import log_ndtr, ndtri

V = 36
C = V / (1 + V)


def near(a, b, chrom, pos, distance):
    return a == b or (distance > 0 and chrom[a] == chrom[b] and abs(pos[a] - pos[b]) <= distance)  # NaN is not near


def count_loci(rows, chrom, pos, distance):
    rows = sorted(rows, key=lambda j: (chrom[j], inf if isnan(pos[j]) else pos[j]))
    return sum(place == 0 or not near(j, rows[place - 1], chrom, pos, distance) for place, j in enumerate(rows))


def signed_scores(p, signs, tested):
    """By (variant, study), for the values that count as signed."""
    known = {(j, i) for j in tested for i in range(p.shape[1]) if signs[j, i] and not isnan(p[j, i])}
    zeros = {(j, i): 0.0 for j in tested for i in {i for _, i in known} if p[j, i] >= 0.5}
    return zeros | {(j, i): -signs[j, i] * ndtri(max(p[j, i], 1e-300) / 2) for j, i in known}


def log_bayes_factor(own, theirs, low, high, side):
    at_low, w = (min(max((theirs - rho * own) / sqrt(1 - rho**2), -35), 35) for rho in (low, high))
    if not side:
        w = min(at_low, w, key=abs) if at_low * w > 0 else 0
    return C * w**2 / 2 - log(1 + V) / 2 + (log(2) + log_ndtr(sqrt(C) * side * w) if side else 0)


def scores(problem, direction, chrom, pos, distance):
    """Each tested variant's S, and M."""
    p, r, signs, low, high = problem
    studies, sides = range(p.shape[1]), (0,) if direction == "any" else (1, -1)
    tested = [j for j in range(len(p)) if (~np.isnan(p[j])).sum() >= r]
    z, cells = signed_scores(p, signs, tested), len(sides) * len(tested)

    log_e, a = {}, {}
    for key in ((j, i, side) for j in tested for i in studies for side in sides):
        j, i, side = key
        logs = [
            log_bayes_factor(z[j, i], z[j, other], low[i, other], high[i, other], side)
            for other in studies
            if other != i and (j, i) in z and (j, other) in z and -0.99 < low[i, other] <= high[i, other] < 0.99
        ]
        log_e[key], a[key] = -inf, 0
        if len(logs) >= r - 1:
            log_e[key] = log(25 / cells) + sum(np.logaddexp(0, each) - log(2) for each in logs)
            a[key] = 1 / (1 + exp(-sorted(logs)[-(r - 1)]))

    score, multiplicity = dict.fromkeys(tested, inf), 2 * (len(studies) - r + 1)
    for j in tested:
        window = [other for other in tested if near(j, other, chrom, pos, distance)]
        totals = [np.logaddexp.reduce([0, *(log_e[k, i, side] for k in window for side in sides)]) for i in studies]
        for side in sides:
            ratios, terms = [inf] * r, []
            for i in studies:
                if isnan(p[j, i]) or (side and (j, i) not in z):
                    continue
                weight = min(a[j, i, side] * exp(log_e[j, i, side] - totals[i]) + 2 / cells, 1)
                q = p[j, i] if not side else p[j, i] / 2 if side * z[j, i] > 0 else 1 - p[j, i] / 2
                ratios.append(q / weight if p[j, i] <= 0.05 and q < 0.5 else inf)
                terms.append(2 * weight if q >= 0.5 else 0)
            score[j] = min(score[j], sorted(ratios)[r - 1])
            multiplicity += sum(sorted(terms, reverse=True)[: (~np.isnan(p[j])).sum() - r + 1])
    return score, multiplicity


def adjusted(problem, error, direction, chrom, pos, distance):
    """The least α that rejects each variant."""
    score, multiplicity = scores(problem, direction, chrom, pos, distance)
    levels = {gamma: gamma * multiplicity for gamma in score.values()}
    if error == "fdr":
        for gamma in levels:
            loci = count_loci([j for j in score if score[j] <= gamma], chrom, pos, distance)
            levels[gamma] = min(levels[gamma] / loci, 1)
    values = np.full(len(problem.p), np.nan)
    for j, own in score.items():
        values[j] = min(level for gamma, level in levels.items() if gamma >= own)
    return values
