"""Results belong to the inputs and the config as they are now."""

import hashlib
import json
import os
import re
import shutil

import numpy as np
import pytest

from tests.support.files import tsv, write
from tests.support.studies import frames, saved
from tests.support.workflow import snakemake

TABLE5 = "results/x/table5_replicated.tsv"
MARK = "results/x/UNFINISHED.txt"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Of 300 variants, 10 are clear in both studies, and 10 more have p = 0.001."""
    folder = tmp_path_factory.mktemp("finished")
    z = np.random.default_rng(0).uniform(-1.5, 1.5, size=(300, 2))
    z[:10], z[10:20] = 9, 3.29
    config = {
        "name": "x",
        "studies": saved(folder, frames(z)),
        "panel": write(folder / "panel", "\n".join(f"rs{i + 1}" for i in range(300))).name,
        "genes": write(folder / "genes", "symbol chrom start end\nA 1 1 100").name,
        "pathways": write(folder / "gmt", "T ~ A B").name,
        "methods": ["bonferroni", "simes"],
    }
    snakemake(folder, config)
    assert tsv(folder / TABLE5).bonferroni[0] == 10
    return folder, config


@pytest.fixture
def copy(finished, tmp_path):
    """As `rsync -a --exclude .snakemake` leaves it."""
    shutil.copytree(finished[0], tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake"))
    return tmp_path / "copy", finished[1]


def rules_in(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


def replace_keeping_the_date(path, text):
    before = path.stat()
    path.write_text(text)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns - 10**12))


def test_a_copied_folder_has_nothing_to_do_until_alpha_changes(copy):
    folder, config = copy
    for name in (config["studies"][0]["source"], "panel", "genes", "gmt"):
        (folder / name).touch()
    assert "Nothing to be done" in snakemake(folder, config) and not (folder / MARK).exists()
    output = snakemake(folder, config | {"alpha": 0.05}, TABLE5)
    assert tsv(folder / TABLE5).bonferroni[0] == 20 and rules_in(output) == {"replicate"}
    assert "report.html and the other results that this run did not reach are from an earlier run" in output
    assert (folder / MARK).exists()

    shutil.rmtree(folder / ".snakemake")
    for path in folder.rglob("*"):  # as a copy without dates may leave them
        os.utime(path, (2e9, 2e9))
    planned = rules_in(snakemake(folder, config | {"alpha": 0.05}, "--dry-run"))
    assert {"annotate", "calibrate", "report"} <= planned and not planned & {"read_study", "replicate"}


@pytest.mark.parametrize(("name", "rule"), [("panel", "read_panel"), ("genes", "read_genes"), ("gmt", "enrich")])
def test_any_input_replaced_by_an_older_file_is_read_again(copy, name, rule):
    folder, config = copy
    replace_keeping_the_date(folder / name, (folder / name).read_text().replace("1", "2").replace("B", "C"))
    assert rule in rules_in(snakemake(folder, config, "--dry-run"))


def test_an_older_study_and_a_smaller_config_leave_nothing_stale(finished, tmp_path):
    folder, config = shutil.copytree(finished[0], tmp_path / "copy"), finished[1]
    results, study = folder / "results/x", folder / config["studies"][0]["source"]
    replace_keeping_the_date(study, "".join(study.read_text().splitlines(keepends=True)[:-50]))
    mine = write(results / "discoveries/simes.r2.annotated.tsv", "mine")
    gone = ["discoveries/simes.r2.tsv", "genes/simes.r2.txt", "table6_pathways.tsv", "figures/pathways.png"]
    whole = (results / "qc.tsv").read_text()
    (results / "qc.tsv").write_text(whole[:20])
    before = [(results / name).read_bytes() for name in gone]

    smaller = {key: value for key, value in config.items() if key != "pathways"} | {"methods": ["bonferroni"]}
    assert snakemake(folder, smaller).count("rule read_study:") == 1
    provenance = json.loads((results / "provenance.json").read_text())
    assert (provenance["m"], provenance["inputs"][0]["sha256"]) == (250, hashlib.sha256(study.read_bytes()).hexdigest())
    assert [(results / "earlier" / name).read_bytes() for name in gone] == before
    assert (results / "earlier/qc.tsv").read_text() == whole[:20] and len(tsv(results / "qc.tsv")) == 2
    assert not (folder / MARK).exists() and "results/x/report.html" in (results / "summary.txt").read_text()
    assert mine.exists() and not any((results / name).exists() for name in [*gone, "enrichment"])
    assert (results / "figures/manhattan.png").exists() and (results / "genes/bonferroni.r2.txt").exists()


@pytest.mark.slow
def test_a_change_of_code_can_be_overlooked_for_one_run_or_accepted_for_good(copy):
    folder, config = copy
    receipt, page = folder / "results/x/work/receipts/report.json", folder / "results/x/report.html"
    receipt.write_text(json.dumps(json.loads(receipt.read_text()) | {"code": "other code"}))
    before = page.stat().st_mtime_ns
    assert "Nothing to be done" in snakemake(folder, config, "--rerun-triggers", "mtime")
    assert rules_in(snakemake(folder, config, "--dry-run")) == {"report", "all"}
    snakemake(folder, config, "--touch")
    assert "Nothing to be done" in snakemake(folder, config) and page.stat().st_mtime_ns == before
