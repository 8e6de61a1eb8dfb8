"""Where a run's cFDR uses the residual, and what it warns of."""

import numpy as np
import pytest

import gwasrep
from gwasrep.analysis.cfdr import correlations_to_remove, rank
from gwasrep.config.settings import Cfdr
from gwasrep.records.replication import Pair
from tests.support.trust import measured, noise, p_of, with_signal


@pytest.mark.parametrize(
    ("estimate", "removed", "warning"),
    [
        ((0.6, 0, "given"), 0.6, None),
        ((0.6, 0.07, "ld_scores"), 0.6, None),
        ((0.6, 0.09, "ld_scores"), 0, "a standard error under 0.080"),
        ((0.0, 0.2, "given"), 0, "may overlap"),
        ((0.36, 0.01, "small_z"), 0, "set `ld_scores`"),
        ((0.02, 0.01, "small_z"), 0, None),
        ((1.0, 0, "given"), 0, "nearly one study"),
        ((np.nan, np.nan, "small_z"), 0, "is unknown"),
    ],
)
def test_only_a_correlation_that_is_known_well_is_removed(estimate, removed, warning):
    correlations, findings = correlations_to_remove("b", ["a"], [Pair("a", "b", *estimate)])
    assert correlations == {"a": removed}
    assert warning in str(findings[0]) if warning else not findings


@pytest.mark.parametrize(("between", "warned"), [(0.25, False), (0.5, True), (0, True)])
def test_conditional_studies_may_overlap_only_through_the_principal_one(between, warned):
    pairs = [Pair("a", "b", 0.5, 0, "given"), Pair("a", "c", 0.5, 0, "given"), Pair("b", "c", between, 0, "given")]
    correlations, findings = correlations_to_remove("a", ["b", "c"], pairs)
    said = " ".join(map(str, findings))
    assert correlations == {"b": 0.5, "c": 0.5}
    assert ("b and c overlap" in said) == warned
    assert "only if they do not share real effects" in said


def test_a_run_gives_the_v_values_of_the_function():
    z = with_signal(noise(0.5, 2000))
    table, first = measured(z, given=0.5)
    ranked = rank(table, first.overlap, Cfdr("b", ("a",), 0.1))
    q, p = p_of(z).T
    wanted = gwasrep.cfdr(p, q, ranked.v_values.chrom, correlation=0.5, signs=z[:, ::-1])
    np.testing.assert_allclose(ranked.v_values.v, wanted, rtol=1e-5)
    assert ranked.record.residual == ["a"]
