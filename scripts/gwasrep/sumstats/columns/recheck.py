"""A reading is chosen on some of a study's rows. This checks, on rows from all over, that it held to the end."""

from dataclasses import replace

import numpy as np

from gwasrep.stats.types import Bools
from gwasrep.sumstats.columns.candidates import Candidates, Reading, only
from gwasrep.sumstats.columns.effect_reading import best_reading
from gwasrep.sumstats.columns.effects import EFFECT_ROLES
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.sumstats.columns.sample import ColumnSample
from gwasrep.sumstats.columns.z_agreement import far_apart

_STRETCH = 30  # rows in file order; fewer cannot overrule the reading that the study was opened with
_MOST_ROWS = 2000  # on which the reading is chosen again


def check(reading: Reading, offered: Candidates, evidence: ColumnSample) -> Reading:
    """What `evidence` adds to `reading`: new findings, or why its effects or its p cannot be used after all."""
    roles = {role: column for role, column in reading.roles.items() if column in evidence.numbers}
    if len(evidence) < _STRETCH or not roles.keys() & set(EFFECT_ROLES):
        return Reading(roles)
    if "z" in offered.named:  # a p that was kept beside it has been tested by now, and cannot be dropped
        offered = replace(
            offered, named={role: offered.names[i] for role, i in only(roles, P_ROLES).items()} | dict(offered.named)
        )
    again = best_reading(replace(offered, by_name=roles, other_analyses=(), other_p=()), evidence.thinned(_MOST_ROWS))
    if again.effects_error or again.p_error:
        return again
    insisted = again.findings and offered.named.keys() & set(EFFECT_ROLES)  # the user's columns stay, with a finding
    if again.roles == roles and (insisted or not _has_odd_stretch(reading, evidence)):
        return Reading(roles, [] if reading.findings else again.findings)
    changed = {role: column for role, column in again.roles.items() if roles.get(role) != column}
    cause = (
        f"further down, the values of {offered.names_of(changed or roles)} no longer fit the reading of the first rows."
    )
    nameable = {role: column for role, column in changed.items() if role not in ("ratio_se", "neglnp")}
    remedy = "Check that all parts of the study are on one scale"
    remedy += f"; if the later rows are right, add {offered.config_line(nameable)}." if nameable else "."
    if changed.keys() & set(P_ROLES):
        return Reading(roles, p_error=f"{cause} {remedy}")
    return Reading(roles, effects_error=cause, effects_remedy=remedy)


def _has_odd_stretch(reading: Reading, evidence: ColumnSample) -> bool:
    """As when one chromosome's file holds odds ratios and the others betas. That is too few rows to show overall."""
    roles = reading.roles
    effects = {role: column for role, column in roles.items() if role in EFFECT_ROLES}
    if p_role := next((role for role in P_ROLES if role in roles), None):
        size, reference = evidence.size_from_effects(effects), evidence.size_from_p(p_role, roles[p_role])
        # Where p is from another test, it can be far the stronger in a stretch of top hits.
        far = far_apart(size, reference) | (far_apart(reference, size) & reading.confirmed)
        if _in_a_stretch(far, 0.8).any():
            return True
    if "odds_ratio" in roles and _in_a_stretch(evidence.is_negative(roles["odds_ratio"]), 0.3).any():
        return True
    if "beta" in roles and evidence.has_negatives(roles["beta"]):
        beta = evidence.numbers[roles["beta"]]
        rises = np.diff(beta, prepend=beta[0]) > 0
        is_unsorted = _in_a_stretch(rises, 0.2) & _in_a_stretch(~rises, 0.2)
        return bool((_in_a_stretch((beta > 0.8) & (beta < 1.25), 0.9) & is_unsorted).any())
    return False


def _in_a_stretch(rows: Bools, share: float) -> Bools:
    """For each stretch, whether at least this share of its rows are marked."""
    return np.convolve(rows, np.ones(_STRETCH), "valid") >= share * _STRETCH
