"""The joined table, as the stages after the join read it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.records.lazy_table import LazyTable
from gwasrep.stats.types import SMALLEST_P, Floats, Ints


@dataclass(frozen=True)
class JoinedTable:
    """One row for each tested variant or feature, in order of position.

    Its columns are rsid, chrom, pos, effect_allele and other_allele, and then `<statistic>.<study>` for neglog10p, z,
    beta, se and, where the study has them, eaf and n. Effects and frequencies are those of effect_allele.
    """

    joined: LazyTable
    remainders: LazyTable | None = None  # the columns that replace those of each study with `contains`

    @classmethod
    def of(cls, joined: Path | pa.Table, remainders: Path | pa.Table | None = None) -> "JoinedTable":
        return cls(LazyTable(joined), None if remainders is None else LazyTable(remainders))

    def __len__(self) -> int:
        return len(self.joined)

    @property
    def studies(self) -> list[str]:
        return [name.removeprefix("z.") for name in self.joined.names if name.startswith("z.")]

    def column(self, name: str) -> pa.ChunkedArray:
        replaced = self.remainders is not None and name in self.remainders.names
        return (self.remainders if self.remainders is not None and replaced else self.joined).read([name]).column(0)

    def frame(self, columns: Sequence[str]) -> pd.DataFrame:
        return pa.table({name: self.column(name) for name in columns}).to_pandas()

    def values(self, statistic: str, study: str) -> Floats | None:
        """None if the study has no such column."""
        name = f"{statistic}.{study}"
        known = name in self.joined.names or (self.remainders is not None and name in self.remainders.names)
        return self.column(name).to_numpy() if known else None

    def matrix(self, statistic: str, studies: Sequence[str] | None = None) -> Floats:
        """Variants × studies, of neglog10p or z."""
        studies = studies or self.studies
        result = np.empty((len(self), len(studies)), dtype=np.float32 if statistic == "z" else float, order="F")
        for i, study in enumerate(studies):
            result[:, i] = self.column(f"{statistic}.{study}").to_numpy()
        return result

    def p_values(self, studies: Sequence[str] | None = None) -> Floats:
        """A p under 1e-300 is tested as 1e-300, so that its adjusted value is a bound and never 0."""
        p = self.matrix("neglog10p", studies)
        np.power(10, np.negative(p, out=p), out=p)
        return np.maximum(p, SMALLEST_P, out=p)

    def batches(self) -> Iterator[pa.Table]:
        """All the columns, some rows at a time."""
        replaced = None if self.remainders is None else self.remainders.read(self.remainders.names)
        start = 0
        for batch in self.joined.batches():
            for place, name in enumerate(batch.column_names):
                if replaced is not None and name in replaced.column_names:
                    batch = batch.set_column(place, name, replaced[name].slice(start, len(batch)))
            start += len(batch)
            yield batch

    def rows(self, wanted: Ints) -> pd.DataFrame:
        """The given rows, which must ascend, indexed by their numbers."""
        parts, start = [], 0
        for batch in self.batches():
            low, high = np.searchsorted(wanted, [start, start + len(batch)])
            parts.append(batch.take(wanted[low:high] - start))
            start += len(batch)
        return pa.concat_tables(parts).to_pandas().set_axis(wanted)
