"""Simulated studies with LD: effects and noise both spread through blocks of tight and loose proxies.

Blocks are independent. Along each runs a haplotype whose correlation decays with distance, and each variant tags the
haplotype at its own place, tightly or loosely. So variants j and k of a block correlate at tag_j·tag_k·decay^|j−k|.
As in a real panel, the causal variants are not listed: they are among the many that the haplotype stands for.

>>> rng = np.random.default_rng(0)
>>> genome = Genome.draw(400, rng)
>>> causal, sizes = genome.causal_places(3, rng), np.array([[9, 9], [9, 9], [9, 0]])
>>> z = genome.means(causal, sizes) + genome.noise(np.eye(2), rng)
>>> hits = np.flatnonzero(np.abs(z[:, 0]) > 6)
>>> count_loci(genome.chrom[hits], genome.pos[hits], genome.true_loci(causal, sizes, r=2)[hits], 100_000)
LocusCounts(loci=3, false_loci=1, true_loci_found=2)
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gwasrep.stats.types import Floats, Ints
from gwasrep.stats.windows import locus_numbers

BLOCK = 25  # variants
SPACING = 10_000  # bases from one variant to the next, on average
NO_LOCUS = -1

_UNLISTED = 10  # variants for each listed one
_TAGS = ((0.0, 0.1), (0.1, 0.9), (0.9, 1.0))  # the ranges of loose, middling and tight proxies
_TAG_SHARES = (0.25, 0.35, 0.4)
_DECAYS = (0.88, 0.99)
_APART = 4  # blocks, at least, from one causal variant's block to the next: over 500 kb lie between them


@dataclass(frozen=True)
class Genome:
    """The variants, in order of position."""

    chrom: Ints
    pos: Ints
    tags: Floats  # blocks × BLOCK: each variant's correlation with the haplotype
    decay: Floats  # for each block, the haplotype's correlation from one variant to the next

    @classmethod
    def draw(cls, blocks: int, rng: np.random.Generator) -> "Genome":
        """So many blocks, side by side on 22 chromosomes of falling size."""
        lengths = np.linspace(2.4, 0.6, 22)
        chrom = 1 + np.searchsorted(np.cumsum(lengths) / lengths.sum() * blocks, np.arange(blocks) + 0.5).repeat(BLOCK)
        number = 1 + np.arange(len(chrom)) - np.searchsorted(chrom, chrom)
        pos = number * SPACING + rng.integers(SPACING, size=len(chrom))
        low, high = rng.choice(_TAGS, len(chrom), p=_TAG_SHARES).T
        tags = rng.uniform(low, high) * rng.choice([-1, 1], len(chrom))
        return cls(chrom, pos, tags.reshape(blocks, BLOCK), rng.uniform(*_DECAYS, blocks))

    def noise(self, correlation: Floats, rng: np.random.Generator) -> Floats:
        """Variants × studies: the z-scores of no effect, for studies whose overlap gives this correlation."""
        haplotype, own = rng.standard_normal((2, BLOCK, len(correlation), len(self.decay)))
        haplotype[1:] *= np.sqrt(1 - self.decay**2)
        for place in range(1, BLOCK):
            haplotype[place] += self.decay * haplotype[place - 1]
        tags = self.tags.T[:, None]
        independent = (tags * haplotype + np.sqrt(1 - tags**2) * own).transpose(2, 0, 1).reshape(len(self.pos), -1)
        return independent @ np.linalg.cholesky(correlation).T

    def causal_places(self, loci: int, rng: np.random.Generator) -> Ints:
        """For each of so many loci, the variant beside which its causal one lies. There can be one in four blocks."""
        blocks = _APART * rng.choice(len(self.decay) // _APART, loci, replace=False)
        return blocks * BLOCK + rng.integers(BLOCK, size=loci)

    def means(self, causal: Ints, sizes: Floats) -> Floats:
        """Variants × studies: the mean z-scores, where `sizes` (loci × studies) are those of the causal variants."""
        blocks, places = np.divmod(causal, BLOCK)
        ld = self.tags[blocks] * self.decay[blocks, None] ** np.abs(np.arange(BLOCK) - places[:, None])
        means = np.zeros((*self.tags.shape, sizes.shape[1]))
        means[blocks] = ld[:, :, None] * sizes[:, None]
        return means.reshape(len(self.pos), -1)

    def true_loci(self, causal: Ints, sizes: Floats, r: int) -> Ints:
        """For each variant, the number of its locus if that has an effect in at least r studies, or else `NO_LOCUS`."""
        replicating = np.flatnonzero(np.count_nonzero(sizes, axis=1) >= r)
        by_block = np.full(len(self.decay), NO_LOCUS)
        by_block[causal[replicating] // BLOCK] = replicating
        return by_block.repeat(BLOCK)

    def ld_scores(self) -> Floats:
        """Each variant's sum of r² with every variant, listed or not.

        No listed variant is causal, so an intercept fitted on these falls a little under 1 where effects are dense.
        """
        steps = np.abs(np.subtract.outer(np.arange(BLOCK), np.arange(BLOCK)))
        r2 = self.tags**2
        of_haplotype = np.einsum("bjk,bk->bj", self.decay[:, None, None] ** (2 * steps), _UNLISTED + r2)
        return (1 + r2 * (of_haplotype - r2)).ravel()


class LocusCounts(NamedTuple):
    loci: int
    false_loci: int  # those in which no reported variant replicates
    true_loci_found: int  # the planted loci that replicate and hold a reported variant


def count_loci(chrom: np.ndarray, pos: Ints, true_locus: Ints, distance: int) -> LocusCounts:
    """Judge the reported variants, in order of position. `true_locus` is theirs from `Genome.true_loci`."""
    numbers, true = locus_numbers(chrom, pos, distance), true_locus != NO_LOCUS
    loci = len(np.unique(numbers))
    return LocusCounts(loci, loci - len(np.unique(numbers[true])), len(np.unique(true_locus[true])))
