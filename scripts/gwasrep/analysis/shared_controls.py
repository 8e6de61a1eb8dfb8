"""Decide what cFDR may remove from each conditional study, and warn of what then does not hold.

The limits come from the simulations of benchmarks/cfdr_overlap.py, which docs/overlap.md reports.
"""

import logging
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from gwasrep.records.replication import Pair
from gwasrep.words import listed_briefly

log = logging.getLogger(__name__)

# An error of e in ρ leaves a correlation of about e/√(1 − ρ²) between z_p and the residual.
LARGEST_RELATIVE_SE = 0.1
_LARGEST_CORRELATION = 0.99  # beyond it, the residual is mostly rounding error
_HARMLESS_CORRELATION = 0.05
_STANDARD_ERRORS = 3


def correlations_to_remove(principal: str, conditional: Sequence[str], pairs: Sequence[Pair]) -> dict[str, float]:
    """For each conditional study, its correlation with the principal one, or 0 where that is not known well enough.

    Only the principal study is removed. Removing one conditional study from another would carry its real effects over.
    """
    by_names = {frozenset((pair.study_a, pair.study_b)): pair for pair in pairs}
    removed = {name: _removable(by_names[frozenset((principal, name))]) for name in conditional}
    for a, b in combinations(conditional, 2):
        _warn_of_conditional_overlap(by_names[frozenset((a, b))], removed)
    if len(conditional) > 1:
        log.warning(
            "cfdr: with several conditional studies, its FDR holds only if they do not share real effects at variants "
            "where %s has none. If %s are related traits, condition on one of them.",
            principal, listed_briefly(conditional),
        )  # fmt: skip
    return removed


def _removable(pair: Pair) -> float:
    if not pair.known:
        log.warning("cFDR needs independent studies, and the overlap of %s is unknown.", pair.names)
    elif pair.estimator == "small_z":
        if abs(pair.correlation) > max(_HARMLESS_CORRELATION, _STANDARD_ERRORS * pair.se):
            _warn_of_overlap(pair, "To remove shared noise, set `ld_scores` or give the correlation under `overlap:`.")
    elif abs(pair.correlation) > _LARGEST_CORRELATION:
        _warn_of_overlap(pair, "They are nearly one study. Condition on another.")
    elif pair.se > (limit := LARGEST_RELATIVE_SE * np.sqrt(1 - pair.correlation**2)):
        log.warning(
            "cFDR needs independent studies, and %s may overlap (correlation %.2f): its FDR may not hold. Their shared "
            "noise was not removed, as that needs a standard error under %.3f, and it is %.3f. Give a more exact "
            "value under `overlap:`.", pair.names, pair.correlation, limit, pair.se,
        )  # fmt: skip
    else:
        return pair.correlation
    return 0.0


def _warn_of_conditional_overlap(pair: Pair, removed: Mapping[str, float]) -> None:
    if not pair.known:
        log.warning("cFDR needs independent studies, and the overlap of %s is unknown.", pair.names)
        return
    a, b = removed[pair.study_a], removed[pair.study_b]
    scale = np.sqrt((1 - a**2) * (1 - b**2))
    if abs(pair.correlation - a * b) > max(_HARMLESS_CORRELATION * scale, _STANDARD_ERRORS * pair.se):
        _warn_of_overlap(pair, "Noise that two conditional studies share cannot be removed. Condition on one of them.")


def _warn_of_overlap(pair: Pair, advice: str) -> None:
    log.warning(
        "cFDR needs independent studies, but %s overlap (correlation %.2f): its FDR may not hold. %s",
        pair.names, pair.correlation, advice,
    )  # fmt: skip
