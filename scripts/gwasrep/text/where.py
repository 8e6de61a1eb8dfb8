"""Keep the rows of a table that have given values in given columns: a study's `where:`."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import yaml

from gwasrep.errors import InputError, suggest
from gwasrep.text import cells
from gwasrep.text.dialect import fold
from gwasrep.text.table import Cells
from gwasrep.words import listed_briefly

_MOST_REMEMBERED = 1000  # of a column's values, to offer when none is the wanted one
_MOST_SHOWN = 10
_MOST_TELLING = 3  # columns that together tell a variant's rows apart
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,4})?")


class RowFilter:
    """Call `keeps` on each batch, and `require_match` after the last. With nothing in `where`, it keeps every row.

    `names` are the table's columns, `label` names it in messages, and `columns` are those that `keeps` needs.
    """

    def __init__(self, where: Mapping[str, object] | None, names: Sequence[str], label: object) -> None:
        if not isinstance(where, Mapping | None):
            raise InputError(f"where is {where!r}. It must give a value for each column, such as {{'gene_id': 'A'}}.")
        self._names, self._label = names, label
        self._wanted: dict[int, str] = {}
        for name, value in (where or {}).items():
            if not np.isscalar(value):
                raise InputError(f"{label}: `where` gives {value!r} for {name}. It takes one value for each column.")
            self._wanted[self._column(str(name))] = str(value).strip()
        self.columns = list(self._wanted)
        self.values = {names[column]: value for column, value in self._wanted.items()}
        self.has_matched = not self._wanted
        self._seen: dict[int, dict[str, None]] = {column: {} for column in self.columns}
        self._never_matched = list(self.columns)

    def _column(self, name: str) -> int:
        found = [i for i, own in enumerate(self._names) if own == name]
        found = found or [i for i, own in enumerate(self._names) if fold(own) == fold(name)]
        if len(found) > 1:
            raise InputError(f"{self._label}: {len(found)} columns are named {name!r}. Rename all but one in the file.")
        if not found:
            choices = _choices(name, [own for own in self._names if own], "The columns are", most=50)
            raise InputError(f"{self._label}: `where` names the column {name!r}, and there is none. {choices}")
        return found[0]

    def keeps(self, batch: Cells) -> np.ndarray:
        kept = np.ones(len(next(iter(batch.values()))), dtype=bool)
        for column, wanted in self._wanted.items():
            encoded = pc.dictionary_encode(batch[column].fill_null(""))
            values, meant = encoded.dictionary.to_pylist(), _meaning(wanted)
            matches = np.array([_meaning(value) == meant for value in values], dtype=bool)
            kept &= matches[cells.as_numpy(encoded.indices)]
            if len(seen := self._seen[column]) < _MOST_REMEMBERED:
                seen.update(dict.fromkeys(values[:_MOST_REMEMBERED]))
            if matches.any() and column in self._never_matched:
                self._never_matched.remove(column)
        self.has_matched |= bool(kept.any())
        return kept

    def require_match(self) -> None:
        if self.has_matched:
            return
        advice = "Each value occurs, but never in the same row."
        if self._never_matched:
            column = self._never_matched[0]
            values = [value for value in self._seen[column] if value]
            verb = "holds" if len(values) < _MOST_REMEMBERED else "starts with"
            advice = _choices(self._wanted[column], values, f"{self._names[column]} {verb}", _MOST_SHOWN)
        raise InputError(f"{self._label}: no row fits {where_line(self.values)}. {advice}")


def where_line(values: Mapping[str, str]) -> str:
    """The line of a study's config that keeps the rows with these values."""
    return yaml_line("where", values)


def yaml_line(key: str, values: Mapping[str, str]) -> str:
    """A line for a config, between backticks, and quoted where YAML needs it."""
    mapping = yaml.safe_dump(dict(values), default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**6)
    return f"`{key}: {mapping.strip()}`"


def telling_apart(rows: pd.DataFrame) -> dict[str, str]:
    """A `where` that leaves one of each set of rows with the same index. It is empty if no columns can do that.

    `rows` holds text, under the names of the columns that may be used. Labels such as a gene or a tissue are tried
    first: text whose values recur. Then come whole numbers that recur, and then any text.
    """
    rows = rows.loc[rows.index.duplicated(keep=False), ~rows.columns.duplicated(keep=False)].fillna("")
    distinct = rows.nunique().sort_values(kind="stable")
    values = {name: rows[name][~rows[name].isin(cells.MISSING)] for name in distinct.index if name}
    text = [name for name, known in values.items() if not known.str.fullmatch(_NUMBER.pattern).all()]
    whole = [name for name, known in values.items() if known.str.isdigit().all()]
    recurring = [name for name in (*text, *whole) if 2 * distinct[name] <= len(rows)]

    def repeats(names: list[str]) -> int:
        return int(pd.MultiIndex.from_arrays([rows.index, *(rows[name] for name in names)]).duplicated().sum())

    for offered in ([name for name in recurring if name in text], recurring, text):
        chosen: list[str] = []
        while offered and len(chosen) < _MOST_TELLING:
            chosen.append(min(offered, key=lambda name: repeats([*chosen, name])))
            if repeats(chosen) < 0.1 * repeats([]):
                example = rows.iloc[int((rows[chosen] != "").all(axis=1).argmax())]
                return {name: example[name] for name in chosen}
    return {}


def _meaning(text: str) -> Decimal | str:
    """1, 1.0 and 1e0 are one number, and R's TRUE is Python's True. Other text must match exactly."""
    if _NUMBER.fullmatch(text):
        return Decimal(text.replace(",", "."))
    return text.lower() if text.lower() in ("true", "false") else text


def _choices(word: str, choices: Sequence[str], opening: str, most: int) -> str:
    listing = listed_briefly([choice[:40] for choice in choices], most) if choices else "nothing"
    return f"{opening} {listing}. {suggest(word, choices, 0) if len(choices) > most else ''}".strip()
