"""Simulated designs that try to break `crossweight`: `python -m tests.support.locus_nulls [WORD …]`.

It prints the locus FDR for each design whose name holds one of the words, or for all. Each design is run on three
backgrounds and in both directions, at α = 0.05 unless its name says otherwise.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gwasrep.simulate.ld import BLOCK, Genome, count_loci
from gwasrep.stats.direction import run_methods
from gwasrep.stats.methods import LOCUS_TEST
from gwasrep.stats.types import Correlations, ErrorControl, Places
from tests.support.problems import two_sided

ALPHA = 0.05
DRAWS = 500
BLOCKS = 200  # of 25 variants
# The numbers of loci with an effect in r − 1 studies, and in all of them.
BACKGROUNDS = {"noise": (0, 0), "lone": (40, 0), "mixed": (30, 10)}


def unchanged(values, _rng):
    return values


@dataclass(frozen=True)
class Design:
    rho: float = 0.4
    told: tuple[float, float] | None = None  # the range that the test is given, if it is not ρ
    n: int = 2
    r: int = 2
    size: float = 8  # of the effects
    distance: int = 500_000
    alpha: float = ALPHA
    noise: Callable = unchanged  # changes the noise, before the effects are added
    p: Callable = unchanged
    signs: Callable = unchanged


def in_first(change):
    """The same change, to the first study alone."""
    return lambda values, rng: np.column_stack([change(values[:, 0], rng), values[:, 1:]])


def a_share(share, value):
    return lambda values, rng: np.where(rng.random(values.shape) < share, value(values), values)


def heavy_tails(degrees):
    return lambda z, rng: z * np.sqrt((degrees - 2) / rng.chisquare(degrees, (len(z), 1)))


def some_blocks_at(rho, share):
    def noise(z, rng):
        mixed = np.where(rng.random(BLOCKS) < share, rho, 0).repeat(BLOCK)
        return np.column_stack([z[:, 0], mixed * z[:, 0] + np.sqrt(1 - mixed**2) * z[:, 1]])

    return noise


def unrelated_ld(z, rng):
    """The second study shares noise with the first at 0.8, and the rest of its noise has no LD."""
    return np.column_stack([z[:, 0], 0.8 * z[:, 0] + 0.6 * rng.standard_normal(len(z))])


def long_range_ld(z, _rng):
    """Every fourth block has the same noise, so that one chance finding can come back as 50 loci."""
    z = z.reshape(BLOCKS, BLOCK, -1).copy()
    z[::4] = z[0]
    return z.reshape(BLOCKS * BLOCK, -1)


def module(z, _rng):
    """200 rows correlate at 0.9, and have an effect in the first study alone. No planted locus is among them."""
    rows = np.flatnonzero(np.arange(len(z)) // BLOCK % 4)[:200]
    z[rows] = 0.9**0.5 * z[-1] + 0.1**0.5 * z[rows] + [8, 0]
    return z


def known_hits(p, _rng):
    return np.where(p[:, :1] < 0.003, p, np.nan)


HOLDS = {
    **{f"ρ = {rho}": Design(rho) for rho in (-0.5, 0, 0.4, 0.8, 0.98)},
    "five studies": Design(n=5),
    "five studies, r = 3": Design(n=5, r=3),
    "five studies, r = 5": Design(n=5, r=5),
    "weak effects": Design(size=3),
    "effects of z = 60": Design(size=60),
    "ρ = 0.8, given as 0.6 to 0.8": Design(0.8, (0.6, 0.8)),
    "ρ = 0.4, given as 0.4 to 0.6": Design(0.4, (0.4, 0.6)),
    "ρ = 0.4, given as −0.9 to 0.9": Design(0.4, (-0.9, 0.9)),
    "ρ = 0.8, unknown": Design(0.8, (np.nan, np.nan)),
    "1% of blocks at ρ = 0.9, given as 0 to 0.9": Design(0, (0, 0.9), noise=some_blocks_at(0.9, 0.01)),
    "30% of values missing": Design(n=3, p=a_share(0.3, lambda _: np.nan)),
    "30% of signs unknown": Design(signs=a_share(0.3, lambda _: 0)),
    "effects rounded to 0": Design(signs=lambda z, _: np.round(z)),
    "α = 0.01": Design(alpha=0.01),
}
BREAKS_AN_ASSUMPTION = {
    "ρ = 0.8, taken as 0.6": Design(0.8, (0.6, 0.6)),
    "ρ = 0.4, taken as 0": Design(0.4, (0, 0)),
    "ρ = 0, taken as 0.4": Design(0, (0.4, 0.4)),
    "1% of blocks at ρ = 0.9, taken as 0": Design(0, noise=some_blocks_at(0.9, 0.01)),
    **{f"z inflated by {by}": Design(noise=lambda z, _, by=by: by * z) for by in (1.05, 1.1)},
    "one study's z deflated by 1.2, ρ = 0.8": Design(0.8, noise=in_first(lambda z, _: z / 1.2)),
    **{f"shared t tails, {degrees} degrees of freedom": Design(noise=heavy_tails(degrees)) for degrees in (30, 10)},
    "only known hits are tested": Design(p=known_hits),
    "one file lists only p < 0.05": Design(0, p=in_first(lambda p, _: np.where(p < 0.05, p, np.nan))),
    "p rounded to two decimals": Design(p=lambda p, _: p.round(2)),
    "one study's p is one-sided": Design(p=in_first(lambda p, _: p / 2)),
    **{
        f"{share:.0%} of one study's signs wrong, ρ = {rho}": Design(rho, signs=in_first(a_share(share, np.negative)))
        for share, rho in ((0.01, 0.4), (0.1, 0.4), (0.01, 0.8))
    },
    "unrelated LD, ρ = 0.8": Design(0.8, noise=unrelated_ld),
    "no windows": Design(distance=0),
    "no windows, α = 0.01": Design(distance=0, alpha=0.01),
    "no windows, and a module of 200": Design(distance=0, noise=module),
    "windows of 10 kb, α = 0.01": Design(distance=10_000, alpha=0.01),
    "LD far beyond the window": Design(noise=long_range_ld),
    "LD far beyond the window, α = 0.01": Design(noise=long_range_ld, alpha=0.01),
}


def locus_fdr(design, background, draws=DRAWS, seed=0):
    """For the directions `any` and `same`. The true loci have one sign in all studies."""
    rng = np.random.default_rng(seed)
    genome = Genome.draw(BLOCKS, rng)
    n, (lone, shared) = design.n, BACKGROUNDS[background]
    correlation = np.where(np.eye(n), 1, design.rho)
    told = Correlations(*(np.full((n, n), end, dtype=float) for end in design.told or [design.rho] * 2))
    places = Places(genome.chrom, genome.pos, design.distance)
    shares = np.zeros((draws, 2))
    for draw in shares:
        has_effect = np.vstack([rng.random((lone, n)).argsort(axis=1) < design.r - 1, np.ones((shared, n))])
        sizes = design.size * has_effect * rng.choice([-1, 1], (lone + shared, 1))
        causal = genome.causal_places(lone + shared, rng)
        z = genome.means(causal, sizes) + design.noise(genome.noise(correlation, rng), rng)
        p, signs, truth = design.p(two_sided(z), rng), design.signs(z, rng), genome.true_loci(causal, sizes, design.r)
        for place, direction in enumerate(("any", "same")):
            rows = run_methods(
                p, design.r, [LOCUS_TEST], ErrorControl(design.alpha), signs,
                direction=direction, correlations=told, places=places,
            )[LOCUS_TEST][0].rows  # fmt: skip
            counts = count_loci(genome.chrom[rows], genome.pos[rows], truth[rows], design.distance)
            draw[place] = counts.false_loci / max(counts.loci, 1)
    return shares.mean(axis=0)


if __name__ == "__main__":
    print(f"{'any, same':>46}", *(f"{background:>13}" for background in BACKGROUNDS))
    for name, design in (HOLDS | BREAKS_AN_ASSUMPTION).items():
        if any(word in name for word in sys.argv[1:] or [""]):
            cells = ("  {:.3f} {:.3f}".format(*locus_fdr(design, background)) for background in BACKGROUNDS)
            print(f"{name:<46}", *cells, flush=True)
