"""The overlap and the inflation: LD scores, given values and the fallback."""

import numpy as np
import pytest
from scipy import stats

from gwasrep.config.settings import GivenOverlap
from tests.support.trust import measured, noise, p_of, polygenic


def said(result):
    return {finding.kind.name: str(finding) for finding in result.findings}


def test_each_pair_takes_the_best_estimator_that_it_has():
    z, scores = polygenic(0.3, blocks=5000)
    z = np.column_stack([z, noise(0, len(z))])
    z[1500:, 2] = np.nan  # c has too few variants for the regression
    _, result = measured(z, unsigned="d", given=[GivenOverlap(("d", "a"), 0.02, 0.01)], ld=scores)
    pairs, inflation = result.overlap.pairs, result.overlap.inflation
    assert [pair.estimator for pair in pairs[:4]] == ["ld_scores", "small_z", "given", "small_z"]
    assert pairs[0].correlation == pytest.approx(0.3, abs=3 * pairs[0].se) and pairs[0].se < 0.03
    assert (pairs[2].correlation, pairs[2].se) == (0.02, 0.01) and not any(pair.known for pair in pairs[4:])
    wanted = np.nanmedian(z**2, axis=0) / stats.chi2.median(1)
    np.testing.assert_allclose([row.lambda_gc for row in inflation], wanted, atol=1e-4)
    np.testing.assert_allclose([row.intercept for row in inflation], [1, 1, np.nan, 1], atol=0.1)
    assert "no intercept for c" in said(result)["ld_scores_unused"]
    assert "d: its overlap with the other studies is NA" in said(result)["unknown_overlap"]


@pytest.mark.parametrize("with_ld_scores", [True, False])
@pytest.mark.parametrize("controlled", ["p", "se"])
def test_genomic_control_of_only_p_or_only_se_leaves_the_overlap_as_it_is(controlled, with_ld_scores):
    z, scores = polygenic(0.5, blocks=10_000)
    ld, shrunk = scores if with_ld_scores else None, z / [1, 1.3**0.5]
    own_z, behind_p = (z, shrunk) if controlled == "p" else (shrunk, z)
    (pair,) = measured(own_z, p=p_of(behind_p), ld=ld)[1].overlap.pairs
    assert pair == measured(behind_p, ld=ld)[1].overlap.pairs[0]
    assert not with_ld_scores or pair.correlation == pytest.approx(0.5, abs=2 * pair.se)


def test_well_powered_studies_without_n_get_no_false_overlap_or_inflation():
    """The mean z² is about 14, so a cut at 80 would take out the top of every large block."""
    rng = np.random.default_rng(0)
    scores = rng.gamma(2, 50, 200_000)
    effects = rng.standard_normal(len(scores)) * np.sqrt(0.13 * scores)
    _, result = measured(effects[:, None] + noise(0, len(scores), seed=rng), ld=scores)
    (pair,) = result.overlap.pairs
    assert pair.correlation == pytest.approx(0, abs=3 * pair.se) and pair.se < 0.05
    assert all(row.intercept == pytest.approx(1, abs=3 * row.intercept_se) for row in result.overlap.inflation)
    assert not result.findings


@pytest.mark.parametrize(("m", "noted"), [(130, True), (2000, False)])
def test_a_standard_error_over_a_tenth_is_noted(m, noted):
    assert ("a and b has a standard error over 0.1" in said(measured(noise(0, m))[1]).get("rough_overlap", "")) == noted
