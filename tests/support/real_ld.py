"""Simulated studies on real LD: `python -m tests.support.real_ld FOLDER [WORD …]`.

FOLDER holds 1000G_eur_chr22.bed and .bim, the genotypes of 378 Europeans of the 1000 Genomes Project at HapMap3's SNPs.
A genome is 30 copies of 31 blocks of 500 SNPs, each block far from the others. For each design whose name holds one of
the words, or for all, this prints the locus FDR at α = 0.01 and r = 2, and the true loci found.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gwasrep.simulate.designs import equal
from gwasrep.simulate.ld import NO_LOCUS, count_loci
from gwasrep.stats.direction import run_methods, union
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST
from gwasrep.stats.types import Correlations, ErrorControl, Places
from tests.support.problems import two_sided

PEOPLE, SNPS, BLOCKS, COPIES = 378, 500, 31, 30
DISTANCE = 500_000
DRAWS = 20
OURS = ((LOCUS_TEST, "any"), (LOCUS_TEST, "same"))


class Design(NamedTuple):
    sizes: tuple[float, ...]  # of the studies, relative to each other
    rho: float
    least_z: float = 5
    shared: int = 100  # loci with an effect in every study
    single: int = 60  # loci with an effect in one


DESIGNS = {
    "A pair, ρ = 0": Design((1, 0.3), 0),
    "A pair, ρ = 0.4": Design((1, 0.3), 0.4),
    "Weak, two studies, ρ = 0.4": Design((1, 1), 0.4, 3, 200, 100),
    "Weak, four studies, ρ = 0.2": Design((1, 1, 1, 1), 0.2, 3, 200, 100),
}


def read_blocks(folder):
    """Blocks × SNPs × people, each SNP centred and of length 1; and the places of a whole genome."""
    packed = np.fromfile(folder / "1000G_eur_chr22.bed", np.uint8, offset=3).reshape(-1, (PEOPLE + 3) // 4)
    codes = (packed[: BLOCKS * SNPS, :, None] >> np.array([0, 2, 4, 6]) & 3).reshape(BLOCKS * SNPS, -1)[:, :PEOPLE]
    dosages = np.array([2, np.nan, 1, 0])[codes]
    centred = np.nan_to_num(dosages - np.nanmean(dosages, axis=1, keepdims=True))
    centred /= np.linalg.norm(centred, axis=1, keepdims=True)
    pos = np.loadtxt(folder / "1000G_eur_chr22.bim", dtype=int, usecols=3)[: BLOCKS * SNPS]
    places = Places(np.arange(COPIES * BLOCKS).repeat(SNPS), np.tile(pos, COPIES), DISTANCE)
    return centred.reshape(BLOCKS, SNPS, PEOPLE), places


def draw(design, genotypes, rng):
    """z, variants × studies, and each variant's true locus."""
    n, loci = len(design.sizes), design.shared + design.single
    people = rng.standard_normal((BLOCKS, PEOPLE, COPIES, n)) @ np.linalg.cholesky(equal(n, design.rho)).T
    noise = (genotypes @ people.reshape(BLOCKS, PEOPLE, -1)).reshape(BLOCKS, SNPS, COPIES, n)
    z = noise.transpose(2, 0, 1, 3).reshape(COPIES * BLOCKS, SNPS, n)
    size = np.minimum(design.least_z * rng.random(loci) ** (-2 / 3), 60) * rng.choice([-1, 1], loci)
    by_study = np.vstack([rng.normal(1, 0.2, (design.shared, n)), np.eye(n)[rng.integers(n, size=design.single)]])
    effects = size[:, None] * by_study * np.sqrt(np.divide(design.sizes, max(design.sizes)))
    blocks = rng.choice(len(z), loci, replace=False)
    for block, effect in zip(blocks, effects, strict=True):
        snps = genotypes[block % BLOCKS]
        z[block] += np.outer(snps @ snps[rng.integers(SNPS)], effect)
    truth = np.full(len(z), NO_LOCUS)
    truth[blocks[: design.shared]] = np.arange(design.shared)
    return z.reshape(-1, n), truth.repeat(SNPS)


def outcomes(design, folder, tests=OURS, draws=DRAWS):
    """Draws × tests × (the share of the loci that are false, the true loci found)."""
    genotypes, places = read_blocks(folder)
    rng, correlation = np.random.default_rng(0), equal(len(design.sizes), design.rho)
    results = np.empty((draws, len(tests), 2))
    for result in results:
        z, truth = draw(design, genotypes, rng)
        p = two_sided(z)
        for place, (method, direction) in enumerate(tests):
            sides = run_methods(
                p, 2, [method], ErrorControl(0.01), z,
                direction=direction, correlations=Correlations(correlation, correlation), places=places, adjust=False,
            )[method]  # fmt: skip
            rows = union(sides).rows
            counts = count_loci(places.chrom[rows], places.pos[rows], truth[rows], DISTANCE)
            result[place] = counts.false_loci / max(counts.loci, 1), counts.true_loci_found
    return results


if __name__ == "__main__":
    tests = (*OURS, (OVERLAP_TEST, "any"), ("efilter_b", "any"), ("bonferroni", "any"))
    print(*(" ".join(test) for test in tests), sep=" | ")
    for name, design in DESIGNS.items():
        if any(word in name for word in sys.argv[2:] or [""]):
            means = outcomes(design, Path(sys.argv[1]), tests).mean(axis=0)
            print(name, *(f"{fdr:.3f}, {found:.0f}" for fdr, found in means), sep=" | ", flush=True)
