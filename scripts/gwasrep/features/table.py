"""A table of genes or other features, as text. Such tables are small, so all of it is held."""

from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.features import tools
from gwasrep.findings import Finding
from gwasrep.text import cells, headers, parts
from gwasrep.text.dialect import fold
from gwasrep.text.parts import Source
from gwasrep.text.table import Cells, Table

UNNAMED = "row.names"  # how messages and `columns:` refer to a first column with no name
ROW_NUMBER_REACH = 10  # whole numbers up to this many times the number of rows may be those of a filtered table

_KNOWN_NAMES = [*tools.ANY_ID, tools.P, "padj|adj_p_val|fdr", tools.LOG_RATIO, "beta|estimate", *tools.EFFECTS["z"]]


@dataclass(frozen=True)
class FeatureTable:
    label: str  # names it in messages
    names: list[str]
    cells: Cells  # every column of all the parts
    malformed: int
    findings: list[Finding]

    def __len__(self) -> int:
        return len(self.cells[0])

    @property
    def shown_names(self) -> list[str]:
        return [name or UNNAMED for name in self.names]

    def first_names(self) -> str:
        return ", ".join(self.shown_names)[:300]


def read_table(sources: Sequence[Source], given: Mapping[str, str]) -> FeatureTable:
    """`given` has the columns that the user named, which help to find the header."""
    findings: list[Finding] = []
    tables, batches = [], []
    with closing(open_tables(sources, given, findings)) as opened:
        for table in opened:
            read = list(table.batches(range(len(table.names))))
            if table.malformed > sum(len(batch[0]) for batch in read):
                raise InputError(f"{table.path}: {table.describe_malformed()}. Check the separator and the header.")
            if table.malformed:
                findings.append(table.malformed_finding())
            tables.append(table)
            batches += read
    columns = {i: pa.concat_arrays([batch[i] for batch in batches]) for i in batches[0]}
    if not len(columns[0]):
        raise InputError(f"{parts.label(sources)}: the file has a header and no rows.")
    return FeatureTable(parts.label(sources), tables[0].names, columns, sum(one.malformed for one in tables), findings)


def open_tables(
    sources: Sequence[Source], given: Mapping[str, str], findings: list[Finding]
) -> Generator[Table, None, None]:
    """Each part of a study in turn.

    The header is the line with known or given names. Failing that, it is a first row with no number in it.
    """
    sources = [_with_entrez_ids(source) if isinstance(source, pd.DataFrame) else source for source in sources]
    recognise = headers.recogniser([*_KNOWN_NAMES, *_as_patterns(list(given.values()))])
    with closing(parts.tables(sources, recognise, [])) as tables:
        first = next(tables)
    if not first.has_header:
        if np.isfinite(cells.numbers(pa.array(first.sample[0]))).any() or not _as_patterns(first.sample[0]):
            raise InputError(
                f"{first.path}: the table has no header. Add a first line that names its columns, such as gene and p."
            )
        recognise = headers.recogniser(_as_patterns(first.sample[0]))
    yield from parts.tables(sources, recognise, findings)


def _with_entrez_ids(frame: pd.DataFrame) -> pd.DataFrame:
    """An unnamed index of numbers is taken for ids only where nothing else can be, and they are too large for rows."""
    index = frame.index
    if index.name is not None or not pd.api.types.is_integer_dtype(index) or frame.empty:
        return frame
    has_ids = not all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
    has_ids = has_ids or bool(headers.matching(list(map(str, frame.columns)), tools.ANY_ID))
    return frame if has_ids or index.max() <= ROW_NUMBER_REACH * len(index) else frame.set_axis(index.astype(str))


def _as_patterns(names: Sequence[str]) -> list[str]:
    return [folded for name in names if (folded := fold(name))]
