"""What the verdict says of each method's own list, and the tests behind it."""

import numpy as np
import pytest
from scipy import stats

import gwasrep
from gwasrep.analysis import effort
from gwasrep.config import settings
from gwasrep.records.replication import CalibrationRecord
from tests.support.trust import Analysis, noise, p_of, with_signal

DEFAULT = {"methods": ("adafilter", "efilter_b", "bonferroni")}


@pytest.mark.slow
def test_e_filters_discoveries_in_pure_noise_are_unsafe():
    draws = (noise(0.7, 10_000, n=5, seed=seed) for seed in range(40))
    misleading = [z for z in draws if gwasrep.replicate(p_of(z), 2).rejected.any()]
    assert len(misleading) >= 3
    for z in misleading:
        verdict = Analysis.of(z, testing=DEFAULT).judged.on("efilter_b", 2)
        assert verdict.grade == "unsafe" and "an estimated" in verdict.reasons[0]
        assert "`methods: [adafilter_overlap]`" in verdict.remedy


def test_adafilter_is_unsafe_where_studies_overlap():
    run = Analysis.of(with_signal(noise(0.6, 10_000, n=3)), testing={"methods": ("adafilter", "adafilter_overlap")})
    assert run.grades() == {"adafilter": "unsafe", "adafilter_overlap": "holds"}
    assert "does not hold for AdaFilter (r = 2). Report the list of AdaFilter-overlap" in run.findings["over_level"]


@pytest.mark.parametrize("error", ["fdr", "fwer", "pfer"])
def test_at_no_overlap_the_estimate_is_adafilters_own(error):
    z = with_signal(noise(0, 5000, n=3))
    run = Analysis.of(
        z, given=0, testing={"r": (2, 3), "methods": ("simes", "adafilter", "bonferroni"), "error": error}
    )
    assert set(run.grades().values()) == {"holds"}
    table = run.discoveries.false_discoveries
    assert table.columns.tolist() == ["method", "r", "discoveries", "expected_false", "share"]
    assert table.method.tolist() == ["adafilter"] * 2 + ["bonferroni"] * 2
    for row in table.itertuples():
        ordered = (4 - row.r) * np.sort(p_of(z), axis=1)
        gamma = np.sort(ordered[:, row.r - 1])[row.discoveries - 1]
        # The last discovery's own filter value is under γ, and so is each one that AdaFilter counts.
        assert row.expected_false == pytest.approx(gamma * (ordered[:, row.r - 2] <= gamma).sum(), rel=0.02)
        assert row.share == pytest.approx(row.expected_false / row.discoveries)


def test_crossweights_estimate_is_a_share_of_its_loci():
    z = noise(0, 5000)
    z[np.arange(5000) % 500 < 4] += 6  # ten loci of four variants
    run = Analysis.of(z, given=0, distance=1000, testing={"methods": ("crossweight",)})
    (row,) = run.discoveries.false_discoveries.itertuples()
    assert row.discoveries > 20 and 0 < row.share <= 0.01 and row.expected_false == pytest.approx(10 * row.share)


def test_with_no_method_to_judge_the_table_is_its_header():
    assert Analysis.of(noise(0, 2000), testing={"methods": ("simes",)}).discoveries.false_discoveries.shape == (0, 5)


@pytest.mark.parametrize("features", ["variants", "genes", "other"])
def test_an_unknown_overlap_counts_only_against_the_methods_that_do_not_assume_the_worst(features):
    testing = {"methods": ("adafilter", "simes", "bonferroni", "adafilter_overlap")}
    run = Analysis.of(with_signal(noise(0, 5000, n=3)), unsigned="c", features=features, testing=testing)
    assert list(run.grades().values()) == ["conditional", "conditional", "holds", "holds"]
    assert run.judged.on("simes", 2).reasons == ["the overlap of c is unknown"]
    if features != "variants":
        said = " ".join(run.findings.values())
        assert not [word for word in ("variant", "allele", "ld_scores", "LD") if word in said]


def test_a_given_overlap_serves_studies_without_signs():
    run = Analysis.of(with_signal(noise(0, 5000)), unsigned="ab", given=0, features="genes")
    assert set(run.grades().values()) == {"holds"} and not run.findings


@pytest.mark.parametrize(
    ("planted", "design", "grade"),
    [
        (60, "exceeds_with_signal", "unsafe"),
        (60, "exceeds_without_signal", "holds"),
        (8, "exceeds_without_signal", "conditional"),
    ],
)
def test_a_failure_on_simulated_noise_counts_only_against_a_short_list(planted, design, grade):
    calibration = CalibrationRecord("", [], **{design: [("efilter_b", 2)]})
    run = Analysis.of(
        with_signal(noise(0, 5000), planted), testing={"methods": ("efilter_b",)}, calibration=calibration
    )
    assert run.grade("efilter_b") == grade


def test_a_list_at_another_r_is_judged_by_itself():
    calibration = CalibrationRecord("", [], exceeds_with_signal=[("adafilter", 3)])
    run = Analysis.of(with_signal(noise(0, 5000, n=3)), given=0, testing={"r": (2, 3)}, calibration=calibration)
    assert [run.grade("adafilter", r) for r in (2, 3)] == ["holds", "unsafe"]


@pytest.mark.parametrize(("inflation", "divided"), [(None, [False, True, True]), ({"c": 1}, [False, True, False])])
def test_robust_discoveries_are_those_that_remain_with_lambda_taken_out(inflation, divided):
    z = noise(0, 20_000, n=3) * [0.9, 1.1, 1.15]
    z[:300] += 4
    run = Analysis.of(z, inflation=inflation, testing={"methods": ("bonferroni",)})
    lambdas = np.where(divided, np.median(z**2, axis=0) / stats.chi2.median(1), 1)
    again = stats.false_discovery_control(np.minimum(2 * np.sort(p_of(z / lambdas**0.5), axis=1)[:, 1], 1)) <= 0.01
    found, verdict = run.discoveries.of("bonferroni", 2), run.judged.on("bonferroni", 2)
    assert set(found.index[found.robust]) == set(np.flatnonzero(again)) and 0 < again.sum() < len(found)
    assert (
        verdict.sensitivity == f"{again.sum()} of the {len(found)} remain even if all of the inflation is confounding."
    )


@pytest.mark.parametrize(
    ("methods", "headline"),
    [
        (("adafilter_overlap", "crossweight"), "crossweight"),
        (("adafilter", "efilter_b", "adafilter_overlap"), "adafilter_overlap"),
        (("adafilter", "bonferroni", "efilter_b"), "bonferroni"),
        (("fisher", "adafilter"), "fisher"),
    ],
)
def test_the_headline(methods, headline):
    assert settings.Testing((2,), methods).headline_method == headline


@pytest.mark.parametrize("method", ["adafilter_overlap", "crossweight"])
def test_leave_one_out_keeps_each_pairs_own_correlation(method):
    correlation = np.array([[1, 0.7, 0], [0.7, 1, 0], [0, 0, 1]])
    z = np.random.default_rng(0).multivariate_normal(np.zeros(3), correlation, 10_000)
    z[::50] += 4
    run = Analysis.of(z, distance=1000, testing={"methods": (method,)})
    ranges, places = run.overlap.ranges, run.table.frame(["chrom", "pos"]).to_dict("series")
    places = places if method == "crossweight" else {}
    for count, kept in zip(run.discoveries.leave_one_out.discoveries, ([1, 2], [0, 2], [0, 1]), strict=True):
        ends = [end[np.ix_(kept, kept)] for end in (ranges.low, ranges.high)]
        wanted = gwasrep.replicate(
            p_of(z[:, kept]), 2, method, correlation=ends, signs=z[:, kept], locus_distance=1000, **places
        )
        assert count == wanted.rejected.sum() > 0


def test_only_large_runs_are_cut_down():
    few, many = range(2, 6), range(2, 51)
    assert effort.leave_one_out_rs(10_000_000, 5, few, 2) == list(few)
    assert effort.calibration_draws(5, few, 2) == dict.fromkeys(few, 100)
    assert effort.leave_one_out_rs(50_000, 50, many, 3) == [3]
    assert effort.leave_one_out_rs(1_000_000, 50, many, 3) == []
    assert list(effort.calibration_draws(50, many, 3)) == [3]


def test_work_that_is_cut_down_is_reported(monkeypatch):
    monkeypatch.setattr(effort, "_BUDGET_SECONDS", 5 * effort.predicted_seconds(2000, 3))
    testing = {"r": (2, 3), "methods": ("adafilter_overlap",)}
    run = Analysis.of(with_signal(noise(0, 2000, n=4)), testing=testing, calibration=True)
    assert run.discoveries.leave_one_out.dropna().r.tolist() == [2] * 4
    assert [(row.r, row.replicates) for row in run.calibration.rows] == [(2, 10)]
    said = run.findings["cut_down"]
    assert "without each study only at r = 2" in said and "only at r = 2, on 10 draws" in said


@pytest.mark.parametrize(
    ("set_aside", "message"),
    [({}, "has none. Name its beta"), ({"b": "they contradict p."}, "aside, because they contradict p")],
)
def test_same_direction_is_refused_without_signed_effects(set_aside, message):
    with pytest.raises(gwasrep.InputError, match=f"b: `direction: same` needs signed effects.*{message}"):
        Analysis.of(noise(0, 500), unsigned="b", testing={"direction": "same"}, set_aside=set_aside)
