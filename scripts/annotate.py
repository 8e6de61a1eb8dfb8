"""Give the discoveries their loci and, if there is a gene file, their genes."""

import logging
from pathlib import Path

import pandas as pd

from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.genes import gene_pairs
from gwasrep.annotate.loci import describe_loci, number_loci
from gwasrep.config.settings import Test
from gwasrep.pipeline.job import run
from gwasrep.text.output import write_lines, write_table

log = logging.getLogger("gwasrep")


def main(
    *,
    found: Path,
    genes: Path | None,
    tests: list[Test],
    distance: int,
    loci: list[Path],
    gene_lists: list[Path],
    table5_loci: Path,
    all_loci: Path,
    all_genes: Path,
) -> None:
    discoveries = pd.read_parquet(found).set_index("row")
    variants = discoveries[~discoveries.index.duplicated()]
    if unplaced := int(variants["pos"].isna().sum()):
        log.warning(
            "%d of %d discoveries have no position, and so no locus. A panel with positions would give them one.",
            unplaced, len(variants),
        )  # fmt: skip
    known = Genes.load(genes) if genes else None
    gene_of = gene_pairs(variants, known)["gene"] if known else pd.Series([], variants.index[:0], "str", name="gene")
    if known and len(variants) and gene_of.empty:
        log.warning("No genes: no discovery lies within 5 kb of a gene of %s.", known.source)

    counts: dict[str, dict[int, int | None]] = {}
    described, listed = [], []
    for i, (method, r) in enumerate(tests):
        own = discoveries[(discoveries["method"] == method) & (discoveries["r"] == r)]
        own["locus"] = number_loci(own, distance)
        own_genes = gene_of[gene_of.index.isin(own.index)]
        table = describe_loci(own, own_genes, known)
        write_table(table, loci[i])
        if known:
            write_lines(sorted(set(own_genes)), gene_lists[i])
        counts.setdefault(method, {})[r] = None if len(own) and table.empty else len(table)
        described.append(table.assign(method=method, r=r))
        listed.append(own_genes.to_frame().join(own["locus"]).drop_duplicates().assign(method=method, r=r))
    write_table(pd.DataFrame(counts).rename_axis("r").reset_index(), table5_loci)
    pd.concat(described).to_parquet(all_loci, index=False)
    pd.concat(listed).to_parquet(all_genes, index=False)


if __name__ == "__main__":
    run(main)
