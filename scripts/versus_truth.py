"""Count the demo's false discoveries against its planted truth."""

from pathlib import Path

import pandas as pd

from gwasrep.config.settings import Testing
from gwasrep.pipeline.job import run
from gwasrep.text.output import write_table


def main(*, found: Path, truth: Path, testing: Testing, table: Path) -> None:
    discoveries = pd.read_parquet(found)
    planted = pd.read_csv(truth, sep="\t", index_col="rsid")["studies_with_effect"]
    rows = []
    for r in testing.r:
        for method in testing.methods:
            own = discoveries.loc[(discoveries["method"] == method) & (discoveries["r"] == r), "rsid"]
            false = int((~own.isin(planted.index[planted >= r])).sum())
            counts = {"discoveries": len(own), "false_discoveries": false, "false_share": false / max(len(own), 1)}
            rows.append({"data": "simulated", "r": r, "method": method, **counts})
    write_table(pd.DataFrame(rows), table)


if __name__ == "__main__":
    run(main)
