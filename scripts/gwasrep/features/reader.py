"""Read one study of genes or other features, and account for each of its rows."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.features import ids
from gwasrep.features.columns import choose_columns, is_adjusted, open_tables, shown_name
from gwasrep.features.statistics import EFFECT_ROLES, statistics
from gwasrep.sumstats.columns.p_values import P_ROLES, PValues
from gwasrep.text import cells
from gwasrep.text.table import Table

_NO_ID = cells.MISSING - {"na", "nan"}  # these two are genes of the fruit fly
_FEWEST_TO_JUDGE = 10


@dataclass(frozen=True)
class FeatureStudy:
    """A study's usable features, and what became of its other rows."""

    features: pd.DataFrame  # id, symbol, neglog10p, z, beta and se, with one row for each id
    tool: str
    columns: dict[str, str]  # the column chosen for each role
    dropped: dict[str, int]  # by reason, as in qc.tsv
    warnings: list[str]


def read_features(paths: Sequence[Path], given: Mapping[str, str], features: str = "genes") -> FeatureStudy:
    """`paths` are the parts of one study, and `given` the columns that the user named."""
    label = str(paths[0]) if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1} more"
    dropped: Counter[str] = Counter()
    warnings: list[str] = []
    table, by_number = _read_parts(paths, given, dropped, warnings)
    choice = choose_columns(table, given, first_column=by_number[0])
    text = {role: by_number[i] for role, i in choice.roles.items()}
    columns = {role: shown_name(table, i) for role, i in choice.roles.items()}

    p_values = PValues(columns) if columns.keys() & P_ROLES else None
    rows = statistics(text, p_values, choice.tool.signed_by_z)
    if p_values:
        p_values.refuse_mislabelled(label)
        warnings += p_values.warnings()
    rows["id"] = text["id"].to_pandas()
    rows["symbol"] = cells.present(text.get("symbol", pa.nulls(len(rows), pa.string()))).to_pandas()

    has_id = ~rows["id"].isin(_NO_ID)
    dropped["no_identifier"] = int((~has_id).sum())
    rows = rows[has_id]
    if dates := ids.dates(rows["id"]):
        if features == "genes":
            raise InputError(f"{label}: in column {columns['id']}, {ids.describe_dates(dates)}")
        warnings.append(ids.describe_dates(dates))
    if features == "genes" and (dates := ids.dates(rows["symbol"].dropna())):
        warnings.append(f"in column {columns['symbol']}, {ids.describe_dates(dates)}")
    has_p, invalid = rows["neglog10p"].notna(), rows.pop("invalid")
    dropped.update(invalid_p=int(invalid.sum()), missing_p=int((~has_p & ~invalid).sum()))
    rows = ids.without_repeats(rows[has_p], label, dropped, warnings)
    if rows.empty:
        counts = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items() if count)
        raise InputError(f"{label}: no row is usable ({counts}). The columns in use were {columns}.")
    warnings += [*_unreadable_effects(text, columns), *_doubts(rows, columns)]
    return FeatureStudy(rows, choice.tool.name, columns, dict(+dropped), warnings)


def _read_parts(
    paths: Sequence[Path], given: Mapping[str, str], dropped: Counter[str], warnings: list[str]
) -> tuple[Table, dict[int, pa.Array]]:
    """The first part's header and sample, and every column of all the parts. Such tables are small."""
    tables, batches = [], []
    with closing(open_tables(paths, given, warnings)) as parts:
        for table in parts:
            read = list(table.batches(range(len(table.names))))
            if table.malformed > sum(len(batch[0]) for batch in read):
                raise InputError(f"{table.path}: {table.describe_malformed()}. Check the separator and the header.")
            if table.malformed:
                dropped["malformed"] += table.malformed
                warnings.append(f"{table.describe_malformed()}. They were dropped.")
            tables.append(table)
            batches += read
    return tables[0], {i: pa.concat_arrays([batch[i] for batch in batches]) for i in batches[0]}


def _unreadable_effects(text: Mapping[str, pa.Array], columns: Mapping[str, str]) -> Iterator[str]:
    for role in filter(text.__contains__, EFFECT_ROLES):
        if len(odd := text[role].filter(np.isnan(cells.numbers(text[role])) & ~cells.is_missing(text[role]))):
            yield f"{len(odd):,} cells of {columns[role]} are not numbers, such as {odd[0].as_py()!r}; each is NA."


def _doubts(rows: pd.DataFrame, columns: Mapping[str, str]) -> Iterator[str]:
    if is_adjusted(columns.get("p", "")):
        yield (
            f"`columns:` names {columns['p']} as p, and by its name that is an adjusted p-value. The procedures make "
            "their own adjustment, and the estimate of overlap needs raw p-values: name the unadjusted column."
        )
    unremarkable = int((rows["neglog10p"] < 1).sum())
    if len(rows) >= _FEWEST_TO_JUDGE and unremarkable < 0.1 * len(rows):
        yield (
            f"only {unremarkable:,} of its {len(rows):,} rows have p > 0.1, so it seems to hold only its significant "
            "results. The procedures need the whole distribution: export every row (in limma and edgeR, n = Inf)."
        )
