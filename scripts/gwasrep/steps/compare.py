"""Set a run's results beside the published tables, or beside the demo's planted truth."""

import pandas as pd

from gwasrep.paths import PUBLISHED
from gwasrep.text.output import write_table

PUBLISHED_M = 459_092


def versus_paper(m: int, table5: str, table6: str | None, output: str) -> None:
    """Every published entry. Ours is NA where this run did not compute it."""
    parts = [
        pd.DataFrame({"table": ["5"], "row": "m", "column": "variants tested", "ours": m, "published": PUBLISHED_M})
    ]
    for number, published, ours in (("5", "table5.tsv", table5), ("6", "table6.tsv", table6)):
        theirs = _entries(str(PUBLISHED / published), "published")
        both = theirs.merge(_entries(ours, "ours"), how="left") if ours else theirs
        parts.append(both.assign(table=number))
    write_table(pd.concat(parts), output)


def _entries(path: str, name: str) -> pd.DataFrame:
    table = pd.read_csv(path, sep="\t")
    rows = "r=" + table.pop("r").astype("str") if "r" in table else table.pop("pathway").astype("str")
    return table.assign(row=rows).melt("row", var_name="column", value_name=name).astype({"column": "str"})


def versus_truth(found: str, truth: str, methods: list[str], rs: list[int], output: str) -> None:
    discoveries = pd.read_parquet(found)
    planted = pd.read_csv(truth, sep="\t", index_col="rsid")["studies_with_effect"]
    rows = []
    for r in rs:
        for method in methods:
            own = discoveries.loc[(discoveries["method"] == method) & (discoveries["r"] == r), "rsid"]
            false = int((~own.isin(planted.index[planted >= r])).sum())
            counts = {"discoveries": len(own), "false_discoveries": false, "false_share": false / max(len(own), 1)}
            rows.append({"data": "simulated", "r": r, "method": method, **counts})
    write_table(pd.DataFrame(rows), output)
