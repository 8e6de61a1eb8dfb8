import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

import gwasrep
from gwasrep import InputError, plotting, replicate
from gwasrep.stats.conjunction import cauchy
from gwasrep.stats.methods import METHODS, Method
from gwasrep.stats.ordered import Ordered
from gwasrep.stats.procedures import PROCEDURES
from gwasrep.stats.stepup import step_up
from tests.support.problems import problems, two_sided
from tests.support.textbook import tails

methods = st.sampled_from(list(METHODS))
alphas = st.sampled_from([0.01, 0.05, 0.2, 0.6])


@given(problems(missing=False), methods, alphas, st.randoms(use_true_random=False))
def test_reordering_variants_only_reorders_decisions(problem, method, alpha, random):
    p, r = problem.p, problem.r
    order = random.sample(range(len(p)), len(p))
    first = replicate(p, r, method, alpha, **problem.told)
    second = replicate(p[order], r, method, alpha, **problem._replace(signs=problem.signs[order]).told)
    assert (first.rejected[order] == second.rejected).all()
    np.testing.assert_allclose(first.adjusted[order], second.adjusted)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "parfilter"])
@settings(max_examples=25)
@given(problems(), alphas, st.data())
def test_alpha_is_monotone_and_agrees_with_adjusted(method, problem, alpha, data):
    p, r = problem.p, problem.r
    error = data.draw(st.sampled_from(METHODS[method].errors))
    direction = data.draw(st.sampled_from(["any", "same"]))
    low, high = (
        replicate(p, r, method, level, error, direction=direction, **problem.told) for level in (alpha, alpha * 1.5)
    )
    assert low.rejected.sum() <= high.rejected.sum()
    assert (low.rejected == (low.adjusted <= alpha)).all()
    assert (np.isnan(low.adjusted) == ((~np.isnan(p)).sum(axis=1) < r)).all()


@given(problems(), alphas)
def test_efilter_b_rejects_nothing_that_adafilter_does_not(problem, alpha):
    p, r = problem.p, problem.r
    assert not (replicate(p, r, "efilter_b", alpha).rejected & ~replicate(p, r, "adafilter", alpha).rejected).any()


@given(problems(), st.sampled_from([0.05, 0.3, 0.8]))
def test_e_methods_follow_their_definitions_with_missing_values(problem, kappa):
    p, r = np.maximum(problem.p, 1e-12), problem.r
    parts = tails(p, r).values()
    s = np.array([min(1, len(tail) * tail[0]) for _, tail in parts])
    f = np.array([min(1, len(tail) * before) for before, tail in parts])
    steps = [(s <= x).sum() * kappa * x ** (kappa - 1) / (f <= x).sum() for x in s]
    wanted = [max(step for step, y in zip(steps, s, strict=True) if y >= x) for x in s]
    found = replicate(p, r, "efilter_b", kappa=kappa).adjusted
    np.testing.assert_allclose(1 / found[~np.isnan(found)], wanted)

    found = replicate(p, r, "epch", error="pfer", kappa=kappa).adjusted
    wanted = [len(parts) / np.mean(kappa * tail ** (kappa - 1)) for _, tail in parts]
    np.testing.assert_allclose(found[~np.isnan(found)], wanted)


@given(problems(), st.sampled_from([0.1, 0.5, 1.0]), st.booleans())
def test_cofilter_with_fixed_tau_and_adaptive_bh(problem, tau, adaptive):
    p, r = np.maximum(problem.p, 1e-12), problem.r
    fisher = np.array([stats.chi2.sf(-2 * np.log(tail).sum(), 2 * len(tail)) for _, tail in tails(p, r).values()])
    conditional = fisher[fisher < tau] / tau
    share = (1 + (conditional > 0.5).sum()) / (0.5 * max(len(conditional), 1)) if adaptive else 1
    wanted = (stats.false_discovery_control(conditional) * share <= 0.1).sum() if len(conditional) else 0
    result = replicate(p, r, "cofilter_adaptive" if adaptive else "cofilter", 0.1, tau=tau)
    assert (result.rejected.sum(), result.tau) == (wanted, tau)


@given(problems(missing=False))
def test_inflated_adafilter_runs_at_alpha_over_the_harmonic_sum(problem):
    p, r = problem.p, problem.r
    plain = replicate(p, r, "adafilter", 0.2 / sum(1 / j for j in range(1, len(p) + 1)))
    assert (replicate(p, r, "adafilter_inflated", 0.2).rejected == plain.rejected).all()


def test_cauchy_keeps_tiny_p_values_apart():
    p = np.array([[1e-200, 1e-100, 0.5], [1e-200, 1e-50, 0.5]])
    np.testing.assert_allclose(cauchy(*Ordered(p, 2).tail()), [2e-100, 2e-50])


@pytest.mark.parametrize("method", METHODS)
def test_no_variants(method):
    result = replicate(np.empty((0, 3)), 2, method, correlation=np.eye(3), signs=np.empty((0, 3)))
    assert result.rejected.shape == result.adjusted.shape == (0,)


def test_nullable_frames_and_reused_arrays():
    frame = pd.DataFrame({"a": [1e-9, None], "b": [1e-9, 0.1]}, dtype="Float64")
    assert replicate(frame, 2).rejected.tolist() == [True, False]
    p = np.array([[0.001, 0.002]])
    result = replicate(p, 2, "bonferroni")
    p[:] = 1
    assert result.adjusted.tolist() == [0.002]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p": [[0.1, 7.3]]}, "log10"),
        ({"p": [[np.nan, -1]]}, "between 0 and 1"),
        ({"p": [0.1, 0.2]}, "variants × studies"),
        ({"p": [["a", "b"]]}, "only numbers"),
        ({"r": 3}, "from 2 to 2"),
        ({"r": 1.5}, "whole number"),
        ({"method": "efilterb"}, "Did you mean 'efilter_b'"),
        ({"error": "FDR"}, "Did you mean 'fdr'"),
        ({"alpha": 1}, "alpha"),
        ({"alpha": np.nan}, "alpha"),
        ({"kappa": [0.1, 1]}, "kappa"),
        ({"kappa": []}, "kappa"),
        ({"tau": 0}, "tau"),
        ({"method": "cofilter", "error": "fwer"}, "cofilter does not control fwer"),
        ({"direction": "Same"}, "Did you mean 'same'"),
        ({"direction": "same"}, "needs signs"),
        ({"signs": [1, 1]}, r"shape of p, \(1, 2\)"),
        ({"signs": [["+", "-"]]}, "signs must hold only numbers"),
        ({"signs": [[True, False]]}, "True and False"),
        ({"p": [[0.1, 0.2, 0.3]], "correlation": 0.3}, "3 × 3 matrix"),
        ({"correlation": (0.4, 0.3)}, "low is 0.4 and high is 0.3"),
        ({"correlation": 1.2}, "between −1 and 1"),
        ({"pos": [5]}, "chrom and pos go together"),
        ({"chrom": [1]}, "chrom and pos go together"),
        ({"chrom": [1, 1], "pos": [5]}, "chrom must have one value for each of the 1 rows"),
        ({"chrom": [1], "pos": 5}, "pos must have one value"),
        ({"chrom": [1], "pos": ["1:5"]}, "pos must hold only numbers"),
        ({"chrom": [1], "pos": [16.05]}, "whole numbers of base pairs.*16.05"),
        ({"chrom": [1], "pos": [-9]}, "whole numbers of base pairs"),
        ({"chrom": [1], "pos": [np.inf]}, "whole numbers of base pairs"),
        ({"locus_distance": -1}, "locus_distance"),
        ({"locus_distance": 0.5}, "locus_distance"),
        ({"locus_distance": "500kb"}, "locus_distance"),
        ({"correlation": np.eye(3)}, "2 × 2 matrix"),
        ({"correlation": [np.eye(2)] * 3}, "not 3 matrices"),
        ({"correlation": (np.eye(2), np.eye(3))}, "correlation must hold only numbers"),
        ({"correlation": [[1, 1.2], [1.2, 1]]}, "between −1 and 1, but holds 1.2"),
        ({"correlation": [[1, 0.3], [0, 1]]}, "symmetric"),
        ({"correlation": [[1, 0.3], [np.nan, 1]]}, "symmetric"),
        ({"correlation": (np.ones((2, 2)), np.eye(2))}, "low is 1 and high is 0"),
        ({"method": "parfilter", "p": [[0.1, np.nan]]}, "missing"),
    ],
)
def test_bad_arguments(change, message):
    with pytest.raises(InputError, match=message):
        replicate(**{"p": [[0.1, 0.2]], "r": 2, **change})


def labelled():
    rng = np.random.default_rng(2)
    correlation = pd.DataFrame([[1, 0.8, 0], [0.8, 1, 0], [0, 0, 1]], list("abc"), list("abc"))
    z = rng.multivariate_normal(np.zeros(3), correlation, 400) + 4 * (np.arange(400) < 40)[:, None]
    z = pd.DataFrame(z, [f"v{i}" for i in range(400)], list("abc"))
    return two_sided(z), z, correlation


def test_data_frames_are_matched_by_label_or_else_by_position():
    p, z, correlation = labelled()

    def adjusted(signs, correlation):
        return replicate(p, 2, "adafilter_overlap", signs=signs, correlation=correlation, direction="same").adjusted

    wanted = adjusted(z.to_numpy(), correlation.to_numpy())
    shuffled = correlation.loc[list("bca"), list("cab")]
    np.testing.assert_array_equal(adjusted(z.iloc[::-1, [2, 0, 1]], shuffled), wanted)
    np.testing.assert_array_equal(adjusted(z.add_prefix("z.").reset_index(drop=True), (shuffled, shuffled)), wanted)
    assert not np.array_equal(adjusted(z, correlation.to_numpy()[::-1, ::-1]), wanted)
    with pytest.raises(InputError, match="Cannot match the columns of signs"):
        adjusted(z.rename(columns={"a": "d"}), correlation)


def test_without_correlations_the_overlap_test_warns_and_is_bonferroni():
    p, _, _ = labelled()
    with pytest.warns(UserWarning, match="no correlation"):
        found = replicate(p, 2, "adafilter_overlap").rejected
    assert found.any() and (found == replicate(p, 2, "bonferroni").rejected).all()


def test_odds_ratios_as_signs_get_a_warning():
    p, z, _ = labelled()
    with pytest.warns(UserWarning, match="Column 1 of signs.*odds ratios") as caught:
        replicate(p, 2, signs=z.assign(b=np.exp(z.b / 50)), direction="same")
    assert len(caught) == 1


def test_a_method_is_added_by_two_entries(monkeypatch):
    """As docs/architecture.md says. This one is Benjamini–Hochberg on n·P(r)."""
    monkeypatch.setitem(METHODS, "new", Method("New", "Nobody 2030"))
    monkeypatch.setitem(PROCEDURES, "new", lambda ordered, control: step_up(3 * ordered.rth, ordered.m, control))
    p, _, _ = labelled()
    result = replicate(p, 2, "new")
    wanted = stats.false_discovery_control(np.minimum(3 * np.sort(p)[:, 1], 1))
    np.testing.assert_allclose(result.adjusted, wanted)
    assert repr(result) == f"<New: {(wanted <= 0.01).sum()} of 400 replicate at r = 2>"
    assert Figure().subplots().plot([0, 1], **plotting.look("new"))[0].get_marker() == "."


@pytest.mark.parametrize(("error", "name"), [("fdr", "Bonferroni–BH"), ("fwer", "Bonferroni"), ("pfer", "Bonferroni")])
def test_bonferroni_is_named_for_its_procedure(error, name):
    assert repr(replicate([[0.1, 0.2]], 2, "bonferroni", error=error)).startswith(f"<{name}:")


def test_input_error_is_a_value_error():
    assert issubclass(gwasrep.InputError, ValueError)
