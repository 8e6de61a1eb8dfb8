"""Joined tables and discoveries, as the earlier stages hand them over."""

from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.records.replication import OverlapRecord, Pair
from gwasrep.records.variants import JoinedTable


def joined(chrom, pos, studies=("a", "b"), rsid=None, **columns):
    """Each of `columns`, such as beta, is variants × studies. Without neglog10p, every study has every variant."""
    m = len(pos)
    table = {
        "rsid": pa.array(rsid if rsid is not None else np.arange(m)).cast(pa.string()),
        "chrom": pa.array(chrom, pa.string()),
        "pos": pa.array(pos, pa.int32()),
        "effect_allele": pa.repeat("A", m),
        "other_allele": pa.repeat("G", m),
    }
    defaults = {"neglog10p": 1.0, "beta": np.nan, "se": np.nan}
    columns = defaults | {"z": np.divide(columns.get("beta", np.nan), columns.get("se", np.nan))} | columns
    for kind, values in columns.items():
        values = np.broadcast_to(np.asarray(values, float), (m, len(studies)))
        table |= {f"{kind}.{study}": values[:, i].copy() for i, study in enumerate(studies)}
    return JoinedTable.of(pa.table(table))


def found(table, rows, method="adafilter", r=2, **columns):
    """A test's discoveries, from `rows` in order of strength."""
    own = table.frame(["rsid", "chrom", "pos"]).iloc[list(rows)].reset_index(names="row")
    agree = pd.array([True] * len(own), "boolean")
    return own.assign(method=method, r=r, adjusted=0.001, strength=9.0, signs_agree=agree, **columns)


def overlap(table, correlation=0.0):
    names = table.studies
    matrix = np.broadcast_to(correlation, (len(names), len(names)))
    pairs = [Pair(names[a], names[b], matrix[a, b], 0.0, "given") for a, b in combinations(range(len(names)), 2)]
    return OverlapRecord(names, pairs)
