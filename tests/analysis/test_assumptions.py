"""Each setting in which our tests are known to fail gets its finding, and no reassurance."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from gwasrep.analysis.study_values import StudyValues
from gwasrep.analysis.symptoms import rounded_decimals
from gwasrep.config.settings import GivenOverlap
from tests.support.trust import Analysis, noise, p_of, polygenic, with_signal

OURS = {"methods": ("crossweight", "adafilter_overlap", "bonferroni")}


def test_sound_studies_hold(tmp_path):
    sizes = {"a": np.random.default_rng(0).uniform(8000, 10_000, 10_000)}
    run = Analysis.of(with_signal(noise(0.4, 10_000, n=3)), n=sizes, testing=OURS)
    assert set(run.grades().values()) == {"holds"} and list(run.findings) == ["overlap_from_small_z"]


@pytest.mark.parametrize("seed", range(5))
def test_without_overlap_adafilter_holds_too(seed):
    run = Analysis.of(with_signal(noise(0, 20_000, n=3, seed=seed), 200))
    assert set(run.grades().values()) == {"holds"} and not run.findings


def test_a_standard_error_widens_the_range_and_shortens_the_list():
    z, counts = noise(0.4, 10_000) + np.where(np.arange(10_000) < 200, 3.5, 0)[:, None], []
    for se in (0, 0.1):
        run = Analysis.of(z, given=[GivenOverlap(("a", "b"), 0.4, se)])
        assert run.overlap.pairs[0].range == pytest.approx((0.4 - 2 * se, 0.4 + 2 * se))
        counts.append(run.judged.on("adafilter_overlap", 2).count)
    assert counts[0] > counts[1] > 0


def test_the_fallbacks_range_includes_zero_and_its_cost_is_stated():
    run = Analysis.of(polygenic(0, blocks=2000)[0])
    assert "small real effects count as overlap. That costs discoveries" in run.findings["overlap_from_small_z"]
    (pair,) = run.overlap.pairs
    assert pair.correlation > 0.3 and pair.range[0] == 0


@pytest.mark.parametrize(
    ("value", "grade", "excused"), [(-0.5, "unsafe", False), (0.8, "conditional", False), (0.1, "conditional", True)]
)
def test_a_given_correlation_far_from_the_fallback(value, grade, excused):
    run = Analysis.of(with_signal(noise(0.5, 10_000)), given=value, testing=OURS)
    said = " ".join(run.findings.values())
    (estimate,) = re.findall(rf"far from the estimate for a and b \(given {value}, estimated ([\d.]+)", said)
    assert float(estimate) == pytest.approx(0.5, abs=0.04)
    assert ("the given value may be right" in said) == excused
    assert run.grades() == {"crossweight": grade, "adafilter_overlap": grade, "bonferroni": "holds"}


def test_a_given_correlation_under_the_ld_score_estimate_is_unsafe():
    z, scores = polygenic(0.8, blocks=5000)
    run = Analysis.of(z, ld=scores, given=0.6, testing=OURS)
    assert run.grades() == {"crossweight": "unsafe", "adafilter_overlap": "unsafe", "bonferroni": "holds"}


@pytest.mark.parametrize(("direction", "grade"), [("any", "holds"), ("same", "conditional")])
def test_a_negative_correlation_undermines_only_the_direction(direction, grade):
    run = Analysis.of(with_signal(noise(-0.4, 10_000)), testing={"direction": direction})
    assert "a and b have a negative correlation" in run.findings["negative_overlap"] and run.grade() == grade


@pytest.mark.parametrize(("value", "grade"), [((), "conditional"), (0, "holds")])
def test_a_sample_size_that_varies_widely_unless_no_one_is_shared(value, grade):
    sizes = {"b": np.where(np.arange(10_000) % 100, 1e5, 1e4)}
    run = Analysis.of(with_signal(noise(0, 10_000)), n=sizes, given=value, testing=OURS)
    assert ("N varies widely in b (1.0%)" in run.findings.get("varying_n", "")) == (grade == "conditional")
    assert run.grades() == {"crossweight": grade, "adafilter_overlap": grade, "bonferroni": "holds"}


@pytest.mark.parametrize("already", [None, 1.5])
def test_an_intercept_over_one_gets_the_line_to_add_and_names_ancestry(already):
    z, scores = polygenic(0, blocks=10_000)
    run = Analysis.of(z * [1, 1.1], ld=scores, inflation={"b": already})
    row, said = run.overlap.inflation[1], run.findings["high_intercept"]
    assert row.intercept == pytest.approx(1.21, abs=3 * row.intercept_se)
    assert row.mean_chi2 == pytest.approx(1.21 * np.mean(z[:, 1] ** 2), abs=0.001)
    assert row.ratio == pytest.approx((row.intercept - 1) / (row.mean_chi2 - 1), abs=0.001)
    ((name, factor),) = re.findall(r"give (\w) `inflation: ([\d.]+)`", said)
    assert name == "b" and float(factor) == pytest.approx(row.intercept * (already or 1), abs=0.001)
    assert "another ancestry" in said and run.grade("bonferroni") == "conditional"
    # The second test leaves alone a study whose `inflation:` is given, so it cannot answer the doubt.
    assert bool(run.judged.on("bonferroni", 2).sensitivity) == (already is None)


@pytest.mark.parametrize(("factor", "ordinary"), [(1.15, True), (2, False)])
def test_an_intercept_is_weighed_against_the_mean(factor, ordinary):
    z, scores = polygenic(0, blocks=20_000)
    said = Analysis.of(z * [1, factor**0.5], ld=scores, testing={"methods": ("bonferroni",)}).findings["high_intercept"]
    assert ("That is ordinary" in said) == ordinary


def test_an_intercept_far_under_one_gets_a_note():
    z, scores = polygenic(0, blocks=5000)
    run = Analysis.of(z * [1, 0.59**0.5], ld=scores)
    assert re.search(r"under 1 for b \(0\.[56]\d\)", run.findings["low_intercept"]) and run.grade() == "holds"


@pytest.mark.parametrize(("inflation", "grade"), [(None, "conditional"), ({"b": 1}, "holds")])
def test_a_high_lambda_without_ld_scores_unless_its_inflation_is_given(inflation, grade):
    run = Analysis.of(with_signal(noise(0, 20_000) * [1, 1.05]), inflation=inflation, testing=OURS)
    assert ("λ is high for b (1.1" in run.findings.get("high_lambda", "")) == (grade == "conditional")
    assert set(run.grades().values()) == {grade}


@pytest.mark.parametrize(("blocks", "grade"), [(300, "conditional"), (5000, "holds")])
def test_only_a_precise_intercept_clears_a_high_lambda(blocks, grade):
    z, scores = polygenic(0, blocks)
    run = Analysis.of(with_signal(z, 20), ld=scores)
    assert ("has a standard error over 0.1)" in run.findings.get("high_lambda", "")) == (grade == "conditional")
    assert run.grade() == grade


def test_one_studys_hits_are_unsafe_whatever_its_inflation():
    z = noise(0.5, 100_000)
    run = Analysis.of(z[abs(z[:, 0]) > 2], given=0.5, inflation={"a": 1, "b": 1}, testing=OURS)
    assert "has p over 0.5 in a, so" in run.findings["only_hits"] and set(run.grades().values()) == {"unsafe"}


def test_so_are_the_pooled_hits_of_all_the_studies():
    z = noise(0.4, 200_000)
    run = Analysis.of(z[abs(z).max(axis=1) > 3.3], given=0.4, testing=OURS)
    assert "a small p in some study" in run.findings["only_hits"] and "high_lambda" not in run.findings
    assert set(run.grades().values()) == {"unsafe"}


@pytest.mark.parametrize(("rho", "grade"), [(0.8, "holds"), (0.96, "conditional")])
def test_a_study_does_not_replicate_its_near_copy_unremarked(rho, grade):
    run = Analysis.of(with_signal(noise(rho, 10_000)), testing=OURS)
    assert set(run.grades().values()) == {grade} and ("nearly_one_study" in run.findings) == (grade != "holds")


def test_strong_signals_raise_lambda_without_a_doubt():
    run = Analysis.of(with_signal(noise(0, 20_000), 1500))
    assert run.grade() == "holds" and all(row.lambda_gc > 1.15 for row in run.overlap.inflation)


def test_rounded_p_values_are_unsafe():
    z = noise(0.3, 10_000, n=3)
    run = Analysis.of(z, p=p_of(z).round(2), testing=OURS)
    assert "a (to 2 decimals), b (to 2 decimals) and c (to 2 decimals) are rounded" in run.findings["rounded_p"]
    assert set(run.grades().values()) == {"unsafe"}


@settings(max_examples=20)
@given(st.integers(0, 1000), st.integers(1, 4), st.sampled_from([None, 1.2]))
def test_decimals_are_told_from_significant_digits(seed, digits, corrected_by):
    def decimals(p):
        corrected = stats.chi2.sf(stats.norm.isf(np.fmax(p, 1e-300) / 2) ** 2 / (corrected_by or 1), 1)
        return rounded_decimals(StudyValues("a", -np.log10(corrected), p, corrected_by=corrected_by))

    p = p_of(with_signal(noise(0, 20_000, seed=seed))[:, 0])
    scale = 10 ** (digits - 1 - np.floor(np.log10(p)))
    assert decimals(p) is None and decimals(np.round(p * scale) / scale) is None
    assert decimals(p.round(digits)) == digits
    if digits < 3:  # with the zeros recovered from beta and se; with more digits, that takes more variants to tell
        assert decimals(np.where(p.round(digits) > 0, p.round(digits), p)) == digits


def test_few_variants():
    run = Analysis.of(np.full((8, 2), 6.0), given=0, inflation={"a": 1, "b": 1})
    said = run.findings["few_tested"]
    assert "Only 8 variants are tested. If they are in tight LD, AdaFilter and AdaFilter-overlap can" in said
    assert [method for method, grade in run.grades().items() if grade != "holds"] == ["adafilter", "adafilter_overlap"]


@pytest.mark.parametrize(
    ("options", "unit"),
    [({"features": "genes"}, "features"), ({"pos": np.nan}, "variants"), ({"distance": 0}, "variants")],
)
def test_without_windows_crossweight_is_conditional_and_counts_no_loci(options, unit):
    run = Analysis.of(with_signal(noise(0, 5000)), testing=OURS, **options)
    assert run.grades() == {"crossweight": "conditional", "adafilter_overlap": "holds", "bonferroni": "holds"}
    assert run.judged.on("crossweight", 2).unit == unit and not run.discoveries.record.counts_loci


@pytest.mark.parametrize(("rho", "advised"), [(0.4, True), (0, False)])
def test_rare_variants_of_overlapping_studies_get_the_filter_advised(rho, advised):
    run = Analysis.of(noise(rho, 5000), eaf={"a": np.where(np.arange(5000) % 10, 0.3, 0.998)})
    assert ("`filters: {maf: 0.01}`" in run.findings.get("rare_variants", "")) == advised and run.grade() == "holds"
