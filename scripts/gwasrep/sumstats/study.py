"""A study that has been read: in memory, and as it is stored for the join."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from gwasrep.errors import InputError
from gwasrep.findings import Finding
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.studies import StudyRecord
from gwasrep.stats.types import Bools, Floats
from gwasrep.sumstats.variants.table import COLUMNS, Variants

STATISTICS = ("neglog10p", "z", "beta", "se", "eaf", "n", "info", "maf")


@dataclass
class Rows:
    """A study's rows while it is being read. Each one that goes is counted in `dropped`."""

    variants: Variants
    values: pd.DataFrame
    dropped: Counter[str]

    @property
    def total(self) -> int:
        return len(self.variants) + self.dropped.total()

    def keep(self, wanted: Bools) -> None:
        """The caller has counted the others."""
        if not wanted.all():
            self.variants, self.values = self.variants[wanted], self.values[wanted].reset_index(drop=True)

    def drop_unusable(self) -> None:
        invalid = self.values["invalid"].to_numpy()
        missing = self.values["neglog10p"].isna().to_numpy() & ~invalid
        self.dropped.update(invalid_p=int(invalid.sum()), missing_p=int(missing.sum()))
        self.keep(~invalid & ~missing)


@dataclass(frozen=True)
class Study:
    variants: Variants
    values: pd.DataFrame  # STATISTICS, row for row, for the file's own effect allele
    record: StudyRecord
    findings: list[Finding]

    @property
    def rows(self) -> int:
        return len(self.variants) + sum(self.record.dropped.values())

    def to_table(self) -> pa.Table:
        table = self.variants.to_table()
        for name in STATISTICS:
            if not np.isnan(values := self.values[name].to_numpy()).all():
                table = table.append_column(name, pa.array(values))
        return table

    def save(self, path: Path) -> None:
        table = self.to_table()  # a column that cannot hold nulls is written and read in half the time
        schema = [field.with_nullable(table[field.name].null_count > 0) for field in table.schema]
        write_quickly(table.cast(pa.schema(schema, table.schema.metadata)), path)

    def stored(self, inflation: float | None = None) -> "StoredStudy":
        """Ready for the join, with no file between."""
        return StoredStudy(LazyTable(self.to_table()), self.record, inflation)


@dataclass(frozen=True)
class StoredStudy:
    """Its columns are read one at a time, so that the join never holds all the studies whole."""

    table: LazyTable
    record: StudyRecord
    inflation: float | None = None

    def variants(self) -> Variants:
        return Variants.from_table(self.table.read(COLUMNS))

    def has(self, statistic: str) -> bool:
        return statistic in self.table.names

    def values(self, statistic: str) -> Floats:
        return (
            self.table.read([statistic]).column(0).to_numpy()
            if self.has(statistic)
            else np.full(len(self.table), np.nan)
        )


@contextmanager
def naming_errors(study: str) -> Iterator[None]:
    """Put the study's name before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        error.args = (f"{study}: {error}",)  # the same exception, as a DamagedFile must keep its kind and its path
        raise


def write_quickly(table: pa.Table, path: Path) -> None:
    """Measured numbers seldom repeat, so looking for repeats in them, or compressing them, only costs time."""
    coded = [name for name in table.column_names if name in ("chrom", "alleles", "effect_allele", "other_allele")]
    packing = {field.name: "none" if pa.types.is_floating(field.type) else "lz4" for field in table.schema}
    pq.write_table(
        table, path, use_dictionary=coded, write_statistics=False, compression=packing, write_batch_size=2**16
    )
