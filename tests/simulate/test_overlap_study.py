"""The overlap study, its check, and the overlap test's recall and error rate on simulated studies."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gwasrep import InputError
from gwasrep.simulate import designs, locus_study, overlap_study, run
from gwasrep.simulate.demo import CORRELATION
from gwasrep.simulate.draw import draw
from gwasrep.simulate.groups import OVERLAP_FIGURES
from gwasrep.stats.types import Correlations, Places
from gwasrep.text.output import write_table
from scripts import check_overlap_study
from tests.support import hard_nulls
from tests.support.files import tsv
from tests.support.workflow import snakemake


def cell(group, value):
    return next(cell for cell in overlap_study.cells(group) if cell.value == value)


@pytest.mark.parametrize(("r", "least"), [(2, 0.58), (3, 0.48)])
def test_recall_on_figure_1s_design_with_the_demos_correlations(monkeypatch, r, least):
    monkeypatch.setattr(overlap_study, "SWEEP_ALPHA", 0.01)
    design = replace(designs.figure1_cell(0), correlation=CORRELATION, r=r)
    table = overlap_study.run_cell(design, 60, 1).set_index("method")
    assert table.recall["adafilter_overlap"] >= least > table.recall["efilter_b"] + 0.15
    assert table.error_rate["adafilter_overlap"] <= 0.01 + 3 * table.error_rate_se["adafilter_overlap"]


@pytest.mark.parametrize(("group", "share"), [("ld-0", 0), ("independent-0.001", 0.001), ("ld-0.01", 0.01)])
def test_the_sweeps_have_the_stated_shares_and_ld(group, share):
    rng = np.random.default_rng(0)
    draws = [draw(cell(group, 0.4), rng) for _ in range(20)]
    assert np.mean([one.replicates.mean() for one in draws]) == pytest.approx(share, rel=0.25)
    assert np.mean([len(one.carriers) / designs.M for one in draws]) == pytest.approx(2 * share, rel=0.25)
    noise = draws[0].noise[:, 0]
    assert np.corrcoef(noise[1:], noise[:-1])[0, 1] == pytest.approx(0.9 * group.startswith("ld"), abs=0.04)


def test_what_the_test_is_told():
    true = designs.equal(3, 0.95)
    z = np.random.default_rng(0).multivariate_normal(np.zeros(3), true, 10_000)
    told = {name: overlap_study.told_correlations(name, true, z) for name in ("too_low", "too_high", "estimated")}
    ranges = [(ends.low[2, 0], ends.high[2, 0]) for ends in told.values()]
    np.testing.assert_allclose(ranges, [(0.85, 0.85), (1, 1), (0, 0.95)], atol=0.01)


def test_the_papers_scenarios_have_the_draws_of_the_simulations_target():
    ours = overlap_study.run_cell(cell("2", 500), 3, 7).set_index("method")
    theirs = run.run_cell(cell("2", 500), 3, 7).query("error == 'fdr'").set_index("method")
    shown = list(overlap_study.RIVALS), ["error_rate", "recall"]
    pd.testing.assert_frame_equal(ours.loc[shown], theirs.loc[shown])


def checked(folder):
    write_table(overlap_study.judged(overlap_study.run_cell(cell("independent-0", 0.8), 10, 1)), folder / "cells.tsv")
    write_table(overlap_study.judged(locus_study.run_cell(locus_study.Cell("none", 0.8), 10, 1)), folder / "loci.tsv")
    check_overlap_study.main(cells=folder / "cells.tsv", loci=folder / "loci.tsv", summary=folder / "check.txt")
    return (folder / "check.txt").read_text()


def test_the_check_passes_both_tests_and_fails_either_if_it_ignores_the_overlap(tmp_path, monkeypatch):
    assert checked(tmp_path).count("in all 1 simulated cells") == 2
    monkeypatch.setattr(locus_study, "told_correlations", lambda _: Correlations(np.eye(2), np.eye(2)))
    with pytest.raises(InputError, match="crossweight is over alpha"):
        checked(tmp_path)
    monkeypatch.setattr(overlap_study, "told_correlations", lambda *_: Correlations(np.eye(5), np.eye(5)))
    with pytest.raises(InputError, match="adafilter_overlap is over alpha"):
        checked(tmp_path)


def test_holding_the_level_among_variants_does_not_hold_it_among_loci():
    table = locus_study.run_cell(locus_study.Cell("strong", 0.4), 20, 1).set_index("method")
    low, high = (table.error_rate + errors * table.error_rate_se for errors in (-3, 3))
    assert high["crossweight"] < 0.05 < low["adafilter_overlap"]
    assert table.true_loci_found["crossweight"] > table.true_loci["crossweight"] / 2


def test_the_look_up_tests_each_lead_once_and_in_its_own_direction():
    # The first locus replicates only beside its lead, and the third in the other direction. The last is no hit.
    z = np.array([[6, 9], [7, 0], [-8, -3], [-6, -9], [9, -9], [2, 9]])
    places = Places(np.array([1, 1, 1, 1, 2, 3]), np.array([1, 2, 50, 51, 52, 53]), 10)
    assert locus_study.look_up(z, places, 0.05).tolist() == [2]
    assert locus_study.look_up(0 * z, places, 0.05).tolist() == []


@pytest.mark.parametrize(
    ("rate", "se", "replicates", "exceeds"),
    [(0.0531, 0.001, 500, True), (0.0529, 0.001, 500, False), (0.15, 0.001, 10, False), (0.3, 0.001, 10, True)],
)
def test_three_standard_errors_with_a_floor_for_few_replicates(rate, se, replicates, exceeds):
    row = pd.DataFrame([{"alpha": 0.05, "error_rate": rate, "error_rate_se": se, "replicates": replicates}])
    assert overlap_study.judged(row).exceeds_alpha.item() == exceeds


@pytest.mark.slow
@pytest.mark.parametrize("name", hard_nulls.HOLDS)
def test_the_level_holds_on_hard_nulls(name):
    draws, alpha = 200, hard_nulls.ALPHA
    assert hard_nulls.error_rates(hard_nulls.HOLDS[name], draws) <= alpha + 3 * np.sqrt(alpha * (1 - alpha) / draws)


@pytest.mark.slow
def test_the_target(tmp_path):
    snakemake(tmp_path, None, "check_overlap_study", "--config", "replicates=2", "seed=3")
    folder = tmp_path / "results/overlap_study"
    assert "in all 95 simulated cells" in (folder / "check.txt").read_text()
    assert "in all 18 simulated cells of loci" in (folder / "check.txt").read_text()
    assert len(tsv(folder / "loci.tsv").query("data == 'simulated'")) == 18 * 4
    assert all((folder / f"{name}.{kind}").stat().st_size > 5000 for name in OVERLAP_FIGURES for kind in ("png", "pdf"))
    table = tsv(folder / "cells.tsv", dtype={"scenario": str})
    assert (table.data == "simulated").all() and (table.replicates == 2).all()
    wanted = overlap_study.run_cell(cell("2", 500), 2, 3).recall
    np.testing.assert_allclose(table.query("scenario == '2' and value == 500").recall, wanted, rtol=1e-4)
    assert len(tsv(folder / "scenarios.tsv")) == (4 + 5 + 2) * 4 and not (tmp_path / "results/simulations").exists()


@pytest.mark.slow
def test_a_range_mends_a_correlation_that_is_too_low():
    wrong, mended = hard_nulls.FAILS["ρ = 0.4, told 0.2"], hard_nulls.HOLDS["ρ = 0.4, told 0.2 to 0.4"]
    assert hard_nulls.error_rates(wrong, 200) > 2 * hard_nulls.ALPHA > hard_nulls.error_rates(mended, 200)
