"""Set Tables 5 and 6 beside the published ones."""

from pathlib import Path

import pandas as pd

from gwasrep.paths import PUBLISHED
from gwasrep.pipeline.job import run
from gwasrep.records import load
from gwasrep.records.studies import JoinRecord
from gwasrep.text.output import write_table

PUBLISHED_M = 459_092


def main(*, join: Path, table5: Path, table6: Path | None, table: Path) -> None:
    """Every published entry. Ours is NA where this run did not compute it."""
    m = load(JoinRecord, join).m
    parts = [
        pd.DataFrame({"table": ["5"], "row": "m", "column": "variants tested", "ours": m, "published": PUBLISHED_M})
    ]
    for number, published, ours in (("5", "table5.tsv", table5), ("6", "table6.tsv", table6)):
        theirs = _entries(PUBLISHED / published, "published")
        both = theirs.merge(_entries(ours, "ours"), how="left") if ours else theirs
        parts.append(both.assign(table=number))
    write_table(pd.concat(parts), table)


def _entries(path: Path, name: str) -> pd.DataFrame:
    table = pd.read_csv(path, sep="\t")
    rows = "r=" + table.pop("r").astype("str") if "r" in table else table.pop("pathway").astype("str")
    return table.assign(row=rows).melt("row", var_name="column", value_name=name).astype({"column": "str"})


if __name__ == "__main__":
    run(main)
