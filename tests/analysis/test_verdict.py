"""false_discoveries.tsv, and what the summary says of each list."""

import numpy as np
import pytest

import gwasrep
from gwasrep.analysis import effort
from gwasrep.analysis.verdict import headline_method, sentences
from gwasrep.records.replication import CalibrationRecord
from gwasrep.stats.normal import two_sided_p
from tests.support.trust import Analysis, noise, with_signal

DEFAULT = {"methods": ("adafilter", "efilter_b", "bonferroni")}


@pytest.mark.slow
def test_e_filters_discoveries_in_pure_noise_cannot_be_confirmed(tmp_path):
    draws = (noise(0.7, 10_000, n=5, seed=seed) for seed in range(40))
    misleading = [z for z in draws if gwasrep.replicate(two_sided_p(z), 2).rejected.any()]
    assert len(misleading) >= 3
    for z in misleading:
        verdict = Analysis.of(tmp_path, z, testing=DEFAULT).verdict()
        assert verdict.startswith("The lists of e-Filter B (an estimated") and "cannot be confirmed" in verdict
        assert "can be trusted" not in verdict and "at most" not in verdict
        assert "add `adafilter_overlap` to `methods`" in verdict


@pytest.mark.parametrize("error", ["fdr", "fwer", "pfer"])
def test_at_no_overlap_the_estimate_is_adafilters_own(tmp_path, error):
    z = with_signal(noise(0, 5000, n=3))
    testing = {"r": (2, 3), "methods": ("simes", "adafilter", "bonferroni"), "error": error}
    run = Analysis.of(tmp_path, z, given=0, testing=testing)
    assert "The lists of AdaFilter and Bonferroni can be trusted" in (verdict := run.verdict())
    assert "The list of Simes could be checked only by a simulation" in verdict
    table = run.table("false_discoveries")
    assert table.columns.tolist() == ["method", "r", "discoveries", "expected_false", "share"]
    assert table.method.tolist() == ["adafilter"] * 2 + ["bonferroni"] * 2
    for row in table.itertuples():
        ordered = (4 - row.r) * np.sort(two_sided_p(z), axis=1)
        gamma = np.sort(ordered[:, row.r - 1])[row.discoveries - 1]
        # The last discovery's own filter value is under γ, and so is each one that AdaFilter counts.
        assert row.expected_false == pytest.approx(gamma * (ordered[:, row.r - 2] <= gamma).sum(), rel=0.02)
        assert row.share == pytest.approx(row.expected_false / row.discoveries)


def test_with_no_method_to_judge_the_table_is_its_header(tmp_path):
    run = Analysis.of(tmp_path, noise(0, 2000), testing={"methods": ("simes",)})
    assert "trusted" not in run.verdict()
    assert run.table("false_discoveries").shape == (0, 5)


@pytest.mark.parametrize("features", ["variants", "genes", "other"])
def test_an_unknown_overlap_is_never_reassuring(tmp_path, caplog, features):
    z = with_signal(noise(0.3, 5000, n=3))
    verdict = Analysis.of(tmp_path, z, unsigned="c", features=features, testing={"r": (2, 3)}).verdict()
    assert (
        "can be trusted" not in verdict and "cannot be confirmed, as the overlap of a–c and b–c is unknown" in verdict
    )
    assert "supply signed effects for c or give the unknown overlap under `overlap:`" in verdict
    assert "e-Filter B and Bonferroni cannot be confirmed at r = 3." in verdict
    if features != "variants":
        assert not [word for word in ("variant", "allele", "ld_scores", "LD") if word in verdict + caplog.text]


def test_a_given_overlap_serves_studies_without_signs(tmp_path, caplog):
    verdict = Analysis.of(tmp_path, with_signal(noise(0, 5000)), unsigned="ab", given=0, features="genes").verdict()
    assert "can be trusted" in verdict and "cannot" not in verdict and not caplog.text


@pytest.mark.parametrize(
    ("planted", "design", "trusted"),
    [(60, "exceeds_with_signal", False), (60, "exceeds_without_signal", True), (8, "exceeds_without_signal", False)],
)
def test_a_failure_on_simulated_noise_counts_only_against_a_short_list(tmp_path, planted, design, trusted):
    run = Analysis.of(tmp_path, with_signal(noise(0, 5000), planted), testing={"methods": ("efilter_b",)})
    calibration = CalibrationRecord("", [], **{design: [("efilter_b", 2)]})
    first = sentences(run.settings, run.measure(), run.replicate(), calibration)[0]
    assert ("can be trusted" if trusted else "cannot be confirmed") in first


def test_a_list_at_another_r_is_judged_too(tmp_path):
    run = Analysis.of(tmp_path, with_signal(noise(0, 5000, n=3)), given=0, testing={"r": (2, 3)})
    calibration = CalibrationRecord("", [], exceeds_with_signal=[("adafilter", 3)])
    assert "The list of AdaFilter cannot be confirmed at r = 3." in sentences(
        run.settings, run.measure(), run.replicate(), calibration
    )


def test_the_headline():
    assert headline_method(["adafilter", "efilter_b", "adafilter_overlap"]) == "adafilter_overlap"
    assert headline_method(["adafilter", "bonferroni", "efilter_b"]) == "bonferroni"
    assert headline_method(["fisher", "adafilter"]) == "fisher"


def test_leave_one_out_keeps_each_pairs_own_correlation(tmp_path):
    correlation = np.array([[1, 0.7, 0], [0.7, 1, 0], [0, 0, 1]])
    z = np.random.default_rng(0).multivariate_normal(np.zeros(3), correlation, 10_000)
    z[:200] += 3.5
    run = Analysis.of(tmp_path, z)
    ranges = run.measure().ranges
    run.replicate()
    counts = run.table("leave_one_out").query("method == 'adafilter_overlap'").discoveries
    for count, kept in zip(counts, ([1, 2], [0, 2], [0, 1]), strict=True):
        ends = [end[np.ix_(kept, kept)] for end in (ranges.low, ranges.high)]
        wanted = gwasrep.replicate(two_sided_p(z[:, kept]), 2, "adafilter_overlap", correlation=ends, signs=z[:, kept])
        assert count == wanted.rejected.sum() > 0


def test_only_large_runs_are_cut_down():
    few, many = range(2, 6), range(2, 51)
    assert effort.leave_one_out_rs(10_000_000, 5, few, 2) == list(few)
    assert effort.calibration_draws(5, few, 2) == dict.fromkeys(few, 100)
    assert effort.leave_one_out_rs(50_000, 50, many, 3) == [3]
    assert effort.leave_one_out_rs(1_000_000, 50, many, 3) == []
    assert list(effort.calibration_draws(50, many, 3)) == [3]


def test_work_that_is_cut_down_is_reported(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(effort, "_BUDGET_SECONDS", 5 * effort.predicted_seconds(2000, 3))
    testing = {"r": (2, 3), "methods": ("adafilter_overlap",)}
    run = Analysis.of(tmp_path, with_signal(noise(0, 2000, n=4)), testing=testing)
    run.verdict(calibrated=True)
    assert run.table("leave_one_out").dropna().r.tolist() == [2] * 4
    assert run.table("calibration")[["r", "replicates"]].values.tolist() == [[2, 10]]
    assert "without each study only at r = 2" in caplog.text and "only at r = 2, on 10 draws" in caplog.text


@pytest.mark.parametrize(
    ("set_aside", "message"),
    [({}, "has none. Name its beta"), ({"b": "they contradict p."}, "aside, because they contradict p")],
)
def test_same_direction_is_refused_without_signed_effects(tmp_path, set_aside, message):
    run = Analysis.of(tmp_path, noise(0, 500), unsigned="b", testing={"direction": "same"})
    run.measure()
    with pytest.raises(gwasrep.InputError, match=f"b: `direction: same` needs signed effects.*{message}"):
        run.replicate(set_aside)
