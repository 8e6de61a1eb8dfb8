"""Each setting in which the overlap test is known to fail gets its remedy, and no reassurance."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from gwasrep.analysis.overlap import StudyValues
from gwasrep.analysis.symptoms import rounded_decimals
from gwasrep.config.settings import GivenOverlap
from tests.support.trust import Analysis, noise, polygenic, with_signal, write_ld_scores


def p_of(z):
    return 2 * stats.norm.sf(np.abs(z))


def test_sound_studies_get_no_warning(tmp_path, caplog):
    sizes = {"a": np.random.default_rng(0).uniform(8000, 10_000, 10_000)}
    verdict = Analysis.of(tmp_path, with_signal(noise(0.4, 10_000, n=3)), n=sizes).verdict()
    assert not caplog.text and verdict.startswith(
        "The lists of AdaFilter-overlap, e-Filter B and Bonferroni can be trusted"
    )


def test_a_standard_error_widens_the_range_and_shortens_the_list(tmp_path):
    z, counts = noise(0.4, 10_000) + np.where(np.arange(10_000) < 200, 3.5, 0)[:, None], []
    for se in (0, 0.1):
        run = Analysis.of(tmp_path, z, given=[GivenOverlap(("a", "b"), 0.4, se)])
        assert run.measure().pairs[0].range == pytest.approx((0.4 - 2 * se, 0.4 + 2 * se))
        counts.append(run.replicate().discoveries["adafilter_overlap"][2])
    assert counts[0] > counts[1] > 0


def test_the_fallbacks_range_includes_zero_and_its_cost_is_stated(tmp_path):
    run = Analysis.of(tmp_path, polygenic(0, blocks=2000)[0])
    assert "Without `ld_scores`, small real effects count as overlap, which costs discoveries" in run.verdict()
    (pair,) = run.measure().pairs
    assert pair.correlation > 0.3 and pair.range[0] == 0


@pytest.mark.parametrize(("value", "excused"), [(-0.5, False), (0.8, False), (0.1, True)])
def test_a_given_correlation_far_from_the_estimate(tmp_path, caplog, value, excused):
    verdict = Analysis.of(tmp_path, with_signal(noise(0.5, 10_000)), given=value).verdict()
    (estimate,) = re.findall(rf"far from the estimate for a and b \(given {value}, estimated ([\d.]+)", caplog.text)
    assert float(estimate) == pytest.approx(0.5, abs=0.04)
    assert ("the given value may be right" in caplog.text) == excused
    assert verdict.startswith("The list of Bonferroni can be trusted") and "the given overlap of a and b" in verdict


@pytest.mark.parametrize("direction", ["any", "same"])
def test_a_negative_correlation_undermines_only_the_direction(tmp_path, caplog, direction):
    verdict = Analysis.of(tmp_path, with_signal(noise(-0.4, 10_000)), testing={"direction": direction}).verdict()
    assert "a and b have a negative correlation" in caplog.text
    assert ("can be trusted" in verdict) == (direction == "any")


@pytest.mark.parametrize(("value", "warned"), [(None, True), (0, False)])
def test_a_sample_size_that_varies_widely_unless_no_one_is_shared(tmp_path, caplog, value, warned):
    sizes = {"b": np.where(np.arange(10_000) % 100, 1e5, 1e4)}
    verdict = Analysis.of(tmp_path, with_signal(noise(0, 10_000)), n=sizes, given=value).verdict()
    assert ("N varies widely in b (1.0%)" in caplog.text) == ("add `filters: {n: 0.67}`" in verdict) == warned
    assert verdict.startswith("The list of Bonferroni can be trusted") == warned


@pytest.mark.parametrize(("already", "advice"), [(None, "Add"), (1.5, "Change its `inflation: 1.5` to")])
def test_an_intercept_over_one_gets_the_line_to_add(tmp_path, caplog, already, advice):
    z, scores = polygenic(0, blocks=10_000)
    ld = [write_ld_scores(tmp_path / "ld", scores)]
    run = Analysis.of(tmp_path, z * [1, 1.1], ld_scores=ld, inflation={"b": already})
    verdict, measured = run.verdict(), run.table("inflation").iloc[1]
    assert measured.intercept == pytest.approx(1.21, abs=3 * measured.intercept_se)
    (line,) = re.findall(rf"(\w): its LD score intercept.*{advice} `inflation: ([\d.]+)`", caplog.text)
    assert line[0] == "b" and float(line[1]) == pytest.approx(measured.intercept * (already or 1), abs=0.001)
    assert "can be trusted" not in verdict and "the z-scores of b are inflated" in verdict


@pytest.mark.parametrize(("inflation", "warned"), [(None, True), ({"b": 1}, False)])
def test_a_high_lambda_without_ld_scores_unless_its_inflation_is_given(tmp_path, caplog, inflation, warned):
    verdict = Analysis.of(tmp_path, with_signal(noise(0, 20_000) * [1, 1.05]), inflation=inflation).verdict()
    assert ("λ is high for b (1.1" in caplog.text) == warned == ("can be trusted" not in verdict)


@pytest.mark.parametrize(("blocks", "rough"), [(300, True), (5000, False)])
def test_only_a_precise_intercept_clears_a_high_lambda(tmp_path, caplog, blocks, rough):
    z, scores = polygenic(0, blocks)
    verdict = Analysis.of(tmp_path, with_signal(z, 20), ld_scores=[write_ld_scores(tmp_path / "ld", scores)]).verdict()
    assert ("has a standard error over 0.1)" in caplog.text) == rough == ("can be trusted" not in verdict)


def test_one_studys_hits_are_not_confirmed_whatever_its_inflation(tmp_path, caplog):
    z = noise(0.5, 100_000)
    verdict = Analysis.of(tmp_path, z[abs(z[:, 0]) > 2], given=0.5, inflation={"a": 1, "b": 1}).verdict()
    assert "has p over 0.5 in a, so" in caplog.text and "can be trusted" not in verdict


def test_strong_signals_raise_lambda_without_a_doubt(tmp_path):
    run = Analysis.of(tmp_path, with_signal(noise(0, 20_000), 1500))
    assert "can be trusted" in run.verdict() and (run.table("inflation").lambda_gc > 1.15).all()


def test_rounded_p_values(tmp_path, caplog):
    z = noise(0.3, 10_000, n=3)
    verdict = Analysis.of(tmp_path, z, p=p_of(z).round(2)).verdict()
    assert "a (to 2 decimals), b (to 2 decimals) and c (to 2 decimals) are rounded" in caplog.text
    assert "can be trusted" not in verdict and "use unrounded p-values" in verdict


@settings(max_examples=20)
@given(st.integers(0, 1000), st.integers(1, 4), st.sampled_from([None, 1.2]))
def test_decimals_are_told_from_significant_digits(seed, digits, corrected_by):
    def decimals(p):
        corrected = stats.chi2.sf(stats.norm.isf(np.fmax(p, 1e-300) / 2) ** 2 / (corrected_by or 1), 1)
        return rounded_decimals(StudyValues("a", -np.log10(corrected), corrected_by=corrected_by))

    p = p_of(with_signal(noise(0, 20_000, seed=seed))[:, 0])
    scale = 10 ** (digits - 1 - np.floor(np.log10(p)))
    assert decimals(p) is None and decimals(np.round(p * scale) / scale) is None
    assert decimals(p.round(digits)) == digits
    if digits < 3:  # with the zeros recovered from beta and se; with more digits, that takes more variants to tell
        assert decimals(np.where(p.round(digits) > 0, p.round(digits), p)) == digits


def test_few_variants(tmp_path, caplog):
    verdict = Analysis.of(tmp_path, np.full((8, 2), 6.0), given=0, inflation={"a": 1, "b": 1}).verdict()
    assert "Only 8 variants are tested. If they are in tight LD, AdaFilter and AdaFilter-overlap can" in caplog.text
    assert "The lists of AdaFilter-overlap and AdaFilter cannot be confirmed, as only 8 variants" in verdict
