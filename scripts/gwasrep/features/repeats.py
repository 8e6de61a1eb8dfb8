"""Ids that have several rows in one study."""

from collections import Counter
from collections.abc import Mapping

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.features.table import FeatureTable
from gwasrep.findings import Finding, Kind
from gwasrep.text.where import telling_apart, where_line
from gwasrep.words import counted, listed

COPIED_ROWS = Kind("copied_rows", "note")
REPEATED_IDS = Kind("repeated_ids", "note")
SEVERAL_TESTS = Kind("several_tests_per_feature", "note")

_MOST_LABELS = 50  # columns that are tried as the one that tells the rows apart


def without_repeats(
    rows: pd.DataFrame, table: FeatureTable, roles: Mapping[str, int], where: Mapping[str, str]
) -> tuple[pd.DataFrame, Counter[str], list[Finding]]:
    """Exact copies count once. Rows that give one id different values are all dropped.

    To keep the smallest p of several would make it too small, and break the control of errors.
    `rows` is indexed by the rows' numbers in `table`.
    """
    distinct = rows.drop_duplicates(["id", "neglog10p", "z"])
    is_ambiguous = distinct["id"].duplicated(keep=False)
    dropped = Counter(duplicate=len(rows) - len(distinct), ambiguous=int(is_ambiguous.sum()))
    findings = []
    if copies := dropped["duplicate"]:
        findings.append(COPIED_ROWS(f"{copies:,} rows repeat the id and values of another row, and count once."))
    if is_ambiguous.any():
        repeated = distinct.loc[is_ambiguous, "id"]
        names = repeated.unique()
        cause = (
            f"{counted(len(names), 'id is', 'ids are')} repeated with different values, such as {', '.join(names[:3])}"
        )
        lost = f"Their {len(repeated):,} rows were dropped."
        # A column can tell a few repeats apart by chance, as a chromosome does for the genes on both X and Y.
        is_common = is_ambiguous.mean() > 0.2
        if is_common and (choice := _telling_apart(repeated, table, roles)):
            cause = f"it holds several tests, which differ in {listed(choice)}, so {cause}"
            remedy = f"Choose one in the study's config, as in {where_line({**where, **choice})}."
            if is_ambiguous.all():
                raise InputError(f"{table.label}: no row is usable: {cause}. {remedy}")
            findings.append(SEVERAL_TESTS(f"{cause}. {lost}", remedy))
        else:
            remedy = (
                "Give each id one row, chosen without looking at p (for probes, the most expressed one), or name a "
                "column of unique ids with `columns: {id: NAME}`."
            )
            if is_ambiguous.mean() > 0.5:
                raise InputError(f"{table.label}: {cause}, which is most of the table. {remedy}")
            findings.append(REPEATED_IDS(f"{cause}. {lost}", remedy))
    return distinct[~is_ambiguous].reset_index(drop=True), dropped, findings


def _telling_apart(ids: pd.Series, table: FeatureTable, roles: Mapping[str, int]) -> dict[str, str]:
    """A column that is different in nearly every row, as a probe's id is, names no test."""
    labels = {}
    for i in [i for i in range(len(table.names)) if i not in roles.values()][:_MOST_LABELS]:
        text = table.cells[i].take(ids.index.to_numpy())
        if 2 * len(text.unique()) <= max(len(text), 4):
            labels[table.names[i]] = text.to_pandas()
    return telling_apart(pd.DataFrame(labels).set_axis(ids)) if labels else {}
