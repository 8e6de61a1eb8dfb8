"""Judge the demo's discoveries and loci against its planted truth."""

from pathlib import Path

import pandas as pd

from gwasrep.config.settings import Testing
from gwasrep.pipeline.job import run
from gwasrep.simulate.ld import NO_LOCUS, count_loci
from gwasrep.text.output import write_table


def main(*, found: Path, truth: Path, testing: Testing, distance: int, table: Path) -> None:
    discoveries = pd.read_parquet(found).sort_values(["chrom", "pos"])
    planted = pd.read_csv(truth, sep="\t", index_col="rsid")
    rows = []
    for r in testing.r:
        replicating = planted.loc[planted["studies_with_effect"] >= r, "locus"]
        for method in testing.methods:
            own = discoveries[(discoveries["method"] == method) & (discoveries["r"] == r)]
            true_locus = replicating.reindex(own["rsid"], fill_value=NO_LOCUS).to_numpy()
            false = int((true_locus == NO_LOCUS).sum())
            counts = {"discoveries": len(own), "false_discoveries": false, "false_share": false / max(len(own), 1)}
            loci = count_loci(own["chrom"].to_numpy(), own["pos"].to_numpy(int), true_locus, distance)
            rows.append({"data": "simulated", "r": r, "method": method, **counts, **loci._asdict()})
    write_table(pd.DataFrame(rows), table)


if __name__ == "__main__":
    run(main)
