"""Each feature's −log10 p, its signed z-score, and its effect. The checks of the effects are those of a GWAS."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.features import tools
from gwasrep.features.table import FeatureTable
from gwasrep.findings import Finding
from gwasrep.stats.normal import abs_z_from_neglog10p, neglog10p_from_z
from gwasrep.stats.types import Floats
from gwasrep.sumstats.columns.candidates import Candidates, Reading, apart_from, only
from gwasrep.sumstats.columns.converter import CELLS_NOT_NUMBERS, EFFECTS_SET_ASIDE, Z_NEVER_NEGATIVE
from gwasrep.sumstats.columns.effect_reading import best_reading
from gwasrep.sumstats.columns.effects import EFFECT_ROLES, effects
from gwasrep.sumstats.columns.header import PLAIN_TABLE, Roles
from gwasrep.sumstats.columns.p_reading import settle_p_scale
from gwasrep.sumstats.columns.p_values import P_ROLES, PValues
from gwasrep.sumstats.columns.sample import MANY_ROWS, ColumnSample
from gwasrep.text import cells, headers

_Z_TOLERANCE = 0.05  # the relative difference from the z of the file's own p that rounding can explain
_SAME_ORDER = 0.9  # rank correlation between p and a statistic that p was computed from
_CLEAR_Z = 1.96  # under this, two honest estimates of one effect often differ in sign
_LARGEST = 1e100  # beyond it, a number stands for infinity
_ROWS_CHECKED = 20_000
_SIZES = ("beta", "fold_change", "odds_ratio")


@dataclass(frozen=True)
class Statistics:
    rows: pd.DataFrame  # neglog10p, z, beta, se and invalid (p is there but unusable)
    roles: Roles  # the columns of p and the effects, as they were read
    findings: list[Finding]
    effects_set_aside: str | None  # why, with the fix


def statistics(table: FeatureTable, by_name: Roles, named: Mapping[str, str]) -> Statistics:
    """z is the normal quantile of p, with the effect's sign. Without p, p comes from z, or from beta and se.

    A tool's own statistic is not used for z, because that is often a t or a chi-square.
    """
    by_name = apart_from(by_name, ["id", "symbol"])
    numbers = {i: cells.numbers(table.cells[i]) for i in by_name.values()}
    findings = [
        finding for i in apart_from(by_name, P_ROLES).values() for finding in _not_numbers(table, i, numbers[i])
    ]
    if "fold_change" in by_name:
        numbers[by_name["fold_change"]] = _log2_fold_change(numbers[by_name["fold_change"]])
    signed_by_z = tools.tool_of(table.names).signed_by_z and "z" in by_name
    offered = Candidates(_as_in_a_gwas(by_name, numbers, signed_by_z), named, table.shown_names, PLAIN_TABLE)
    is_logged = "fold_change" in by_name and offered.by_name.get("beta") == by_name["fold_change"]
    is_logged |= "beta" in by_name and bool(headers.matching([table.names[by_name["beta"]]], [tools.LOGGED_EFFECT]))
    finite = ColumnSample({i: np.where(np.abs(values) < _LARGEST, values, np.nan) for i, values in numbers.items()})
    reading = _checked(offered, finite.thinned(_ROWS_CHECKED), is_logged, signed_by_z)
    if reading.p_error:
        raise InputError(f"{table.label}: {reading.p_error}")
    findings += reading.findings

    size = len(table)
    given = {role: numbers[i] for role, i in only(reading.roles, EFFECT_ROLES).items()}
    beta, se, by_effect, _ = effects({role: values for role, values in given.items() if role != "z"}, size)
    stated = given.get("z", np.full(size, np.nan))
    if p_roles := only(reading.roles, P_ROLES):
        p_values = PValues({role: table.shown_names[i] for role, i in p_roles.items()})
        text = {role: table.cells[i] for role, i in p_roles.items()}
        neglog10p, invalid = _convert(p_values, text, [stated, by_effect])
        p_values.refuse_mislabelled(table.label)
        findings += p_values.findings()
    elif reading.effects_error:
        cause = f"{reading.effects_error} {reading.effects_remedy}"
        raise InputError(f"{table.label}: its p-values depend on effects that make no sense: {cause}")
    else:
        neglog10p, invalid = neglog10p_from_z(np.where(np.isnan(stated), by_effect, stated)), np.zeros(size, bool)

    sign = _signs(given.get("beta", beta), stated, signed_by_z)  # a gene seen in one group only has an infinite beta
    if not (beta < 0).any() and not signed_by_z:
        beta = np.where(sign < 0, -beta, beta)
    if (sign > 0).sum() >= MANY_ROWS and not (sign < 0).any():
        name = offered.names_of(only(reading.roles, ["beta", "odds_ratio"]) or only(reading.roles, ["z"]))
        message = f"every effect in {name} is an increase, so the column may have lost its signs."
        findings.append(Z_NEVER_NEGATIVE(message, "Export the table again with every row, and with signed effects."))
    set_aside = reading.effects_error and f"{reading.effects_error} {reading.effects_remedy}"
    if set_aside:
        message = f"its effects were set aside, and it is tested on p alone, because {reading.effects_error}"
        findings.append(EFFECTS_SET_ASIDE(message, reading.effects_remedy))
    values = {"neglog10p": neglog10p, "z": sign * abs_z_from_neglog10p(neglog10p), "beta": beta, "se": se}
    roles = _as_read(by_name, offered.by_name, reading)
    return Statistics(pd.DataFrame(values | {"invalid": invalid}), roles, findings, set_aside)


def _as_in_a_gwas(by_name: Roles, numbers: Mapping[int, Floats], signed_by_z: bool) -> Roles:
    """A fold change stands in for beta, and a statistic for z."""
    roles = only(by_name, [*P_ROLES, "se"])
    if size := next((role for role in _SIZES if role in by_name), None):
        roles["odds_ratio" if size == "odds_ratio" else "beta"] = by_name[size]
    has_p = bool(only(by_name, P_ROLES))
    # A statistic that is never negative, such as that of a likelihood-ratio test, has no direction.
    scores = only(by_name, ["z", "statistic"] if has_p else ["z"]).values()
    signed = [i for i in scores if (numbers[i] < 0).any() or signed_by_z or not has_p]
    return roles | {"z": signed[0]} if signed else roles


def _as_read(by_name: Roles, offered: Roles, reading: Reading) -> Roles:
    """Each column keeps the role of its name, unless the checks dropped it or gave it another."""
    changed = {role: column for role, column in reading.roles.items() if offered.get(role) != column}
    gone = {*changed.values()} | ({*offered.values()} - {*reading.roles.values()})
    return {role: column for role, column in by_name.items() if column not in gone} | changed


def _checked(offered: Candidates, sample: ColumnSample, is_logged: bool, signed_by_z: bool) -> Reading:
    """The reading that the values bear out. What honest tables of genes do, and no GWAS does, is hidden from it."""
    first = Reading(dict(offered.by_name))
    settle_p_scale(first, offered, sample)
    roles, numbers = first.roles, dict(sample.numbers)
    unjudged: Roles = {}
    if p := next(iter(only(roles, P_ROLES).items()), None):
        # A t with few degrees of freedom is far larger than p's z. It has the same order, so p's z takes its place.
        size = sample.size_from_p(*p).value
        if "z" in roles and _have_one_order(numbers[roles["z"]], size):
            numbers[roles["z"]] = np.where(size > _CLEAR_Z, np.sign(numbers[roles["z"]]) * size, np.nan)
        # The se shows an effect's scale. A fold change's is known, and it is often shrunk or not what p tests.
        if is_logged or (
            {"beta", "se"} <= roles.keys() and _have_one_order(sample.z(only(roles, ["beta", "se"])), size)
        ):
            unjudged |= only(roles, ["se"])
    has_signs = any((sample.numbers[i] < 0).any() for i in only(roles, ["beta", "z"]).values())
    if signed_by_z or (is_logged and not has_signs):  # the log fold changes of markers alone can look like ratios
        unjudged |= only(roles, ["beta", "se"])
    reading = best_reading(replace(offered, by_name=apart_from(roles, unjudged)), ColumnSample(numbers))
    if "beta" in unjudged or only(reading.roles, ["beta", "odds_ratio"]):
        reading.roles |= unjudged
    if first.p_error:
        return first
    return replace(reading, findings=list(dict.fromkeys([*first.findings, *reading.findings])))


def _have_one_order(statistic: Floats, size: Floats) -> bool:
    """True also where there are too few rows to say."""
    ranks = pd.DataFrame({"statistic": np.abs(statistic), "size": size}).dropna().rank()
    return bool(len(ranks) < 3 or (ranks.nunique() == 1).any() or ranks.corr().to_numpy()[0, 1] > _SAME_ORDER)


def _signs(beta: Floats, stated: Floats, signed_by_z: bool) -> Floats:
    """That of the effect, or else of the stated z. The latter comes first if only it is ever negative."""
    z_first = signed_by_z or ((stated < 0).any() and not (beta < 0).any())
    first, second = (
        np.where(values == 0, np.nan, np.sign(values)) for values in (beta, stated)[:: -1 if z_first else 1]
    )
    return np.where(np.isnan(first), second, first)


def _convert(p_values: PValues, text: Mapping[str, pa.Array], z_scores: list[Floats]) -> tuple[Floats, np.ndarray]:
    """A p of 0 is recovered from a z-score, but only from one that gives the other rows' p."""
    unknown = np.full(len(z_scores[0]), np.nan)
    as_written, _ = deepcopy(p_values).convert(text, unknown)  # a copy, so that no row is counted twice
    return p_values.convert(text, next((z for z in z_scores if _gives_p(z, as_written)), unknown))


def _gives_p(z: Floats, neglog10p: Floats) -> bool:
    compared = np.isfinite(z) & (neglog10p > 0.5) & (neglog10p < 300)
    if not compared.any():
        return False
    # The strongest rows are the ones that tell a z from a t.
    strongest = np.flatnonzero(compared)[np.argsort(-neglog10p[compared])[:20]]
    ratio = np.abs(z[strongest]) / abs_z_from_neglog10p(neglog10p[strongest])
    return bool(np.median(np.abs(ratio - 1)) < _Z_TOLERANCE)


def _log2_fold_change(fold: Floats) -> Floats:
    """A fold change is a ratio, or in some tools −2 for a halving, or already a logarithm."""
    is_signed_ratio = (np.abs(fold[~np.isnan(fold)]) >= 1).all()
    if (fold < 0).any() and not is_signed_ratio:
        return fold
    with np.errstate(divide="ignore"):
        return np.where(fold < 0, -1, 1) * np.log2(np.abs(fold))


def _not_numbers(table: FeatureTable, column: int, values: Floats) -> list[Finding]:
    text = table.cells[column]
    if not len(odd := text.filter(np.isnan(values) & ~cells.is_missing(text))):
        return []
    name, example = table.shown_names[column], odd[0].as_py()
    return [CELLS_NOT_NUMBERS(f"{len(odd):,} cells of {name} are not numbers, such as {example!r}; each is NA.")]


def deflated(rows: pd.DataFrame, inflation: float) -> pd.DataFrame:
    """With each z² divided by `inflation`, whether or not its sign is known. beta and se stay as the file has them."""
    if inflation == 1:
        return rows
    size = abs_z_from_neglog10p(rows["neglog10p"].to_numpy()) / np.sqrt(inflation)
    return rows.assign(neglog10p=neglog10p_from_z(size), z=rows["z"] / np.sqrt(inflation))
