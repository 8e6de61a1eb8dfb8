"""Choose the columns of a table of genes or other features."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from gwasrep.errors import InputError, suggest
from gwasrep.features import tools
from gwasrep.features.ids import id_column
from gwasrep.features.table import FeatureTable
from gwasrep.features.tools import EFFECTS, LOGGED_P
from gwasrep.sumstats.columns.header import NAMES, Roles, config_line, without
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.text import cells, headers
from gwasrep.text.dialect import fold

ROLES = ("id", *P_ROLES, "z", "beta", "odds_ratio", "se")

_QUALIFIED_P = f"{tools.qualified(tools.P)}|.+pval(ue)?|pval.+"
_FEWEST_FOR_SUMMARY = 20  # rows that show a column to be the least or the greatest of the others


def choose_columns(table: FeatureTable, given: Mapping[str, str]) -> Roles:
    """The number of the column for each role, going by the names. `given` has those that the user named."""
    roles = {role: _named(table, role, name) for role, name in given.items()}
    if "id" not in roles:
        roles["id"] = id_column(table)
    if (symbol := headers.find(table.names, [*tools.SYMBOL, "(ext_)?gene"])) not in (None, roles["id"]):
        roles["symbol"] = symbol
    candidates = p_columns(table, roles["id"])
    if not roles.keys() & P_ROLES:
        roles |= _only_p(table, candidates, roles)
    p = next((roles[role] for role in P_ROLES if role in roles), None)
    if not given.keys() & {"z", "beta", "odds_ratio"}:
        is_only_study = candidates.keys() <= {p} or p is None or is_adjusted(table.names[p])
        effects = _effects(table.names, roles, "" if p is None else _qualifier(table.names[p]), is_only_study)
        roles |= {role: column for role, column in effects.items() if role not in roles}
    return roles


def p_columns(table: FeatureTable, id_column: int) -> dict[int, str]:
    """The columns that may hold a study's unadjusted p, each with its role, which is p or a logarithm of it.

    They are known by name, or else by holding only values from 0 to 1 under a name that says nothing else.
    """
    tool = tools.tool_of(table.names)
    if "p" in tool.columns:
        return dict.fromkeys(headers.matching(table.names, tool.columns["p"]), "p")
    others = [i for i, name in enumerate(table.names) if is_adjusted(name) or _fits(name, tools.P_OF_OTHER_TEST)]
    names = without(table.names, [id_column, *others])
    unlogged = without(names, headers.matching(names, [r".*\b(neg|minus|m|n)?(log|ln)_(10)?(p(val(ue)?)?)?\b.*"]))
    if found := headers.matching(unlogged, [tools.P, _QUALIFIED_P]):
        return dict.fromkeys(found, "p")
    for role, pattern in (*LOGGED_P.items(), ("neglog10p", NAMES["qualified"]["neglog10p"])):
        if found := headers.matching(names, [pattern]):
            return dict.fromkeys(found, role)
    if tool is not tools.ANY_TABLE:
        return {}
    unexplained = [i for i, name in enumerate(unlogged) if name and not _fits(name, tools.NOT_P)]
    return {i: "p" for i in unexplained if _holds_probabilities(table, i)}


def without_summaries(table: FeatureTable, candidates: Mapping[int, str]) -> dict[int, str]:
    """Without the columns that are made from the others. As a study, such a column would replicate its own parts."""
    own = [i for i in candidates if not _fits(table.names[i], tools.SUMMARY_P)] or list(candidates)
    p = np.column_stack([cells.numbers(table.cells[i]) for i in own])
    p = p[np.isfinite(p).all(axis=1)]
    if len(own) > 2 and len(p) >= _FEWEST_FOR_SUMMARY:
        rest = [np.delete(p, place, axis=1) for place in range(len(own))]
        is_extreme = [any((p[:, i] == end(r, axis=1)).all() for end in (np.min, np.max)) for i, r in enumerate(rest)]
        own = [column for column, extreme in zip(own, is_extreme, strict=True) if not extreme] or own
    return {i: candidates[i] for i in own}


def is_adjusted(name: str) -> bool:
    return _fits(name, tools.ADJUSTED) and not _fits(name, tools.UNADJUSTED)


def _fits(name: str, pattern: str) -> bool:
    return bool(headers.matching([name], [pattern]))


def _only_p(table: FeatureTable, candidates: Mapping[int, str], given: Roles) -> Roles:
    """The role and column of p, where that is beyond doubt. Nothing, where p is to come from z."""
    names = table.names
    if len(candidates) == 1:
        ((column, role),) = candidates.items()
        if role != "p" or _fits(names[column], _QUALIFIED_P) or "p" in tools.tool_of(names).columns:
            return {role: column}
    if "z" in given or {"beta", "se"} <= given.keys():
        return {}
    if candidates:
        own = without_summaries(table, candidates)
        column, role = next(iter(own.items()))
        raise InputError(
            f"{table.label}: cannot tell which column is this study's p. Add {config_line({role: names[column]})} "
            f"to the study, with one of {', '.join(names[i] for i in own)}. If each column is a study, list "
            "the file once for each."
        )
    if adjusted := [name for name in names if is_adjusted(name)]:
        raise InputError(
            f"{table.label}: {adjusted[0]} is an adjusted p-value, and the table has no unadjusted one. The procedures "
            "make their own adjustment, so export the table again with its raw p-values. If they are there under "
            "another name, add `columns: {p: NAME}`."
        )
    if headers.matching(names, tools.tool_of(names).columns.get("z", EFFECTS["z"])):
        return {}
    raise InputError(
        f"{table.label}: found no column of p-values among {table.first_names()}. Add `columns: {{p: NAME}}`."
    )


def _effects(names: Sequence[str], taken: Roles, qualifier: str, is_only_study: bool) -> Roles:
    """The effect columns of the same analysis as p: logFC_liver goes with P.Value_liver, and with a column liver."""
    tool, free = tools.tool_of(names), without(names, taken.values())
    own = re.escape(qualifier).replace(r"\ ", " ")
    roles = {}
    for role, plain in EFFECTS.items():
        patterns = [f"{own}_({pattern})|({pattern})_{own}" for pattern in plain if qualifier]
        patterns += plain * (is_only_study or not qualifier)
        if (column := headers.find(free, tool.columns.get(role, patterns))) is not None:
            roles[role] = column
    # sleuth's b is an effect, and has its se. limma's B is the log odds that there is one.
    if "beta" in roles and "b" in fold(names[roles["beta"]]).split() and "se" not in roles | taken:
        return _effects(without(names, [roles["beta"]]), taken, qualifier, is_only_study)
    return roles


def _qualifier(name: str) -> str:
    """What is left of a p column's name without its word for p: 'liver' for P.Value_liver."""
    word = f"(?:{LOGGED_P['neglog10p']}|{tools.P})"
    return headers.pattern(rf"^{word}(?: |$)| {word}$|p_val(ue)?$|^p_val(ue)?").sub("", fold(name), count=1).strip()


def _named(table: FeatureTable, role: str, name: str) -> int:
    if role not in ROLES:
        raise InputError(f"{table.label}: `columns:` cannot name {role} for genes or features. {suggest(role, ROLES)}")
    names = table.shown_names
    found = [i for i, own in enumerate(names) if name in (own, table.names[i])]
    found = found or [i for i, own in enumerate(names) if fold(own) == fold(name)]
    if not found:
        raise InputError(f"{table.label}: there is no column {name!r} for {role}. {suggest(name, names)}")
    if len(found) > 1:
        raise InputError(f"{table.label}: {len(found)} columns are called {name!r}. Give each its own name.")
    return found[0]


def _holds_probabilities(table: FeatureTable, column: int) -> bool:
    values = cells.numbers(table.cells[column])
    values = values[~np.isnan(values)]
    return bool(((values >= 0) & (values <= 1)).all() and ((values > 0) & (values < 1)).any())
