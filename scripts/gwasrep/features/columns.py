"""Choose the columns of a table of genes or other features."""

import re
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from gwasrep.errors import InputError, suggest
from gwasrep.features import tools
from gwasrep.features.tools import ADJUSTED, EFFECTS, GENE_ID, OTHER_ID, ROW_NAMES, SYMBOL, UNADJUSTED
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.text import cells, headers, parts
from gwasrep.text.dialect import fold
from gwasrep.text.table import Table

UNNAMED = "row.names"  # how messages and `columns:` refer to a first column with no name
ROLES = ("id", *P_ROLES, "z", "beta", "odds_ratio", "se")

_KNOWN_NAMES = ["id", *SYMBOL, *GENE_ID, OTHER_ID, "name", tools.P, "padj|adj_p_val|fdr", EFFECTS["beta"], EFFECTS["z"]]
_QUALIFIED_P = f"(.+ )?({tools.P})( .+)?|.+pval(ue)?|pval.+"
_ROW_NUMBER_REACH = 10  # whole numbers up to this many times the number of rows may be those of a filtered table


@dataclass(frozen=True)
class Choice:
    """The tool that wrote a table, and the number of the column for each role."""

    tool: tools.Tool
    roles: dict[str, int]


def open_tables(paths: Sequence[Path], given: Mapping[str, str], warnings: list[str]) -> Generator[Table, None, None]:
    """Each part of a study in turn.

    The header is the line with known or given names. Failing that, it is a first row with no number in it.
    """
    recognise = headers.recogniser([*_KNOWN_NAMES, *_as_patterns(list(given.values()))])
    with closing(parts.tables(paths, recognise, [])) as tables:
        first = next(tables)
    if not first.has_header:
        if np.isfinite(cells.numbers(pa.array(first.sample[0]))).any():
            raise InputError(
                f"{first.path}: the table has no header. Add a first line that names its columns, such as gene and p."
            )
        recognise = headers.recogniser(_as_patterns(first.sample[0]))
    yield from parts.tables(paths, recognise, warnings)


def shown_name(table: Table, column: int) -> str:
    return table.names[column] or UNNAMED


def choose_columns(table: Table, given: Mapping[str, str], first_column: pa.Array) -> Choice:
    """`given` has the columns that the user named, and `first_column` all of that column's cells."""
    tool = tools.tool_of(table.names)
    roles = {role: _named(table, role, name) for role, name in given.items()}
    if "id" not in roles:
        roles["id"] = id_column(table, first_column)
    if (symbol := headers.find(table.names, [*SYMBOL, "gene"])) not in (None, roles["id"]):
        roles["symbol"] = symbol
    candidates = p_columns(table, roles["id"])
    if not roles.keys() & P_ROLES:
        roles |= _only_p(table, candidates, roles)
    p = next((roles[role] for role in P_ROLES if role in roles), None)
    if not given.keys() & {"z", "beta", "odds_ratio"}:
        is_only_study = set(candidates) <= {p} or p is None or is_adjusted(table.names[p])
        effects = _effects(table, tool, "" if p is None else _qualifier(table.names[p]), is_only_study)
        roles |= {role: column for role, column in effects.items() if role not in roles}
    return Choice(tool, roles)


def id_column(table: Table, first_column: pa.Array) -> int:
    """A column called id; else R's row names; else a gene's id, then its symbol; else a first column of text."""
    names = table.names
    has_row_names = bool(headers.matching(names[:1], [ROW_NAMES]))
    numbers = cells.numbers(first_column)
    is_numeric = np.isfinite(numbers).mean() > 0.5
    if has_row_names and not is_numeric and not headers.matching(names, ["id"]):
        return 0
    # Row names that are numbers are either Entrez ids, which run into the millions, or merely the rows' numbers.
    may_be_entrez = has_row_names and is_numeric and np.nanmax(numbers) > _ROW_NUMBER_REACH * len(numbers)
    named = headers.find(names, ["id", *GENE_ID, OTHER_ID, *([] if may_be_entrez else [*SYMBOL, "name"])])
    if named is not None:
        return named
    counts_rows = is_numeric and np.nanmax(numbers) <= len(numbers)
    if not is_numeric or (has_row_names and not counts_rows):
        return 0
    raise InputError(
        f"{table.path}: found no column of ids among {_listed(table)}"
        f"{'; the first column only numbers the rows' if has_row_names else ''}. Name it with `columns: {{id: NAME}}`."
    )


def p_columns(table: Table, id_column: int) -> list[int]:
    """The columns that may hold a study's unadjusted p: by name, or else by holding only values from 0 to 1."""
    names = table.names
    tool = tools.tool_of(names)
    if "p" in tool.columns:
        return headers.matching(names, tool.columns["p"])
    usable = [i for i, name in enumerate(names) if i != id_column and not is_adjusted(name)]
    logged = headers.matching(names, [r".*\b(neg|minus|m|n)?(log|ln)_(10)?\b.*"])
    for pattern in (tools.P, _QUALIFIED_P):
        if found := [i for i in headers.matching(names, [pattern]) if i in usable and i not in logged]:
            return found
    if tool is not tools.ANY_TABLE:
        return []
    effects = headers.matching(names, ["|".join(map(_with_qualifier, EFFECTS.values()))])
    return [i for i in usable if i not in effects and _holds_probabilities(table, i)]


def tested_column(columns: Mapping[str, str]) -> str:
    """Of a study's columns by role, the one that its p comes from."""
    return next(columns[role] for role in (*P_ROLES, "z", "beta") if role in columns)


def is_adjusted(name: str) -> bool:
    return bool(headers.matching([name], [ADJUSTED])) and not headers.matching([name], [UNADJUSTED])


def _is_named_as_p(name: str) -> bool:
    return bool(headers.matching([name], [_QUALIFIED_P]))


def _only_p(table: Table, candidates: Sequence[int], given: Mapping[str, int]) -> dict[str, int]:
    """The role and column of p, where that is beyond doubt. Nothing, where p is to come from z."""
    names = table.names
    if len(candidates) == 1 and _is_named_as_p(names[candidates[0]]):
        return {"p": candidates[0]}
    if len(logged := headers.matching(names, [tools.NEGLOG10P])) == 1:
        return {"neglog10p": logged[0]}
    if "z" in given or {"beta", "se"} <= given.keys():
        return {}
    if candidates:
        raise InputError(
            f"{table.path}: cannot tell which column is this study's p. Add `columns: {{p: {names[candidates[0]]}}}` "
            f"to the study, with one of {', '.join(names[i] for i in candidates)}. If each column is a study, list "
            "the file once for each."
        )
    if adjusted := [name for name in names if is_adjusted(name)]:
        raise InputError(
            f"{table.path}: {adjusted[0]} is an adjusted p-value, and the table has no unadjusted one. The procedures "
            "make their own adjustment, so export the table again with its raw p-values. If they are there under "
            "another name, add `columns: {p: NAME}`."
        )
    if headers.matching(names, tools.tool_of(names).columns.get("z", [EFFECTS["z"]])):
        return {}
    raise InputError(f"{table.path}: found no column of p-values among {_listed(table)}. Add `columns: {{p: NAME}}`.")


def _effects(table: Table, tool: tools.Tool, qualifier: str, is_only_study: bool) -> dict[str, int]:
    """The effect columns of the same analysis as p: logFC_liver goes with P.Value_liver, and with a column liver."""
    roles = {}
    for role, pattern in EFFECTS.items():
        if role in tool.columns:
            found = headers.matching(table.names, tool.columns[role])
        else:
            own = re.escape(qualifier).replace(r"\ ", " ")
            patterns = [f"{own}_({pattern})|({pattern})_{own}"] if qualifier else []
            found = headers.matching(table.names, patterns + [pattern] * (is_only_study or not qualifier))
        if found:
            roles[role] = found[0]
    return roles


def _qualifier(name: str) -> str:
    """What is left of a p column's name without its word for p: 'liver' for P.Value_liver."""
    word = f"(?:{tools.NEGLOG10P}|{tools.P})"
    return headers.pattern(rf"^{word}(?: |$)| {word}$|p_val(ue)?$|^p_val(ue)?").sub("", fold(name), count=1).strip()


def _named(table: Table, role: str, name: str) -> int:
    if role not in ROLES:
        raise InputError(f"{table.path}: `columns:` cannot name {role} for genes or features. {suggest(role, ROLES)}")
    names = [shown_name(table, i) for i in range(len(table.names))]
    found = [i for i, own in enumerate(names) if name in (own, table.names[i])]
    found = found or [i for i, own in enumerate(names) if fold(own) == fold(name)]
    if not found:
        raise InputError(f"{table.path}: there is no column {name!r} for {role}. {suggest(name, names)}")
    if len(found) > 1:
        raise InputError(f"{table.path}: {len(found)} columns are called {name!r}. Give each its own name.")
    return found[0]


def _holds_probabilities(table: Table, column: int) -> bool:
    values = cells.numbers(pa.array([row[column] for row in table.sample]))
    values = values[~np.isnan(values)]
    return bool(((values >= 0) & (values <= 1)).all() and ((values > 0) & (values < 1)).any())


def _with_qualifier(pattern: str) -> str:
    return f"(.+ )?({pattern})( .+)?"


def _as_patterns(names: Sequence[str]) -> list[str]:
    return [folded for name in names if (folded := fold(name))]


def _listed(table: Table) -> str:
    return ", ".join(shown_name(table, i) for i in range(len(table.names)))[:300]
