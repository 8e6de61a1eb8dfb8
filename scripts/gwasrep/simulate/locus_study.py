"""The overlap study's loci: how many of a method's loci are false, and how many true ones it finds, under LD."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.special import ndtr

from gwasrep.simulate.designs import equal
from gwasrep.simulate.groups import LOCUS_GROUPS
from gwasrep.simulate.ld import BLOCK, Genome, count_loci
from gwasrep.simulate.overlap_study import RHOS, SWEEP_ALPHA
from gwasrep.stats.direction import run_methods, union
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST
from gwasrep.stats.normal import two_sided_p
from gwasrep.stats.stepup import step_up
from gwasrep.stats.types import Correlations, ErrorControl, Floats, Ints, Places
from gwasrep.stats.windows import locus_numbers

LOOK_UP = "look_up"
METHODS = (LOCUS_TEST, OVERLAP_TEST, "efilter_b")
BLOCKS = 1000
_DISTANCE = 500_000


class Effects(NamedTuple):
    shared: int  # loci with an effect in both studies
    single: int  # and in one only
    least_z: float  # of a causal variant in the first study; the sizes have a long tail above it
    second: float  # an effect in the second study, over that in the first


EFFECTS = {"strong": Effects(50, 30, 5, 0.55), "weak": Effects(100, 50, 3, 1), "none": Effects(0, 0, 0, 0)}


class Cell(NamedTuple):
    effects: str
    rho: float


def cells(group: str) -> Iterator[Cell]:
    return (Cell(LOCUS_GROUPS[group], rho) for rho in RHOS)


def run_cell(cell: Cell, replicates: int, seed: int) -> pd.DataFrame:
    """One row for each method, on two studies at r = 2. All see the same draws, and the true correlation."""
    rng = np.random.default_rng([seed, crc32(f"loci {cell.effects} {cell.rho:g}".encode())])
    genome, effects, correlation = Genome.draw(BLOCKS, rng), EFFECTS[cell.effects], equal(2, cell.rho)
    # The blocks are moved apart, so that no false locus can hide beside a true one.
    places = Places(genome.chrom, genome.pos + np.arange(len(genome.pos)) // BLOCK * _DISTANCE, _DISTANCE)
    control, told = ErrorControl(SWEEP_ALPHA), told_correlations(correlation)
    outcomes = defaultdict(list)
    for _ in range(replicates):
        sizes = _sizes(effects, rng)
        causal = genome.causal_places(len(sizes), rng)
        z = genome.means(causal, sizes) + genome.noise(correlation, rng)
        decisions = run_methods(two_sided_p(z), 2, METHODS, control, z, correlations=told, adjust=False, places=places)
        reported = {name: union(sides).rows for name, sides in decisions.items()}
        truth = genome.true_loci(causal, sizes, r=2)
        for name, rows in (reported | {LOOK_UP: look_up(z, places, control.alpha)}).items():
            counts = count_loci(places.chrom[rows], places.pos[rows], truth[rows], _DISTANCE)
            outcomes[name].append({"error_rate": counts.false_loci / max(counts.loci, 1), **counts._asdict()})
    where = {"data": "simulated", "effects": cell.effects, "rho": cell.rho, "true_loci": effects.shared}
    where |= {"error": "fdr", "alpha": control.alpha}
    draws = {name: pd.DataFrame(values) for name, values in outcomes.items()}
    return pd.DataFrame(
        {**where, "method": name, **own.mean(), **own.sem().add_suffix("_se"), "replicates": replicates}
        for name, own in draws.items()
    )


def told_correlations(true: Floats) -> Correlations:
    return Correlations(true, true)


def look_up(z: Floats, places: Places, alpha: float) -> Ints:
    """What is done by hand: test the first study's leads one-sided in the second, by Benjamini–Hochberg.

    A lead must pass 0.05 over the number of variants, which is what 5e-8 is to a whole genome.
    """
    hits = np.flatnonzero(two_sided_p(z[:, 0]) < 0.05 / len(z))
    loci = locus_numbers(places.chrom[hits], places.pos[hits], places.distance)
    leads = hits[np.lexsort((-np.abs(z[hits, 0]), loci))][np.unique(loci, return_index=True)[1]]
    return leads[step_up(ndtr(-np.sign(z[leads, 0]) * z[leads, 1]), len(leads), ErrorControl(alpha)).rows]


def _sizes(effects: Effects, rng: np.random.Generator) -> Floats:
    """Loci × studies: the z-scores that the causal variants have on average."""
    loci = effects.shared + effects.single
    size = np.minimum(effects.least_z * (1 + rng.pareto(1.5, loci)), 60) * rng.choice([-1, 1], loci)
    shared = rng.normal(1, 0.2, (effects.shared, 2))
    single = np.eye(2)[rng.integers(2, size=effects.single)]
    return size[:, None] * np.vstack([shared, single]) * [1, effects.second]
