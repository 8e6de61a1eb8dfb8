"""Overlap, calibration, direction, leave-one-out and cFDR, on studies with a known truth."""

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import squareform

import gwasrep
from gwasrep.stats.methods import METHODS
from tests.support.both_ways import assert_same_tables
from tests.support.browser import opened
from tests.support.files import tsv
from tests.support.studies import frames, saved
from tests.support.trust import noise
from tests.support.workflow import snakemake, studies


def summary(results):
    return " ".join((results / "summary.txt").read_text(encoding="utf-8").split())


def test_what_e_filter_finds_in_pure_noise_is_unsafe(tmp_path):
    draws = (noise(0.7, 10_000, n=5, seed=seed) for seed in range(100))
    z = next(z for z in draws if gwasrep.replicate(2 * stats.norm.sf(np.abs(z)), 2).rejected.any())
    tables = frames(z)
    tables[3].loc[::3, ["A1", "A2"]] = ["G", "A"]
    tables[3].loc[::3, "Z"] *= -1
    snakemake(tmp_path, {"name": "x", "studies": saved(tmp_path, tables, ["NA", *"bcde"]), "r": 2})
    results = tmp_path / "results/x"
    np.testing.assert_allclose(tsv(results / "overlap.tsv").correlation, 0.7, atol=0.03)
    assert tsv(results / "verdict.tsv").grade.tolist() == ["unsafe", "unsafe", "holds"]
    assert "unsafe" in summary(results)[:400].lower()
    for name in ("overlap", "inflation", "leave_one_out"):
        assert (results / f"{name}.tsv").read_text().splitlines()[1].startswith("NA\t")


@pytest.mark.slow
def test_the_real_height_studies_share_no_one_and_give_the_same_tables_in_a_notebook(tmp_path, data):
    folder = data / "gwas/height-chr22"
    config = {
        "name": "x",
        "studies": studies(ukb=folder / "height_ukb_fastgwa.tsv.gz", giant=folder / "height_giant2014.tsv.gz"),
        "ld_scores": str(data / "annotation/eur_w_ld_chr/*.l2.ldscore.gz"),
        "methods": ["adafilter", "bonferroni", "adafilter_overlap", "crossweight"],
        "genes": str(data / "annotation/ensembl_grch37_genes.tsv.gz"),
        "r": 2,
    }
    results, ldsc = tmp_path / "results/x", tsv(data / "oracle/ldsc.tsv").iloc[0]
    snakemake(tmp_path, config, "verdict")
    assert_same_tables(results, config, "crossweight.r2", tmp_path)
    assert tsv(results / "overlap.tsv").correlation[0] == pytest.approx(ldsc.cross_intercept, abs=ldsc.se)
    intercepts = tsv(results / "inflation.tsv").intercept
    assert (abs(intercepts - [ldsc.intercept_a, ldsc.intercept_b]) < [ldsc.se_a, ldsc.se_b]).all()
    counts = tsv(results / "table5_replicated.tsv").iloc[0]
    assert 2 * counts.bonferroni < counts.adafilter_overlap < counts.adafilter

    snakemake(tmp_path, config | {"overlap": [{"studies": ["giant", "ukb"], "correlation": 0}]}, "replicate")
    assert tsv(results / "table5_replicated.tsv").adafilter_overlap[0] == counts.adafilter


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
    return folder / "results", output, z


def names(numbers):
    return {f"rs{number}" for number in numbers}


@pytest.mark.slow
def test_every_method_works_in_a_config(mixed):
    results, _, z = mixed
    p, pairs = 2 * stats.norm.sf(np.abs(z)), tsv(results / "any/overlap.tsv")
    low, high = np.fmin(pairs.correlation - 2 * pairs.se, 0), np.fmax(pairs.correlation + 2 * pairs.se, 0)
    ranges = squareform(low), squareform(high)
    for method in METHODS:
        places = {"chrom": frames(z)[0].CHR, "pos": frames(z)[0].BP} if method == "crossweight" else {}
        rejected = gwasrep.replicate(p, 2, method, correlation=ranges, signs=z, **places).rejected
        wanted = names(1 + np.flatnonzero(rejected))
        assert set(tsv(results / f"any/discoveries/{method}.r2.tsv").rsid) == wanted
    with opened(results / "any/report.html") as page:
        assert "With help from b, then c" in page.inner_text("body")


@pytest.mark.slow
def test_opposed_signs_are_shown_by_default_and_never_reported_with_same_direction(mixed):
    results = mixed[0]
    for method in METHODS:
        assert set(tsv(results / f"same/discoveries/{method}.r3.tsv").rsid) & names(range(1, 61)) == names(range(1, 21))
    agree = tsv(results / "any/discoveries/bonferroni.r2.tsv").set_index("rsid").signs_agree
    assert (set(agree.index[~agree]), len(agree)) == (names(range(21, 41)), 60)


@pytest.mark.slow
def test_leave_one_out(mixed):
    table = tsv(mixed[0] / "any/leave_one_out.tsv").query("method == 'bonferroni'")
    assert table.query("r == 2")[["without", "with_all", "remaining"]].values.tolist() == [
        ["a", 60, 40],
        ["b", 60, 40],
        ["c", 60, 60],
    ]
    assert table.query("r == 3").remaining.isna().all()


@pytest.mark.slow
def test_cfdr_applies_the_conditional_studies_in_turn_and_warns_of_overlap(mixed):
    results, output, z = mixed
    p = 2 * stats.norm.sf(np.abs(z))
    blocks = np.arange(len(p)) % 2
    wanted = gwasrep.cfdr(gwasrep.cfdr(p[:, 0], p[:, 1], blocks), p[:, 2], blocks)
    found = tsv(results / "any/cfdr/v_values.tsv").set_index("rsid").v
    np.testing.assert_allclose(found[[f"rs{i + 1}" for i in range(len(p))]], wanted, rtol=1e-4)
    assert set(tsv(results / "any/cfdr/discoveries.tsv").rsid) == names(
        1 + np.flatnonzero(stats.false_discovery_control(wanted) <= 0.01)
    )
    assert "a and c overlap" in output and "a and b overlap" not in output


@pytest.mark.slow
def test_the_duchenne_studies_give_the_same_tables_in_a_notebook(tmp_path, data):
    path = data / "expression/dmd_pvalues.tsv.gz"
    config = {
        "name": "x", "features": "genes", "missing": "keep", "alpha": 0.05, "r": [2, 3],
        "studies": [{"name": name, "source": str(path), "columns": {"p": name}} for name in tsv(path).columns[1:]],
        "methods": ["adafilter", "adafilter_overlap"],
        "pathways": str(data / "annotation/Reactome_Pathways_2024.gmt.gz"),
    }  # fmt: skip
    snakemake(tmp_path, config, "verdict")
    assert_same_tables(tmp_path / "results/x", config, "adafilter_overlap.r2", tmp_path)
