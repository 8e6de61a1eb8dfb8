"""A pandas DataFrame as tab-separated text, so that it is read just as a file is."""

from collections.abc import Generator, Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.text import archive, parquet

NAME = Path("DataFrame")  # stands for the file's name in messages


def as_member(frame: pd.DataFrame, name: Path) -> archive.Member:
    if frame.columns.empty:
        raise InputError(f"{name}: it has no columns.")
    return archive.Member(name, name, _as_text(frame), starts_with_header=True)


def _as_text(frame: pd.DataFrame) -> Generator[bytes, None, None]:
    names, columns = zip(*_columns(frame), strict=True)
    yield parquet.header_line(names)
    step = parquet.rows_per_chunk(len(names), archive.CHUNK)
    for start in range(0, len(frame), step):
        yield parquet.row_lines([_as_arrow(column.iloc[start : start + step]) for column in columns])


def _columns(frame: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """The index comes first, as R's row names do, unless it only numbers the rows or repeats a column."""
    names = [_name(label) for label in frame.columns]
    for level, label in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        numbers_rows = label is None and pd.api.types.is_numeric_dtype(values.infer_objects())
        if not numbers_rows and _name(label) not in names:
            yield _name(label), pd.Series(values)
    for i, name in enumerate(names):
        yield name, frame.iloc[:, i]


def _name(label: object) -> str:
    if isinstance(label, tuple):  # of a header with several levels
        return "_".join(filter(None, map(_name, label)))
    return "" if label is None else str(label)


def _as_arrow(column: pd.Series) -> pa.Array:
    try:
        array = pa.array(column, from_pandas=True)
    except (pa.ArrowException, TypeError, OverflowError, UnicodeError):  # such as chromosomes 1, 2 and "X"
        cells = zip(column.astype(object), column.isna(), strict=True)
        return pa.array([None if absent else str(cell).encode(errors="replace") for cell, absent in cells], pa.string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
