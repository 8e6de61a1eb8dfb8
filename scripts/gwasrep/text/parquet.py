"""Parquet as tab-separated text, so that one reader serves both."""

import re
from collections.abc import Iterator, Sequence
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

_BYTES_PER_CELL = 10  # roughly, as text
_BREAKS = r"[\t\r\n]"


def as_text(stream: IO[bytes], chunk_size: int) -> Iterator[bytes]:
    """The header, and then rows in chunks of about `chunk_size` bytes. Numbers keep every digit."""
    try:
        file = pq.ParquetFile(stream, pre_buffer=False)
        names = _flat(file.schema_arrow.empty_table()).column_names
        yield header_line(names)
        for batch in file.iter_batches(rows_per_chunk(len(names), chunk_size), use_threads=False):
            if len(batch):
                yield row_lines([column.combine_chunks() for column in _flat(pa.table(batch)).columns])
    except pa.ArrowException as error:
        raise OSError(str(error)) from None


def rows_per_chunk(columns: int, chunk_size: int) -> int:
    return max(chunk_size // (_BYTES_PER_CELL * max(columns, 1)), 1)


def header_line(names: Sequence[str]) -> bytes:
    return ("\t".join(re.sub(_BREAKS, " ", name) for name in names) + "\n").encode(errors="replace")


def row_lines(columns: Sequence[pa.Array]) -> bytes:
    lines = pc.binary_join_element_wise(*map(_text, columns), "\t", null_handling="replace", null_replacement="NA")
    if pc.any(looks_like_comment := pc.starts_with(lines, "#")).as_py():  # the reader trims an apostrophe off again
        lines = pc.if_else(looks_like_comment, pc.binary_replace_slice(lines, 0, 0, "'"), lines)
    return pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0].as_buffer().to_pybytes() + b"\n"


def _flat(table: pa.Table) -> pa.Table:
    """A nested column such as Hail's locus becomes locus.contig and locus.position."""
    while any(pa.types.is_struct(kind) for kind in table.schema.types):
        table = table.flatten()
    return table


def _text(column: pa.Array) -> pa.Array:
    """A list is joined with commas. A type that has no text, such as a map, is left out as missing."""
    kind = column.type
    if pa.types.is_float32(kind) and pc.all(pc.equal(pc.floor(column), column)).as_py():
        column = column.cast(pa.float64())  # or a position such as 134217728 would be written as 134217730
    try:
        if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
            column = pc.binary_join(column.cast(pa.list_(pa.string())), ",")
        text = column.cast(pa.string())
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return pa.nulls(len(column), pa.string())
    if pa.types.is_primitive(kind) or not pc.any(pc.match_substring_regex(text, _BREAKS)).as_py():
        return text
    return pc.replace_substring_regex(text, _BREAKS, " ")
