"""Overlap, calibration, direction, leave-one-out and cFDR, on studies with a known truth."""

import numpy as np
import pytest
from scipy import stats

import gwasrep
from gwasrep.simulate.designs import figure1_cell
from gwasrep.simulate.draw import draw, means
from gwasrep.stats.methods import METHODS
from tests.support.browser import opened
from tests.support.files import tsv
from tests.support.studies import frames, saved
from tests.support.workflow import snakemake


def test_known_correlations_are_recovered_with_signal_and_swapped_alleles(tmp_path):
    rng = np.random.default_rng(0)
    loadings = np.array([0, 0.32, 0.63, 0.95, 0.95])
    z = loadings * rng.normal(size=(60_000, 1)) + np.sqrt(1 - loadings**2) * rng.normal(size=(60_000, 5))
    z[:2400] += rng.choice([-6, -5, -4, 4, 5, 6], (2400, 1))
    tables = frames(z)
    tables[3].loc[::3, ["A1", "A2"]] = ["G", "A"]
    tables[3].loc[::3, "Z"] *= -1
    output = snakemake(tmp_path, {"name": "x", "studies": saved(tmp_path, tables), "r": 2}, "calibrate")
    wanted = np.outer(loadings, loadings)[np.triu_indices(5, 1)]
    np.testing.assert_allclose(tsv(tmp_path / "results/x/overlap.tsv").correlation, wanted, atol=0.03)
    assert "WARNING: d and e correlate at 0.9" in output and "e-Filter with a tuned κ can itself exceed" in output


@pytest.mark.parametrize(("rho", "warned"), [(0.5, ["AdaFilter"]), (0, [])])
def test_calibration_warns_of_adafilter_only_where_studies_overlap(tmp_path, rho, warned):
    cell = figure1_cell(rho)
    z = draw(cell, np.random.default_rng(0)).z(means(cell, "fdr"))
    output = snakemake(tmp_path, {"name": "x", "studies": saved(tmp_path, frames(z)), "alpha": 0.2}, "calibrate")
    assert [line.split()[1] for line in output.splitlines() if line.startswith("WARNING")] == warned
    table = tsv(tmp_path / "results/x/calibration.tsv").query("r == 2").set_index("method")
    assert (table.data == "simulated").all()
    if rho:  # the authors' R gives 0.486 and 0.059 here
        assert table.error_rate[["adafilter", "efilter_b"]].tolist() == pytest.approx([0.486, 0.059], abs=0.03)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Variants 1–20 agree in sign, 21–40 are opposed in b, and 41–60 are in a and b alone. a and c overlap."""
    folder = tmp_path_factory.mktemp("mixed")
    z = np.random.default_rng(0).multivariate_normal([0, 0, 0], [[1, 0, 0.4], [0, 1, 0], [0.4, 0, 1]], 4000)
    z[:10], z[10:20], z[20:40], z[40:60] = [9, 9, 9], [-9, -9, -9], [9, -9, 9], [9, 9, 0]
    tables = frames(z)
    tables[1] = tables[1].assign(A1="C", A2="T", Z=-tables[1].Z)  # swapped and on the other strand
    config = {
        "name": "any",
        "studies": saved(folder, tables),
        "methods": list(METHODS),
        "cfdr": {"principal": "a", "conditional": ["b", "c"]},
    }
    output = snakemake(folder, config)
    snakemake(folder, config | {"name": "same", "direction": "same"}, "replicate")
    return folder / "results", output, 2 * stats.norm.sf(np.abs(z))


def names(numbers):
    return {f"rs{number}" for number in numbers}


def test_every_method_works_in_a_config(mixed):
    results, _, p = mixed
    for method in METHODS:
        wanted = names(1 + np.flatnonzero(gwasrep.replicate(p, 2, method).rejected))
        assert set(tsv(results / f"any/discoveries/{method}.r2.tsv").rsid) == wanted
    with opened(results / "any/report.html") as page:
        assert "With help from b, then c" in page.inner_text("body")


def test_opposed_signs_are_shown_by_default_and_never_reported_with_same_direction(mixed):
    results = mixed[0]
    for method in METHODS:
        assert set(tsv(results / f"same/discoveries/{method}.r3.tsv").rsid) & names(range(1, 61)) == names(range(1, 21))
    agree = tsv(results / "any/discoveries/bonferroni.r2.tsv").set_index("rsid").signs_agree
    assert (set(agree.index[~agree]), len(agree)) == (names(range(21, 41)), 60)


def test_leave_one_out(mixed):
    table = tsv(mixed[0] / "any/leave_one_out.tsv").query("method == 'bonferroni'")
    assert table.query("r == 2")[["without", "with_all", "remaining"]].values.tolist() == [
        ["a", 60, 40],
        ["b", 60, 40],
        ["c", 60, 60],
    ]
    assert table.query("r == 3").remaining.isna().all()


def test_cfdr_applies_the_conditional_studies_in_turn_and_warns_of_overlap(mixed):
    results, output, p = mixed
    blocks = np.arange(len(p)) % 2
    wanted = gwasrep.cfdr(gwasrep.cfdr(p[:, 0], p[:, 1], blocks), p[:, 2], blocks)
    found = tsv(results / "any/cfdr/v_values.tsv").set_index("rsid").v
    np.testing.assert_allclose(found[[f"rs{i + 1}" for i in range(len(p))]], wanted, rtol=1e-4)
    assert set(tsv(results / "any/cfdr/discoveries.tsv").rsid) == names(
        1 + np.flatnonzero(stats.false_discovery_control(wanted) <= 0.01)
    )
    assert "a and c overlap" in output and "a and b overlap" not in output


def test_same_direction_is_refused_without_signed_effects(tmp_path):
    a, b = frames(np.random.default_rng(0).normal(size=(50, 2)))
    config = {"name": "x", "studies": saved(tmp_path, [a, b.drop(columns="Z")]), "direction": "same"}
    assert "b: `direction: same` needs signed effects" in snakemake(tmp_path, config, "replicate", ok=False)
