"""e-Filter and e-PCH (Dey, Banerjee, Bhuyan and Majumdar 2025).

Both calibrate p-values by φ(x) = κ·x^(κ−1), and take the smallest κ of a grid that rejects most.
The code works with 1/φ, which is finite at 0 and compares directly with α. As 1/φ(x) ≥ x, only what
the uncalibrated rule rejects can be rejected, so κ is tuned on those few variants alone.
"""

import numpy as np

from gwasrep.stats.ordered import Ordered
from gwasrep.stats.stepup import climb, reach
from gwasrep.stats.types import Decision, Floats, Goal


def efilter_b(ordered: Ordered, goal: Goal) -> Decision:
    return _efilter(ordered.bonferroni, np.minimum(ordered.k * ordered.before, 1), goal)


def efilter_c(ordered: Ordered, goal: Goal) -> Decision:
    return _efilter(ordered.cauchy, ordered.before, goal)


def _efilter(score: Floats, filters: Floats, goal: Goal) -> Decision:
    ladder = climb(score, filters, goal)
    kappas = np.array(goal.kappas)[:, None]
    products = ladder.scores ** (1 - kappas) / kappas * ladder.factors
    ranks = np.arange(1, len(ladder.scores) + 1)
    counts = ((products < goal.alpha) * ranks).max(axis=1, initial=0)  # e > 1/α is strict
    best = int(counts.argmax())
    return ladder.decision(score, products[best, : counts[best]])._replace(kappa=goal.kappas[best])


def epch(ordered: Ordered, goal: Goal) -> Decision:
    """e-BH, or e ≥ m/α, on the mean of φ over P(r) … P(n)."""
    ladder = climb(ordered.tail[0], ordered.m, goal)
    rows = ladder.decision(ordered.tail[0]).rows
    tail = np.nan_to_num(ordered.tail[:, rows], nan=np.inf)  # φ(∞) = 0: a missing value adds nothing
    k = ordered.k[rows]

    def attempt(kappa: float) -> tuple[int, Floats]:
        with np.errstate(divide="ignore", over="ignore"):
            score = k / (kappa * (tail ** (kappa - 1)).sum(axis=0))
        return reach(np.sort(score) * ladder.factors <= goal.alpha), score

    kappa = max(goal.kappas, key=lambda kappa: attempt(kappa)[0])
    score = attempt(kappa)[1]
    decision = climb(score, ordered.m, goal).decision(score)
    return Decision(rows[decision.rows], decision.adjusted, kappa=kappa)
