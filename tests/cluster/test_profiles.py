"""Both cluster profiles on a real Slurm. `make test-slurm` starts one and runs these."""

import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from tests.support.files import REPO
from tests.support.providers import jwt
from tests.support.workflow import run, save, snakemake

TARGETS = ("all", "simulation_tables")
DEMO = yaml.safe_load((REPO / "config/demo.yaml").read_text()) | {"replicates": 2}
# Ask often, and leave the cancelled job for the second run to finish.
HURRIED = ("--retries", "0", "--keep-going", "--seconds-between-status-checks", "1")
HURRIED_SLURM = ("--slurm-init-seconds-before-status-checks", "2")


def tables(folder):
    results = folder / "results"
    paths = [path for path in results.rglob("*.tsv") if "benchmarks" not in path.parts]
    return {path.relative_to(results): path.read_bytes() for path in paths}


def jobs(*options):
    """Each job's id, memory, and the text that names its rule."""
    listed = subprocess.check_output(["squeue", "--noheader", "--format=%i %m %j %k", *options], text=True)
    return [line.split(maxsplit=2) for line in listed.splitlines()]


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    snakemake(folder, DEMO, *TARGETS)
    return folder


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_cancelled_run_is_finished_and_gives_the_local_tables(profile, local, providers, tmp_path):
    providers.files["/panel.tsv"] = (local / "resources/demo/panel.tsv").read_bytes()
    config = save(tmp_path, DEMO | {"panel": f"{providers.url}/panel.tsv"})
    command = [
        "gwasrep", "run", config, *TARGETS, "--directory", tmp_path, "--profile", profile, *HURRIED,
        *(HURRIED_SLURM if profile == "slurm" else ()), "--set-resources", "overlap:mem_mb=1234",
    ]  # fmt: skip
    token, earlier, scripts = jwt(), jobs("--states=all"), {}
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(run, command, ok=False, env={"OPENGWAS_JWT": token})
        while not (tmp_path / "results/demo/logs/calibrate.log").exists():  # until that job is under way
            assert not first.done(), first.result()
            for job, _, _ in jobs():
                if job not in scripts:
                    scripts[job] = subprocess.run(
                        ["scontrol", "write", "batch_script", job, "-"], capture_output=True
                    ).stdout
            time.sleep(0.3)
        (victim,) = [job for job, _, name in jobs("--states=running") if "calibrate" in name]
        subprocess.run(["scancel", victim], check=True)
        first.result()
    assert (
        not (tmp_path / "results/demo/calibration.tsv").exists()
        and not (tmp_path / "results/demo/report.html").exists()
    )

    run(command)
    assert tables(tmp_path) == tables(local) and len(tables(local)) > 40
    assert (tmp_path / "results/demo/report.html").exists()
    submitted = [job for job in jobs("--states=all") if job not in earlier]
    assert sum("read_study" in name for _, _, name in submitted) == 5
    assert not any("fetch" in name for _, _, name in submitted) and len(providers.requests) == 1
    assert [memory for _, memory, name in submitted if "overlap" in name] == ["1234M"]
    assert sum(b"snakemake" in script for script in scripts.values()) > 5
    assert not any(token.encode() in script for script in scripts.values())


def test_a_slurm_that_is_already_there_is_left_alone():
    """From inside with-slurm, its own Slurm is such a one."""
    for env in ({}, {"SLURM_CONF": os.devnull}):
        assert "Not touching it" in run([REPO / "tests/cluster/with-slurm", "true"], ok=False, env=env)
    assert "is UP" in run(["scontrol", "ping"])
