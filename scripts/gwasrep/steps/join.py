"""Join the studies, and write qc.tsv."""

import logging
from collections.abc import Sequence
from itertools import combinations

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.steps.job import Notes, read_notes
from gwasrep.sumstats import checks
from gwasrep.sumstats.join import Join
from gwasrep.sumstats.layouts import P_ROLES
from gwasrep.sumstats.reader import Study
from gwasrep.text.output import write_table

log = logging.getLogger(__name__)


def join(tables: Sequence[str], study_notes: Sequence[str], fewest: int, output: str, qc: str) -> Notes:
    studies = [read_notes(path) for path in study_notes]
    for one, other in combinations(studies, 2):
        if one["sha256"] == other["sha256"] and _tested_column(one) == _tested_column(other):
            raise InputError(f"{one['name']} and {other['name']} are copies of the same file. Remove one of them.")
    names = [notes["name"] for notes in studies]
    joining = Join(names, fewest)
    for notes, table in sorted(zip(studies, tables, strict=True), key=lambda pair: -_identification(pair[0])):
        joining.add(notes["name"], Study(pd.read_parquet(table), **notes["study"]))
    joined = joining.finish()
    del joining
    for warning in [
        *joined.warnings,
        *checks.poor_coverage(joined.coverage),
        *checks.opposed_effects(joined.variants, names),
    ]:
        log.warning("%s", warning)
    joined.variants.to_parquet(output, index=False)
    write_table(joined.qc, qc)
    return {"m": len(joined.variants), "qc": joined.qc.to_dict("records")}


def _identification(notes: Notes) -> int:
    return notes["has_rsids"] + 2 * notes["has_positions"]


def _tested_column(notes: Notes) -> str:
    return next(name for role in (*P_ROLES, "z", "beta", "odds_ratio") if (name := notes["study"]["columns"].get(role)))
