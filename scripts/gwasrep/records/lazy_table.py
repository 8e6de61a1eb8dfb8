"""A table that one stage hands to the next: a Parquet file in the workflow, and Arrow in memory in a notebook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

_BATCH = 2**20  # rows


@dataclass(frozen=True)
class LazyTable:
    """A file is read a few columns at a time, as it can be too large to hold whole beside the work on it."""

    source: Path | pa.Table

    @cached_property
    def names(self) -> list[str]:
        return (pq.read_schema(self.source) if isinstance(self.source, Path) else self.source.schema).names

    def __len__(self) -> int:
        return (pq.read_metadata(self.source) if isinstance(self.source, Path) else self.source).num_rows

    def read(self, columns: Sequence[str]) -> pa.Table:
        if isinstance(self.source, Path):
            return pq.ParquetFile(self.source).read(list(columns), use_threads=False)
        return self.source.select(list(columns))

    def batches(self) -> Iterator[pa.Table]:
        """All the columns, a million rows at a time."""
        if isinstance(self.source, Path):
            return (pa.Table.from_batches([batch]) for batch in pq.ParquetFile(self.source).iter_batches(_BATCH))
        return (self.source.slice(start, _BATCH) for start in range(0, len(self), _BATCH))
