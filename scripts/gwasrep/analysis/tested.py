"""tested.parquet: every tested variant, in the form of a discovery."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gwasrep.records.variants import JoinedTable
from gwasrep.stats.support import signs_agree
from gwasrep.stats.types import Floats


def tested_batches(table: JoinedTable, adjusted: Floats, r: int, features: str) -> Iterator[pa.Table]:
    """Some rows at a time, as there may be ten million."""
    start = 0
    for batch in table.batches():
        by_study = {
            kind: {name: _numbers(batch, name) for name in (f"{kind}.{study}" for study in table.studies)}
            for kind in ("neglog10p", "z", "beta", "se")
        }
        neglog10p, z = (np.column_stack(list(by_study[kind].values())) for kind in ("neglog10p", "z"))
        agree = signs_agree(neglog10p, z, r)
        names = (
            {key: batch[key] for key in ("rsid", "chrom", "pos")} if features == "variants" else {"id": batch["rsid"]}
        )
        yield pa.table(
            names
            | {"adjusted": adjusted[start : start + len(batch)]}
            | by_study["neglog10p"]
            | {"signs_agree": pa.array(agree == 1, mask=np.isnan(agree))}
            | {key: batch[key] for key in ("effect_allele", "other_allele")}
            | by_study["z"]
            | by_study["beta"]
            | by_study["se"]
        )
        start += len(batch)


def write_tested(batches: Iterator[pa.Table], path: Path) -> None:
    first = next(batches)
    coded = [name for name in ("chrom", "effect_allele", "other_allele") if name in first.column_names]
    with pq.ParquetWriter(path, first.schema, use_dictionary=coded, write_statistics=False) as file:
        for batch in chain([first], batches):
            file.write_table(batch)


def _numbers(batch: pa.Table, name: str) -> Floats:
    return batch[name].to_numpy() if name in batch.column_names else np.full(len(batch), np.nan)
