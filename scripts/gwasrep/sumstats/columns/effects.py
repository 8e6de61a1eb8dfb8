"""beta, se and z, from whichever of a beta, a ratio, an interval, a score and z a file has."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gwasrep.stats.types import Bools, Floats

# `ratio_se` is the standard error of the ratio itself, not of its logarithm.
EFFECT_ROLES = (
    "z", "beta", "odds_ratio", "se", "ratio_se", "ci_lower", "ci_upper", "score", "score_variance", "score_sd",
)  # fmt: skip
Z_95 = 1.959963984540054  # half the width of a 95% confidence interval, in standard errors
_LARGEST_Z = 1e6  # beyond this, se is a placeholder


class Effects(NamedTuple):
    """NaN is unknown."""

    beta: Floats  # a ratio's logarithm
    se: Floats
    z: Floats
    z_is_rough: Bools  # z rests on a rounded interval or a score's sd, so p gives its size better


def effects(given: Mapping[str, Floats], size: int) -> Effects:
    """`given` holds numbers by role. Row by row, a missing value is made up from the other columns."""
    with np.errstate(all="ignore"):
        beta = _first_known(size, given.get("beta"), _log(given.get("odds_ratio")), _score_beta(given))
        stated_se = _first_known(size, *map(_positive, (given.get("se"), _se_of_log(given), _score_se(given))))
        inverse = 1 / given["score_sd"] if "score_sd" in given else None
        se = _first_known(size, stated_se, _positive(_interval_se(given, beta)), _positive(inverse))
        z = beta / se
        rough = np.isnan(stated_se)
    if "z" in given:
        stated = np.isfinite(given["z"])
        # Some files give the size of z alone, and others that of beta. A minus in either is the sign.
        z = np.where(stated, np.where(beta < 0, -np.abs(given["z"]), given["z"]), z)
        beta = np.where((z < 0) & (beta > 0), -beta, beta)
        rough &= ~stated
    z[~(np.abs(z) < _LARGEST_Z)] = np.nan
    return Effects(beta, se, z, rough)


def is_null_effect(given: Mapping[str, Floats], rows: np.ndarray) -> Bools:
    """Whether those rows state no effect at all. With p = 0, that is how some tools write a fit that failed."""
    beta, z, ratio, se = (
        given[role][rows] if role in given else np.full(len(rows), np.nan) for role in ("beta", "z", "odds_ratio", "se")
    )
    unstated = np.isnan(beta) & np.isnan(z) & np.isnan(ratio)
    return (beta == 0) | (z == 0) | (ratio == 1) | ((ratio == 0) & ~(se > 0)) | (unstated & (se == 0))


def unknown(size: int) -> Floats:
    """A read-only column of NaN that takes no memory."""
    return np.broadcast_to(np.nan, size)


def _first_known(size: int, *choices: Floats | None) -> Floats:
    present = [values for values in choices if values is not None]
    result = present[0] if present else unknown(size)
    for values in present[1:]:
        result = np.where(np.isfinite(result), result, values)
    return np.where(np.isinf(result), np.nan, result) if np.isinf(result).any() else result


def _positive(values: Floats | None) -> Floats | None:
    return None if values is None else np.where(values > 0, values, np.nan)


def _log(ratio: Floats | None) -> Floats | None:
    return None if ratio is None else np.log(np.where(ratio > 0, ratio, np.nan))


def _score_beta(given: Mapping[str, Floats]) -> Floats | None:
    return given["score"] / given["score_variance"] if {"score", "score_variance"} <= given.keys() else None


def _score_se(given: Mapping[str, Floats]) -> Floats | None:
    return 1 / np.sqrt(given["score_variance"]) if "score_variance" in given else None


def _se_of_log(given: Mapping[str, Floats]) -> Floats | None:
    """The delta method."""
    return given["ratio_se"] / given["odds_ratio"] if {"ratio_se", "odds_ratio"} <= given.keys() else None


def _interval_se(given: Mapping[str, Floats], beta: Floats) -> Floats | None:
    """An interval may be of beta or of the ratio, whatever the effect's column holds. Its middle shows which."""
    if not {"ci_lower", "ci_upper"} <= given.keys():
        return None
    lower, upper = given["ci_lower"], given["ci_upper"]
    log_lower, log_upper = np.log(lower), np.log(upper)
    of_ratio = np.abs((log_lower + log_upper) / 2 - beta) < np.abs((lower + upper) / 2 - beta)
    width = np.where(of_ratio, log_upper - log_lower, upper - lower)
    return np.where(np.isnan(beta), np.nan, width / (2 * Z_95))
