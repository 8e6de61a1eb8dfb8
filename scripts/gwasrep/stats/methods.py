"""The table of methods. The API, the config schema, the tables and the figures all read it.

The Snakefile imports this module, so it must not import numpy. The functions are in `procedures`.
"""

from dataclasses import dataclass
from functools import partial

ERRORS = ("fdr", "fwer", "pfer")
DIRECTIONS = ("any", "same")
OVERLAP_TEST = "adafilter_overlap"
LOCUS_TEST = "crossweight"


@dataclass(frozen=True)
class Method:
    label: str
    citation: str
    errors: tuple[str, ...] = ERRORS
    screens: bool = True  # never needs a variant whose P(r−1) exceeds α
    takes_missing: bool = True
    adjusts: bool = True  # has adjusted values
    assumes_independence: bool = False
    judged_by_v: bool = False  # rejects {k·P(r) ≤ γ} for some γ, so `expected_false` applies to its list
    # The one-sided p that stands for a study of unknown sign. In a Cauchy combination ½ adds nothing, whereas
    # 1 adds −∞ and would overrule every other study.
    p_of_unknown_sign: float = 1.0


_DEY = "Dey et al. 2025"
_WANG = "Wang et al. 2022"
_BENJAMINI = "Benjamini and Heller 2008"
_DICKHAUS = "Dickhaus, Heller, Hoang and Rinott"
_fdr_filter = partial(Method, errors=("fdr",), assumes_independence=True)

# A new method also needs a function in `procedures`.
METHODS = {
    "efilter_b": Method("e-Filter B", _DEY, judged_by_v=True),
    "adafilter": Method("AdaFilter", _WANG, assumes_independence=True, judged_by_v=True),
    "bonferroni": Method("Bonferroni", _BENJAMINI, judged_by_v=True),
    "efilter_c": Method("e-Filter C", _DEY, p_of_unknown_sign=0.5),
    "cauchy": Method("Cauchy", _DEY, p_of_unknown_sign=0.5),
    "epch": Method("e-PCH", _DEY),
    "cofilter": _fdr_filter("CoFilter", _DICKHAUS, screens=False),
    "parfilter": _fdr_filter("ParFilter", "Tran and Leung 2025", screens=False, takes_missing=False, adjusts=False),
    "simes": Method("Simes", _BENJAMINI),
    "fisher": Method("Fisher", _BENJAMINI, screens=False, assumes_independence=True),
    "adafilter_inflated": _fdr_filter("AdaFilter (inflated)", _WANG, judged_by_v=True),
    "cofilter_adaptive": _fdr_filter("CoFilter (adaptive)", _DICKHAUS, screens=False),
    OVERLAP_TEST: Method(
        "AdaFilter-overlap", "gwasrep's own extension of Wang et al. 2022; not peer reviewed", judged_by_v=True
    ),
    LOCUS_TEST: Method("Crossweight", "gwasrep's own test; not peer reviewed"),
}


def label(method: str, error: str) -> str:
    """The name to show. Under FDR, Bonferroni's partial conjunction p-values go through Benjamini–Hochberg."""
    return "Bonferroni–BH" if (method, error) == ("bonferroni", "fdr") else METHODS[method].label


def why_unsuitable(method: str, error: str, missing: bool) -> str | None:
    """Why `method` cannot serve this request, if it cannot."""
    if error not in METHODS[method].errors:
        offered = " or ".join(METHODS[method].errors)
        return f"{method} does not control {error}. Use error {offered}, or another method."
    if missing and not METHODS[method].takes_missing:
        return f"{method} cannot take missing p-values. Drop the incomplete variants, or use another method."
    return None
