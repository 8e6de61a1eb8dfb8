"""The generator of studies with LD, against the correlations of its own draws."""

from dataclasses import astuple

import numpy as np
import pytest

from gwasrep.simulate.designs import equal
from gwasrep.simulate.ld import BLOCK, NO_LOCUS, Genome, count_loci


@pytest.mark.parametrize("seed", range(3))
def test_effects_and_noise_spread_through_the_same_ld(seed):
    rng = np.random.default_rng(seed)
    one = Genome.draw(2, rng)
    one.tags[0, 7], copies = 1, 4000  # variant 7 is now a perfect proxy of a causal variant beside it
    many = Genome(*(np.concatenate([values] * copies) for values in astuple(one)))
    noise = many.noise(equal(2, 0.6), rng).reshape(copies, 2 * BLOCK, 2)
    ld = one.means(np.array([7]), np.ones((1, 1)))[:, 0]
    limit = 5 * np.sqrt(2 / copies)
    np.testing.assert_allclose((noise**2).mean(axis=0), 1, atol=limit)
    np.testing.assert_allclose(noise[:, 7, 0] @ noise[:, :, 0] / copies, ld, atol=limit)
    np.testing.assert_allclose(noise[:, 7, 0] @ noise[:, :, 1] / copies, 0.6 * ld, atol=limit)
    assert ld[7] == 1 and ld[:BLOCK].all() and not ld[BLOCK:].any()


def test_the_mean_square_effect_is_linear_in_the_ld_score():
    genome = Genome.draw(40, np.random.default_rng(0))
    squares = sum(genome.means(np.arange(40) * BLOCK + place, np.ones((40, 1)))[:, 0] ** 2 for place in range(BLOCK))
    scores = genome.ld_scores()
    assert np.corrcoef(scores, squares)[0, 1] > 0.999 and 1 <= scores.min() < 1.01 and scores.max() > 100


def test_the_variants_are_in_order_and_the_planted_loci_apart():
    rng = np.random.default_rng(0)
    genome = Genome.draw(200, rng)
    assert (np.diff(genome.chrom * 10**9 + genome.pos) > 0).all() and set(genome.chrom) == set(range(1, 23))
    truth = genome.true_loci(genome.causal_places(50, rng), np.tile([[1, 1, 0], [0, 0, 1]], (25, 1)), r=2)
    assert set(truth) == {NO_LOCUS, *range(0, 50, 2)}
    true = truth != NO_LOCUS
    assert count_loci(genome.chrom[true], genome.pos[true], truth[true], 500_000) == (25, 0, 25)


def test_a_locus_is_false_only_if_none_of_its_variants_replicates():
    chrom, pos = np.array([1, 1, 1, 1, 2, 2]), np.array([10, 20, 31, 50, 55, 60])
    assert count_loci(chrom, pos, np.array([NO_LOCUS, 4, 4, NO_LOCUS, 0, 1]), 10) == (4, 1, 3)
    assert count_loci(chrom[:0], pos[:0], pos[:0], 10) == (0, 0, 0)
