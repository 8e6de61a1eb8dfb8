"""The function behind each method that needs only p-values. `direction` runs these, and gwasrep's own two."""

from collections.abc import Callable
from functools import partial

from gwasrep.stats.adafilter import adafilter, adafilter_inflated
from gwasrep.stats.cofilter import cofilter
from gwasrep.stats.conjunction import bonferroni, cauchy, direct, fisher, simes
from gwasrep.stats.evalues import efilter_b, efilter_c, epch
from gwasrep.stats.ordered import Ordered
from gwasrep.stats.parfilter import parfilter
from gwasrep.stats.types import Decision, ErrorControl

PROCEDURES: dict[str, Callable[[Ordered, ErrorControl], Decision]] = {
    "efilter_b": efilter_b,
    "adafilter": adafilter,
    "bonferroni": partial(direct, bonferroni),
    "efilter_c": efilter_c,
    "cauchy": partial(direct, cauchy),
    "epch": epch,
    "cofilter": cofilter,
    "parfilter": parfilter,
    "simes": partial(direct, simes),
    "fisher": partial(direct, fisher),
    "adafilter_inflated": adafilter_inflated,
    "cofilter_adaptive": partial(cofilter, adaptive=True),
}


def decide(method: str, ordered: Ordered, control: ErrorControl) -> Decision:
    """Run the procedure. Rows are numbered as in the matrix that `ordered` was made from."""
    return PROCEDURES[method](ordered, control).among(ordered.rows)
