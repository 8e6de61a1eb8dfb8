import sys

import numpy as np
import pytest

import gwasrep
from tests.support.browser import opened
from tests.support.files import REPO, tsv, write
from tests.support.studies import frames, saved
from tests.support.workflow import BIN, run

GWASREP = BIN / "gwasrep"


@pytest.mark.slow
def test_the_demo_from_a_wheel(tmp_path):
    site = tmp_path / "site"
    run([BIN / "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--target", site, REPO])
    command = [GWASREP, "demo", "--directory", tmp_path / "a b", "--cores", "2"]
    for _ in range(2):  # the second has nothing to do, and still shows the answer
        output = run(command, env={"PYTHONPATH": str(site)})
        assert str(site / "gwasrep/_bundle/workflow") in output
        for title in ("Simulated data: ", "Verdict: ", "Top loci", "False loci", "Report: "):
            assert output.count(title) == 1
        assert len(output.splitlines()) < 60 and "Table 5" not in output
    results = tmp_path / "a b/results/demo"
    assert tsv(results / "table6_pathways.tsv").shape[0] == 10
    planted = tsv(tmp_path / "a b/resources/demo/truth.tsv")
    for row in tsv(results / "versus_truth.tsv").itertuples():
        found = set(tsv(results / f"discoveries/{row.method}.r{row.r}.tsv").rsid)
        assert (row.discoveries, row.false_discoveries) == (
            len(found),
            len(found - set(planted.query("studies_with_effect >= @row.r").rsid)),
        )
    with opened(results / "report.html") as page:
        assert page.locator(".simulated").is_visible() and page.locator("img").count() == 6


@pytest.mark.slow
def test_init_shows_the_columns_and_writes_a_config_that_runs(tmp_path):
    z = np.random.default_rng(0).normal(size=(200, 2))
    z[:7] = 9
    files = [study["source"] for study in saved(tmp_path, frames(z))]
    (tmp_path / "configs").mkdir()
    init = [GWASREP, "init", *files, "--output", "configs/mine.yaml"]
    assert "effect_allele: A1" in run(init, cwd=tmp_path)
    assert "File exists" in run(init, cwd=tmp_path, ok=False)
    run(
        [GWASREP, "run", "configs/mine.yaml", "replicate", "--directory", "out/deep", "--config", "methods=simes"],
        cwd=tmp_path,
    )
    assert tsv(tmp_path / "out/deep/results/my_studies/table5_replicated.tsv").to_dict("list") == {
        "r": [2],
        "simes": [7],
    }


def test_init_marks_a_study_that_needs_a_choice(tmp_path):
    files = [write(tmp_path / "a.tsv", "SNP P\nrs1 1"), write(tmp_path / "a.csv", "SNP P_x P_y\nrs1 1 1")]
    assert "columns: {p: P_x}" in run([GWASREP, "init", *files], cwd=tmp_path, ok=False)
    assert "TO FIX" in (tmp_path / "gwasrep.yaml").read_text() and '"a_2"' in (tmp_path / "gwasrep.yaml").read_text()


def test_help_and_version_import_nothing_heavy():
    assert run([GWASREP, "--version"]) == f"gwasrep {gwasrep.__version__}\n"
    imports = run([sys.executable, "-X", "importtime", "-m", "gwasrep", "--help"])
    assert "usage: gwasrep" in imports and not {"numpy", "pandas", "snakemake", "yaml"} & set(imports.split())


def test_a_config_that_snakemake_could_not_open_gets_a_plain_message(tmp_path):
    (tmp_path / "c.yaml").write_text("name: x", encoding="utf-16")
    assert "Save it as UTF-8" in run([GWASREP, "run", tmp_path / "c.yaml"], ok=False)
