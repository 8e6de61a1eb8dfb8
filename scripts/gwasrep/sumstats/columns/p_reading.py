"""Tell p, −log10 p, log10 p and ln p apart by which of them fits the file's effects."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from gwasrep.findings import Finding, Kind
from gwasrep.stats.types import Floats
from gwasrep.sumstats.columns.candidates import FEWEST_ROWS, Candidates, Reading, apart_from, on_other_scales, only
from gwasrep.sumstats.columns.effects import EFFECT_ROLES
from gwasrep.sumstats.columns.p_values import P_ROLES, SCALES, TO_NEGLOG10
from gwasrep.sumstats.columns.sample import MANY_ROWS, ColumnSample
from gwasrep.sumstats.columns.z_agreement import Agreement, Size, compare

P_RESCALED = Kind("p_rescaled", "note")
P_FROM_NAMED_Z = Kind("p_from_named_z", "note")
P_ON_WRONG_SCALE = Kind("p_on_wrong_scale", "problem", "p_values", "the p-values of {studies} are on the wrong scale")
ONE_SIDED_P = Kind("one_sided_p", "problem", "p_values", "the p-values of {studies} are one-sided")
HALVED_P = Kind("halved_p", "problem", "p_values", "the p-values of {studies} are half the two-sided ones")

SAME_ANALYSIS = 0.8  # correlation of |z| between two tests of one data set is above this
_MODERATE_Z = 3.0  # beyond it, slight rounding or genomic control can halve p as well
_STRAYS = 0.04  # the share of a p column that may be out of range by accident


def settle_p_scale(reading: Reading, offered: Candidates, evidence: ColumnSample) -> None:
    """Mend the role of p's column in `reading`. A second column of p is kept only if it says the same as the first."""
    roles = reading.roles
    p_roles = only(roles, P_ROLES)
    if not p_roles:
        return
    (role, column), *spare = p_roles.items()
    name, values = offered.names[column], evidence.known(column)
    says_base_10 = role == "neglog10p" and role not in offered.named and "10" in name
    if says_base_10 and (values < 0).sum() > 10 * (values > 0).sum():  # mostly negative, so log10 p and not −log10 p
        role = "log10p"
        roles[role] = roles.pop("neglog10p")
    effects = only(roles, EFFECT_ROLES)
    sizes = [evidence.size_from_effects(each) for each in (effects, *on_other_scales(effects))] if effects else []
    fitting = _fitting_scale(evidence, role, column, sizes)
    if role == "p":
        if fitting and ((values < 0) | (values > 1)).mean() > _STRAYS:
            reading.p_error = (
                f"column {name} was taken for p, but beside the effects it looks like {SCALES[fitting]}. "
                f"If so, add {offered.config_line({fitting: column})} to the study's config."
            )
    elif fitting and role in offered.named:
        message = (
            f"{name} was read as {SCALES[role]}, as the config says, but beside the effects it looks like "
            f"{SCALES[fitting]}."
        )
        reading.findings.append(P_ON_WRONG_SCALE(message, f"If so, use {offered.config_line({fitting: column})}."))
    elif fitting:
        roles[fitting] = roles.pop(role)
        role = fitting
        reading.findings.append(P_RESCALED(f"{name} was read as {SCALES[role]}, which is what fits the effects."))
    reference = evidence.size_from_p(role, column)
    if effects:
        reading.findings += _one_sided(2 * ndtr(-reference.value), evidence.z(effects), name, offered.names_of(effects))
    for spare_role, spare_column in spare:
        if roles.get(spare_role) == spare_column:
            del roles[spare_role]
        scale = _fitting_scale(evidence, spare_role, spare_column, [reference]) or spare_role
        fit = compare(evidence.size_from_p(scale, spare_column), reference)
        if (fit.exact or not fit.rows) and P_ROLES.index(scale) > P_ROLES.index(role):
            roles[scale] = spare_column


def _one_sided(p: Floats, z: Floats, p_name: str, effect_names: str) -> list[Finding]:
    """A finding if nearly every p is the area of one tail: the upper, the lower, or the one that z lies in."""
    rows = np.isfinite(p) & (np.abs(z) < _MODERATE_Z)
    p, z = p[rows], z[rows]
    for kind, tail in ((ONE_SIDED_P, ndtr(-z)), (ONE_SIDED_P, ndtr(z)), (HALVED_P, ndtr(-np.abs(z)))):
        if len(p) >= FEWEST_ROWS and (np.abs(p / tail - 1) < 0.1).mean() >= 0.8:
            message = (
                f"{p_name} is a one-sided p-value, going by {effect_names}. It was tested as it stands, but the "
                "methods expect two-sided ones."
            )
            return [kind(message, "To have those computed from the effects, remove that column from the file.")]
    return []


def _fitting_scale(evidence: ColumnSample, role: str, column: int, sizes: Sequence[Size]) -> str | None:
    """Another scale than `role`'s, if the column fits the `sizes` on that one and not on its own."""
    if not sizes:
        return None

    def fit(scale: str) -> Agreement:
        reference = evidence.size_from_p(scale, column)
        return min((compare(size, reference) for size in sizes), key=lambda found: found.plain_error)

    own = fit(role)
    values = evidence.known(column)
    if own.exact and 2 * own.rows > len(values):
        return None
    fits = {scale: fit(scale) for scale in P_ROLES if scale != role}
    fits = {scale: found for scale, found in fits.items() if found.rows and found.rows >= own.rows}
    ranked = sorted(fits, key=lambda scale: fits[scale].plain_error)
    if not ranked:
        return None
    best = fits[ranked[0]]
    if role in TO_NEGLOG10 and 2 * np.count_nonzero(values * TO_NEGLOG10[role] < 0) > len(values):
        # Its sign rules the column's own scale out, so a looser fit will do, if no other comes near it.
        rivals = [fits[scale].plain_error for scale in ranked[1:] if 2 * fits[scale].rows > best.rows]
        is_clear = best.plain_error < min(rivals, default=0) / 2 and not best.contradiction
        return ranked[0] if best.exact or is_clear else None
    return ranked[0] if best.exact and best.rows >= FEWEST_ROWS else None


def drop_p_unrelated_to_named_z(reading: Reading, offered: Candidates, evidence: ColumnSample) -> int:
    """A z that the user named outranks a p that was merely found. Returns the rows on which p was dropped, if any."""
    p, z = only(reading.roles, P_ROLES), only(reading.roles, ["z"])
    if not p or "z" not in offered.named or offered.named.keys() & set(P_ROLES):
        return 0
    role, column = next(iter(p.items()))
    fit = compare(evidence.size_from_effects(z), evidence.size_from_p(role, column), offered.known.p_from_other_test)
    is_related = offered.known.p_from_other_test or (fit.rows >= MANY_ROWS and fit.correlation > SAME_ANALYSIS)
    if not fit.rows or fit.close or (is_related and not fit.contradiction):
        return 0
    message = (
        f"{offered.names[column]} does not fit {offered.names_of(z)}, which `columns:` names as z, so p comes from z."
    )
    remedy = f"To test {offered.names[column]} instead, add {offered.config_line({role: column} | z)}."
    reading.roles, reading.findings = apart_from(reading.roles, P_ROLES), [P_FROM_NAMED_Z(message, remedy)]
    reading.p_error = None
    return fit.rows
