"""Each feature's −log10 p, its signed z-score, and its effect."""

from collections.abc import Mapping
from copy import deepcopy

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.stats.normal import abs_z_from_neglog10p, neglog10p_from_z
from gwasrep.stats.types import Floats
from gwasrep.sumstats.columns.p_values import PValues
from gwasrep.text import cells

EFFECT_ROLES = ("z", "statistic", "beta", "fold_change", "odds_ratio", "se")
_Z_TOLERANCE = 0.05  # the relative difference from the z of the file's own p that rounding can explain


def statistics(text: Mapping[str, pa.Array], p_values: PValues | None, signed_by_z: bool) -> pd.DataFrame:
    """neglog10p, z, beta, se and invalid (p is there but unusable), from a table's cells by role.

    `p_values` reads the column of p. Without one, p comes from z, or from beta and se.

    z is the normal quantile of p, with the effect's sign. A tool's own statistic is not used for it, because that
    is often a t or a chi-square. With `signed_by_z`, the sign of the column z comes before that of the effect.
    """
    size = len(text["id"])
    given = {role: cells.numbers(text[role]) if role in text else np.full(size, np.nan) for role in EFFECT_ROLES}
    beta, se = _effect(given), given["se"]
    with np.errstate(all="ignore"):
        z_scores = [given["z"], given["statistic"], beta / np.where(se > 0, se, np.nan)]

    if p_values:
        # A p of 0 is recovered from a z-score, but only from one that gives the other rows' p.
        unknown = np.full(size, np.nan)
        as_written, _ = deepcopy(p_values).convert(text, unknown)  # a copy, so that no row is counted twice
        neglog10p, invalid = p_values.convert(text, next((z for z in z_scores if _gives_p(z, as_written)), unknown))
    else:
        neglog10p, invalid = neglog10p_from_z(_first_known([z_scores[0], z_scores[2]])), np.zeros(size, dtype=bool)

    # A statistic that is never negative, such as that of a likelihood-ratio test, has no direction.
    signed = [statistic for statistic in z_scores[:2] if (statistic < 0).any()]
    directions = [given["z"], beta] if signed_by_z else [beta, *signed]
    sign = _first_known([np.sign(np.where(values == 0, np.nan, values)) for values in directions])
    z = sign * abs_z_from_neglog10p(neglog10p)
    beta = np.where(np.isfinite(beta), beta, np.nan)  # a gene seen in one group only has a sign, but no fold change
    return pd.DataFrame({"neglog10p": neglog10p, "z": z, "beta": beta, "se": se, "invalid": invalid})


def _effect(given: Mapping[str, Floats]) -> Floats:
    """On a log scale. A fold change is a ratio, or in some tools −2 for a halving."""
    fold, odds = given["fold_change"], given["odds_ratio"]
    with np.errstate(all="ignore"):
        is_signed_ratio = (np.abs(fold[~np.isnan(fold)]) >= 1).all()
        is_already_log = (fold < 0).any() and not is_signed_ratio
        log2_fold = fold if is_already_log else np.where(fold < 0, -1, 1) * np.log2(np.abs(fold))
        return _first_known([given["beta"], np.log(odds), log2_fold])


def _gives_p(z: Floats, neglog10p: Floats) -> bool:
    compared = np.isfinite(z) & (neglog10p > 0.5) & (neglog10p < 300)
    if not compared.any():
        return False
    # The strongest rows are the ones that tell a z from a t.
    strongest = np.flatnonzero(compared)[np.argsort(-neglog10p[compared])[:20]]
    ratio = np.abs(z[strongest]) / abs_z_from_neglog10p(neglog10p[strongest])
    return bool(np.median(np.abs(ratio - 1)) < _Z_TOLERANCE)


def _first_known(candidates: list[Floats]) -> Floats:
    result = candidates[0]
    for values in candidates[1:]:
        result = np.where(np.isnan(result), values, result)
    return result


def deflated(rows: pd.DataFrame, inflation: float) -> pd.DataFrame:
    """With each z² divided by `inflation`, whether or not its sign is known. beta and se stay as the file has them."""
    if inflation == 1:
        return rows
    size = abs_z_from_neglog10p(rows["neglog10p"].to_numpy()) / np.sqrt(inflation)
    return rows.assign(neglog10p=neglog10p_from_z(size), z=rows["z"] / np.sqrt(inflation))
