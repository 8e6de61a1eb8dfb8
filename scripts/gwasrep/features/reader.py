"""Read one study of genes or other features, and account for each of its rows."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd
import pyarrow as pa

from gwasrep.config.settings import Study
from gwasrep.errors import InputError
from gwasrep.features.columns import choose_columns, is_adjusted
from gwasrep.features.ids import dates
from gwasrep.features.repeats import without_repeats
from gwasrep.features.statistics import deflated, statistics
from gwasrep.features.table import FeatureTable, read_table
from gwasrep.features.tools import tool_of
from gwasrep.findings import Finding, Kind
from gwasrep.records.studies import StudyRecord
from gwasrep.sumstats import completeness, copies
from gwasrep.sumstats.columns.candidates import only
from gwasrep.sumstats.study import naming_errors
from gwasrep.text import cells
from gwasrep.text.parts import Source
from gwasrep.text.where import RowFilter

NAMES_ARE_DATES = Kind("names_are_dates", "note")
ADJUSTED_P = Kind("adjusted_p", "unchecked", "overlap", "the p-values of {studies} are already adjusted")

_NO_ID = cells.MISSING - {"na", "nan"}  # these two are genes of the fruit fly


@dataclass(frozen=True)
class FeatureStudy:
    """A study's usable features, and what became of its other rows."""

    features: pd.DataFrame  # id, symbol, neglog10p, z, beta and se, with one row for each id
    record: StudyRecord
    findings: Sequence[Finding] = ()


def read_feature_study(
    study: Study, sources: Sequence[Source], features: str, sha256: Sequence[str] | None = None
) -> FeatureStudy:
    """One study of a run. Its record, findings and errors bear its name. `sha256` spares hashing its sources again."""
    copies.verify_checksum(study, sources)
    with naming_errors(study.name):
        read = read_features(sources, study.columns, features, study.where)
    return FeatureStudy(
        deflated(read.features, study.inflation or 1),
        replace(read.record, name=study.name, sha256=list(sha256 or map(copies.sha256_of, sources))),
        [finding.about(study.name) for finding in read.findings],
    )


def read_features(
    sources: Sequence[Source], given: Mapping[str, str], features: str = "genes", where: Mapping[str, str] | None = None
) -> FeatureStudy:
    """`sources` are the parts of one study, and `given` the columns that the user named."""
    whole = read_table(sources, given)
    by_name = choose_columns(whole, given)
    table = _rows_where(whole, where)
    found = statistics(table, by_name, given)
    roles = only(by_name, ["id", "symbol"]) | found.roles
    columns = {role: table.shown_names[i] for role, i in roles.items()}
    symbols = cells.present(table.cells[roles["symbol"]]) if "symbol" in roles else pa.nulls(len(table), pa.string())
    ids = table.cells[roles["id"]].to_pandas().str.normalize("NFC")  # an accent may be stored apart from its letter
    rows = found.rows.assign(id=ids, symbol=symbols.to_pandas())

    rows = rows[~rows["id"].isin(_NO_ID)]
    dropped = Counter(
        malformed=table.malformed, other_test=len(whole) - len(table), no_identifier=len(table) - len(rows)
    )
    findings = [*table.findings, *found.findings, *_dates(rows, columns, features, table.label)]
    has_p, invalid = rows["neglog10p"].notna(), rows.pop("invalid")
    dropped.update(invalid_p=int(invalid.sum()), missing_p=int((~has_p & ~invalid).sum()))
    findings += _losses(dropped, len(table), columns)
    rows, repeats, of_repeats = without_repeats(rows[has_p], table, roles, where or {})
    dropped += repeats  # which also removes the counts of 0
    if rows.empty:
        counts = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items())
        raise InputError(f"{table.label}: no row is usable ({counts}). The columns in use were {columns}.")
    findings += [*of_repeats, *_doubts_of_p(rows, columns)]
    record = StudyRecord(
        table.label, [], tool_of(table.names).name, columns, reference_strand=False, dropped=dict(dropped),
        examples=rows["id"].head(3).tolist(), effects_set_aside=found.effects_set_aside, where=dict(where or {}),
    )  # fmt: skip
    return FeatureStudy(rows, record, findings)


def _rows_where(table: FeatureTable, where: Mapping[str, str] | None) -> FeatureTable:
    wanted = RowFilter(where, table.shown_names, table.label)
    kept = wanted.keeps(table.cells)
    wanted.require_match()
    return replace(table, cells={i: column.filter(kept) for i, column in table.cells.items()})


def _dates(rows: pd.DataFrame, columns: Mapping[str, str], features: str, label: str) -> Iterator[Finding]:
    for role in ("id", "symbol") if features == "genes" else ("id",):
        if found := dates(rows[role].dropna()):
            finding = NAMES_ARE_DATES(
                f"in column {columns[role]}, {len(found):,} names look like dates, such as {found[0]!r}. A spreadsheet "
                "does this to gene symbols such as MARCH1 and SEPT2, which then match nothing, or the wrong gene.",
                "Export the table again from the tool that made it, or correct those names with their column "
                "formatted as text.",
            )
            if (role, features) == ("id", "genes"):
                raise InputError(f"{label}: {finding}")
            yield finding


def _losses(dropped: Counter[str], rows: int, columns: Mapping[str, str]) -> Iterator[Finding]:
    yield from completeness.many_dropped({"invalid_p": dropped["invalid_p"]}, rows)
    if 5 * dropped["missing_p"] > rows:  # no cause for alarm: tools list the genes that they did not test
        yield completeness.MANY_DROPPED(f"{dropped['missing_p']:,} of its {rows:,} rows have no p, and were dropped.")
    if 5 * dropped["no_identifier"] > rows:
        yield completeness.MANY_DROPPED(
            f"{dropped['no_identifier']:,} of its {rows:,} rows have nothing in {columns['id']}, and were dropped.",
            "To match by another column, name it with `columns: {id: NAME}`.",
        )


def _doubts_of_p(rows: pd.DataFrame, columns: Mapping[str, str]) -> Iterator[Finding]:
    if is_adjusted(columns.get("p", "")):
        yield ADJUSTED_P(
            f"`columns:` names {columns['p']} as p, and by its name that is an adjusted p-value. The procedures make "
            "their own adjustment, and the estimate of overlap needs raw p-values.",
            "Name the unadjusted column.",
        )
    remedy = "Export every row (in limma and edgeR, n = Inf)."
    yield from completeness.only_hits(rows["neglog10p"].to_numpy(), "rows", remedy)
