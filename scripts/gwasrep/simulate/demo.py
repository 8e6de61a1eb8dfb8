"""The demo's inputs: five overlapping studies with LD, a panel, LD scores, genes and pathways, all simulated."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from gwasrep.simulate.ld import NO_LOCUS, SPACING, Genome
from gwasrep.simulate.providers import write_study
from gwasrep.sources.source import DEMO_STUDIES
from gwasrep.stats.types import Floats, Ints

# Thousands of participants in both studies. As in the case study, the fifth is a meta-analysis of the first, the third,
# the fourth and further people. Those further people are the fifth cohort, which has no file of its own.
_SHARED = np.array(
    [[70, 0, 0, 0, 70], [0, 60, 0, 40, 40], [0, 0, 95, 0, 95], [0, 40, 0, 420, 420], [70, 40, 95, 420, 1650]]
)
_COHORTS = np.array([[70, 0, 0, 0, 0], [0, 60, 0, 40, 0], [0, 0, 95, 0, 0], [0, 40, 0, 420, 0], [0, 0, 0, 0, 1065]])
_IN_META_ANALYSIS = np.array([1, 0, 1, 1, 1])

_SEED = 1
_BLOCKS = 2400
_LOCI_BY_COHORTS = {5: 60, 4: 15, 3: 15, 2: 20, 1: 40}  # how many loci have an effect in so many cohorts
_VARIANTS_PER_GENE = 8
_PATHWAYS, _PLANTED_PATHWAYS = 120, 12
_ALLELES = np.array([["A", "G"], ["G", "A"], ["C", "T"], ["T", "C"], ["A", "C"], ["G", "T"]])


def _correlation(shared: Ints) -> Floats:
    return shared / np.sqrt(np.outer(np.diag(shared), np.diag(shared)))


CORRELATION = _correlation(_SHARED)


def write_demo(paths: Mapping[str, Path]) -> None:
    """`paths` has an entry for each of `DEMO_FILES`."""
    rng = np.random.default_rng(_SEED)
    genome = Genome.draw(_BLOCKS, rng)
    table, sizes = _variants(genome, rng), _effect_sizes(rng)
    causal = genome.causal_places(len(sizes), rng)
    z = genome.means(causal, sizes) + genome.noise(_correlation(_COHORTS), rng)
    z[:, -1] = z @ np.sqrt(_IN_META_ANALYSIS * np.diag(_COHORTS) / _SHARED[-1, -1])  # inverse-variance weights
    for i, (name, layout) in enumerate(DEMO_STUDIES.items()):
        se = (2 * table["af"] * (1 - table["af"]) * 1000 * _SHARED[i, i]) ** -0.5
        write_study(paths[name], layout, [table.assign(z=z[:, i], se=se)[rng.random(len(table)) < 0.99]], rng)

    panel = table.assign(A1=table["alt"], A2=table["ref"]).rename(columns={"chrom": "#CHROM", "pos": "POS"})
    _write(panel[["rsid", "A1", "A2", "#CHROM", "POS"]][rng.random(len(table)) < 0.9], paths["panel.tsv"])
    scores = {"CHR": genome.chrom, "SNP": table["rsid"], "BP": genome.pos, "L2": genome.ld_scores().round(3)}
    _write(pd.DataFrame(scores), paths["ld_scores.tsv"])
    locus, cohorts = genome.true_loci(causal, sizes, r=1), np.count_nonzero(sizes, axis=1)
    truth = table[["rsid"]].assign(studies_with_effect=cohorts[locus], locus=locus + 1)
    _write(truth[locus != NO_LOCUS], paths["truth.tsv"])

    genes = _genes(genome, rng)
    paths["genes.gtf"].write_text(_gtf(genes))
    paths["pathways.gmt"].write_text(_gmt(genes["symbol"].to_numpy(), causal[cohorts > 1] // _VARIANTS_PER_GENE, rng))


def _variants(genome: Genome, rng: np.random.Generator) -> pd.DataFrame:
    size = len(genome.pos)
    rsids = [f"rs{number}" for number in 9_000_000_000 + rng.permutation(size)]  # beyond any real rsID
    ref, alt = rng.choice(_ALLELES, size).T
    sites = {"rsid": rsids, "chrom": genome.chrom, "pos": genome.pos, "ref": ref, "alt": alt}
    return pd.DataFrame(sites).assign(af=rng.uniform(0.05, 0.95, size))


def _effect_sizes(rng: np.random.Generator) -> Floats:
    """Loci × cohorts, as z-scores. The cohorts that share a locus have one effect, so its z grows with their size."""
    counts = np.repeat(list(_LOCI_BY_COHORTS), list(_LOCI_BY_COHORTS.values()))[:, None]
    has_effect = rng.random((len(counts), len(_COHORTS))).argsort(axis=1) < counts
    size = 4 + rng.exponential(4, counts.shape)
    size[0] = 26  # p under 1e-400, as the real studies have
    # A locus of one cohort stands for an artefact, which is as strong in a small cohort as in a large one.
    scale = np.where(counts > 1, np.sqrt(np.diag(_COHORTS) / _COHORTS[3, 3]), 1)
    return has_effect * size * scale * rng.choice([-1, 1], counts.shape)


def _genes(genome: Genome, rng: np.random.Generator) -> pd.DataFrame:
    """One in each run of `_VARIANTS_PER_GENE` variants, of a random length."""
    chrom, first = genome.chrom[::_VARIANTS_PER_GENE], genome.pos[::_VARIANTS_PER_GENE]
    start, end = first + rng.uniform([[0.0], [3.5]], [[2.5], [7.0]], (2, len(first))) * SPACING
    symbols = [f"SIM{number:05}" for number in range(1, len(first) + 1)]
    return pd.DataFrame({"chrom": chrom, "start": start.astype(int), "end": end.astype(int), "symbol": symbols})


def _gtf(genes: pd.DataFrame) -> str:
    lines = [
        f'{chrom}\tsimulated\tgene\t{start}\t{end}\t.\t+\t.\tgene_id "{symbol}"; gene_name "{symbol}"; '
        'gene_biotype "protein_coding";\n'
        for chrom, start, end, symbol in genes.itertuples(index=False)
    ]
    return "".join(["#!genome-build GRCh37\n#!simulated by gwasrep\n", *lines])


def _gmt(symbols: np.ndarray, causal_genes: Ints, rng: np.random.Generator) -> str:
    """Random pathways, of which the first few also hold genes of the loci that replicate."""
    lines = []
    for number in range(1, _PATHWAYS + 1):
        planted = rng.choice(causal_genes, rng.integers(8, 25) if number <= _PLANTED_PATHWAYS else 0, replace=False)
        members = np.union1d(planted, rng.choice(len(symbols), rng.integers(15, 90)))
        lines.append("\t".join([f"Simulated pathway {number}", "", *symbols[members]]) + "\n")
    return "".join(lines)


def _write(table: pd.DataFrame, path: Path) -> None:
    table.to_csv(path, sep="\t", index=False)
