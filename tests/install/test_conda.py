"""The demo under `--sdm conda`. `make test-conda` runs this; it needs `conda` and the package indexes."""

import json
import shutil

from tests.support.files import REPO, tsv
from tests.support.workflow import command, run


def test_the_demo_runs_in_the_environment_that_conda_builds(tmp_path):
    assert shutil.which("conda"), "Put conda 24.7.1 or later on the PATH."
    demo = command(tmp_path, "--sdm", "conda", "--configfile", REPO / "config/demo.yaml")
    options = {"online": True, "env": {"CONDA_CHANNELS": "conda-forge", "CONDA_CHANNEL_PRIORITY": "strict"}}
    assert "Activating conda environment" in run(demo, **options)

    results = tmp_path / "results/demo"
    assert (results / "report.html").exists() and not (results / "UNFINISHED.txt").exists()
    assert tsv(results / "table5_replicated.tsv").drop(columns="r").max().min() > 0
    (numpy,) = tmp_path.glob(".snakemake/conda/*/conda-meta/numpy-[0-9]*.json")
    used = json.loads((results / "provenance.json").read_text())["versions"]
    assert used["numpy"] == json.loads(numpy.read_text())["version"]
    assert "Nothing to be done" in run(demo, **options)
