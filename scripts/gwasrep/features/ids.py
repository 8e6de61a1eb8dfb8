"""A study's ids: which column holds them, and whether a spreadsheet made some into dates."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.annotate.symbols import DATE
from gwasrep.errors import InputError
from gwasrep.features import tools
from gwasrep.features.table import ROW_NUMBER_REACH, FeatureTable
from gwasrep.text import cells, headers
from gwasrep.text.dialect import fold

_DAY_NUMBERS = (36_526, 55_153)  # the years 2000 to 2050, as a spreadsheet counts days
_ROWS_COMPARED = 2000


def id_column(table: FeatureTable) -> int:
    """The tool's own; else a column called id; else R's row names; else a gene's id or symbol; else a first of text."""
    names, first = table.names, table.cells[0]
    if (own := headers.find(names, [*tools.tool_of(names).columns.get("id", []), "id"])) is not None:
        return own
    has_row_names = bool(headers.matching(names[:1], [tools.ROW_NAMES]))
    numbers = cells.numbers(first)
    is_numeric = np.isfinite(numbers).mean() > 0.5
    if has_row_names and not is_numeric:
        named = (i for pattern in tools.ANY_ID for i in headers.matching(names, [pattern]))
        return next((i for i in named if _were_made_unique(first, table.cells[i])), 0)
    # Row names that are numbers are either Entrez ids, which run into the millions, or merely the rows' numbers.
    may_be_entrez = has_row_names and is_numeric and np.nanmax(numbers) > ROW_NUMBER_REACH * len(numbers)
    column = headers.find(names, [*tools.GENE_ID, tools.OTHER_ID] if may_be_entrez else tools.ANY_ID)
    if column is not None:
        return column
    counts_rows = is_numeric and np.nanmax(numbers) <= len(numbers)
    if not is_numeric or (has_row_names and not counts_rows):
        return 0
    raise InputError(
        f"{table.label}: found no column of ids among {table.first_names()}"
        f"{'; the first column only numbers the rows' if has_row_names else ''}. Name it with `columns: {{id: NAME}}`."
    )


def _were_made_unique(row_names: pa.Array, ids: pa.Array) -> bool:
    """R renames the second RPL3 to RPL31, RPL3.1 or cluster.RPL3, and the first of those is another gene's name."""
    named = ~cells.is_missing(ids)
    differing = np.flatnonzero(named & cells.as_numpy(pc.not_equal(row_names, ids)))
    some = differing[:: len(differing) // _ROWS_COMPARED + 1]
    pairs = zip(row_names.take(some).to_pylist(), ids.take(some).to_pylist(), strict=True)
    renamed = [name.removeprefix(own) for name, own in pairs if fold(own) in _readings(fold(name))]
    same = named.sum() - len(differing)
    # Where all have a number after a dot, those are versions or transcripts, as in ENSG00000130164.9.
    if not renamed or (not same and all(re.fullmatch(r"\.\d+", suffix) for suffix in renamed)):
        return False
    return bool(same + len(renamed) / len(some) * len(differing) > named.sum() / 2)


def _readings(name: str) -> list[str]:
    """What a folded row name can have been before words were put in front of it, or digits behind."""
    starts = [0, *(gap.end() for gap in re.finditer(" ", name))]
    ends = range(len(name.rstrip("0123456789")), len(name) + 1)
    return [name[start:end].strip() for start in starts[:5] for end in ends[:20]]


def dates(ids: pd.Series) -> list[str]:
    """The ids that look like 1-Mar, or like the day number 44256 where nearly all the others are words."""
    found = [name for name in ids if re.match(DATE, name)]
    numbers = ids[ids.str.fullmatch(r"[0-9]{1,15}")]
    if len(numbers) < 0.1 * len(ids) and numbers.astype(int).between(*_DAY_NUMBERS).all():
        found += numbers.tolist()
    return found
