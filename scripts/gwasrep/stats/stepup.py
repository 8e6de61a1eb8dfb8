"""The step-up rule that nearly every procedure here is a case of.

Sort the scores, multiply the h-th by a multiplicity (over h, for FDR), and reject up to the last
product within the level. Procedures differ in the score and in the multiplicity.
"""

from typing import NamedTuple

import numpy as np

from gwasrep.stats.types import Decision, Floats, Goal


class Ladder(NamedTuple):
    """The scores that a step-up rule rejects, ascending, and what each is multiplied by."""

    scores: Floats
    factors: Floats

    def decision(self, score: Floats, products: Floats | None = None) -> Decision:
        """Reject as many of the lowest scores as there are `products` (by default, the whole ladder)."""
        if products is None:
            products = self.scores * self.factors
        if not len(products):
            return Decision(np.empty(0, dtype=np.intp), np.empty(0))
        rows = np.flatnonzero(score <= self.scores[len(products) - 1])
        adjusted = np.minimum.accumulate(products[::-1])[::-1]
        return Decision(rows, adjusted[np.searchsorted(self.scores, score[rows])])


def reach(passes: np.ndarray) -> int:
    """How many steps there are up to and including the last that passes."""
    hits = np.flatnonzero(passes)
    return int(hits[-1]) + 1 if len(hits) else 0


def climb(score: Floats, multiplicity: Floats | float, goal: Goal) -> Ladder:
    """Run the rule with a fixed multiplicity, or with filter values that count where ≤ the score.

    The h-th multiplicity must be at least h. That is what lets large scores go unsorted.
    """
    ranked = np.sort(score[score <= goal.alpha])
    ranks = np.arange(1.0, len(ranked) + 1)
    if goal.error != "fdr":
        possible = reach(ranked * ranks <= goal.alpha)
        ranked, ranks = ranked[:possible], ranks[:possible]
    if isinstance(multiplicity, np.ndarray):
        filters = np.sort(multiplicity[multiplicity <= ranked.max(initial=0)])
        counts = np.searchsorted(filters, ranked, side="right").astype(float)
    else:
        counts = np.full(len(ranked), float(multiplicity))
    factors = counts / ranks if goal.error == "fdr" else counts
    top = reach(ranked * factors <= goal.alpha)
    return Ladder(ranked[:top], factors[:top])


def step_up(score: Floats, multiplicity: Floats | float, goal: Goal) -> Decision:
    """The rule on p-values. With multiplicity m it is Benjamini–Hochberg, or Bonferroni's correction."""
    decision = climb(score, multiplicity, goal).decision(score)
    if goal.error == "fdr":
        return decision._replace(adjusted=np.minimum(decision.adjusted, 1))
    return decision
