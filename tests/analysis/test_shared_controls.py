"""Where a run's cFDR uses the residual, and what it warns of."""

import numpy as np
import pytest

import gwasrep
from gwasrep.analysis.shared_controls import correlations_to_remove
from gwasrep.config.settings import Cfdr
from gwasrep.records import load
from gwasrep.records.replication import CfdrRecord, Pair
from gwasrep.stats.normal import two_sided_p
from scripts import cfdr
from tests.support.trust import Analysis, noise, with_signal


@pytest.mark.parametrize(
    ("estimate", "removed", "warning"),
    [
        ((0.6, 0, "given"), 0.6, None),
        ((0.6, 0.07, "ld_scores"), 0.6, None),
        ((0.6, 0.09, "ld_scores"), 0, "needs a standard error under 0.080"),
        ((0.0, 0.2, "given"), 0, "may overlap"),
        ((0.36, 0.01, "small_z"), 0, "set `ld_scores`"),
        ((0.02, 0.01, "small_z"), 0, None),
        ((1.0, 0, "given"), 0, "nearly one study"),
        ((np.nan, np.nan, "small_z"), 0, "is unknown"),
    ],
)
def test_only_a_correlation_that_is_known_well_is_removed(caplog, estimate, removed, warning):
    assert correlations_to_remove("b", ["a"], [Pair("a", "b", *estimate)]) == {"a": removed}
    assert warning in caplog.text if warning else not caplog.text


@pytest.mark.parametrize(("between", "warned"), [(0.25, False), (0.5, True), (0, True)])
def test_conditional_studies_may_overlap_only_through_the_principal_one(caplog, between, warned):
    pairs = [Pair("a", "b", 0.5, 0, "given"), Pair("a", "c", 0.5, 0, "given"), Pair("b", "c", between, 0, "given")]
    assert correlations_to_remove("a", ["b", "c"], pairs) == {"b": 0.5, "c": 0.5}
    assert ("b and c overlap" in caplog.text) == warned
    assert "only if they do not share real effects" in caplog.text


def test_a_run_gives_the_v_values_of_the_function(tmp_path):
    z = with_signal(noise(0.5, 2000))
    run = Analysis.of(tmp_path, z, given=0.5)
    run.measure()
    cfdr.main(
        variants=tmp_path / "variants.parquet", overlap=tmp_path / "overlap.json", settings=Cfdr("b", ("a",), 0.1),
        v_values=tmp_path / "v.tsv", discoveries=tmp_path / "found.tsv", record=tmp_path / "cfdr.json",
    )  # fmt: skip
    table = run.table("v")
    q, p = two_sided_p(z).T
    np.testing.assert_allclose(table.v, gwasrep.cfdr(p, q, table.chrom, correlation=0.5, signs=z[:, ::-1]), rtol=1e-5)
    assert load(CfdrRecord, tmp_path / "cfdr.json").residual == ["a"]
