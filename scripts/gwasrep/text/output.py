"""Write results so that text from users' files stays text when a spreadsheet opens them."""

import json
import math
import re
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import pandas as pd

_NEEDS_QUOTES = re.compile('[\t\r\n"]')
_FORMULA_STARTS = tuple("=+-@\t\r")


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    """Tab-separated, with NA for missing."""
    write_cells(as_cells(table), path)


def as_cells(table: pd.DataFrame) -> pd.DataFrame:
    """Each value as the text that is written. This is the slow half, so rows that go into several files do it once."""
    cells = {place: _cells(column) for place, (_, column) in enumerate(table.items())}
    return pd.DataFrame(cells, index=table.index, dtype=object).set_axis(table.columns, axis=1)


def write_cells(cells: pd.DataFrame, path: str | Path) -> None:
    """Write columns that came from `as_cells`. Joining them is much faster than `to_csv`."""
    header = [_quoted(str(name)) for name in cells.columns]
    rows = zip(*(column.tolist() for _, column in cells.items()), strict=True)
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        # A lone empty cell is quoted, as readers would skip a blank line.
        file.writelines(("\t".join(row) or '""') + "\n" for row in chain([header], rows))


def write_lines(lines: Iterable[str], path: str | Path) -> None:
    Path(path).write_text("".join(f"{_defused(line)}\n" for line in lines), encoding="utf-8")


def write_json(content: object, path: str | Path) -> None:
    Path(path).write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")


def _cells(column: pd.Series) -> list[str]:
    if pd.api.types.is_float_dtype(column):
        return ["NA" if math.isnan(x) else f"{x:.10g}" for x in column.to_numpy(float, na_value=math.nan).tolist()]
    texts = column.astype("str").fillna("NA").tolist()
    return texts if pd.api.types.is_numeric_dtype(column) else [_quoted(_defused(text)) for text in texts]


def _quoted(text: str) -> str:
    """Text that holds a tab, a line end or a quote goes between quotes, with its own quotes doubled."""
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _defused(text: str) -> str:
    """An apostrophe goes before text that would start a formula. Directions such as +-? can be none."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) and (len(text) == 1 or text.strip("+-?")) else text
