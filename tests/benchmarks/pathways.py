"""Loci and pathways by locus for ten million simulated variants, beside reading their table once."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gwasrep.analysis.enrichment import find_pathways
from gwasrep.analysis.loci import find_loci
from gwasrep.annotate.gene_table import Genes, gene_table
from gwasrep.config.settings import Table6, Testing
from gwasrep.records.variants import JoinedTable
from tests.annotate.made_up import found, joined, overlap
from tests.benchmarks.measure import Figure, best_times

LENGTH = 130_000_000  # of each of 22 chromosomes


def run(folder, m=10**7):
    rng, names = np.random.default_rng(0), pa.array([str(number) for number in range(1, 23)])
    place = np.sort(rng.integers(0, 22 * LENGTH, m))
    made = joined(names.take(place // LENGTH), place % LENGTH + 1, beta=rng.normal(size=(m, 2)), se=1)
    discoveries = found(made, rng.choice(m, 1000, replace=False))
    pq.write_table(made.joined.source, folder / "variants.parquet")
    del made
    table = JoinedTable.of(folder / "variants.parquet")

    symbols, start = [f"G{i}" for i in range(20_000)], rng.integers(1, LENGTH, 20_000)
    spans = {"chrom": names.take(rng.integers(0, 22, 20_000)), "start": start, "end": start + 50_000}
    genes = Genes(gene_table({"gene": symbols, **spans}), None, "simulated")
    library = {f"term {i}": frozenset(symbols[gene] for gene in rng.integers(0, 20_000, 60)) for i in range(2000)}
    testing = Testing((2,), ("adafilter",))

    def loci():
        return find_loci(discoveries, table, overlap(table), genes, testing.tests, 500_000, {})

    def pathways():
        return find_pathways(known.genes, known.table, table, genes, library, testing, Table6(2))

    known = loci()
    reading, of_loci, of_pathways = best_times([lambda: table.rows(np.arange(1)), loci, pathways], 1)
    yield Figure("loci with pooled effects / reading the table", of_loci / reading, at_most=4)
    yield Figure("pathways / reading the table", of_pathways / reading, at_most=4)
