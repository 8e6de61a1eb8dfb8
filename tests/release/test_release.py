"""What a user stored with each earlier release, and a program written against it, under today's code."""

import json
import sys
import tarfile
from types import SimpleNamespace

import pandas as pd
import pytest

from gwasrep.cli import main
from tests.release.store import INPUTS, archive_of, program_of, through
from tests.support.files import tsv
from tests.support.providers import Providers
from tests.support.workflow import gwasrep, run, snakemake

SIMULATED = ["error_rate", "recall", "error_rate_se", "recall_se", "replicates", "exceeds_alpha"]  # in calibration.tsv
DOWNLOADS = {"06c708b": 4, "b1bf526": 1}
WHOLE_RUNS = {"06c708b": ["stored"], "b1bf526": ["given", "expression"]}
# These are run with --forceall. The others have only their old receipts, or none, to go by.
FORCED = ("stored.yaml", "configs/measured.yaml")
# LD score regression may take z from p or from the joined table, which holds it in single precision. That can move
# the last of an estimate's four decimals, and with it what is computed from the estimate.
FROM_LD_SCORES = {
    "results/measured/overlap.tsv": {"rtol": 0, "atol": 1.5e-4},
    "results/measured/inflation.tsv": {"rtol": 0, "atol": 1.5e-4},
    "results/measured/false_discoveries.tsv": {"rtol": 0.01, "atol": 0},
    "results/measured/discoveries/adafilter_overlap.r2.tsv": {"rtol": 0.01, "atol": 0},
}
RERUN = ["06c708b", pytest.param("b1bf526", marks=pytest.mark.slow)]


def unpack(release, folder):
    with tarfile.open(archive_of(release)) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module", params=RERUN)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def old(release, tmp_path_factory):
    return unpack(release, tmp_path_factory.mktemp("old"))


@pytest.fixture(scope="module")
def new(release, tmp_path_factory):
    """The stored folder after today's code has made every result again, without a token."""
    folder = unpack(release, tmp_path_factory.mktemp("new"))
    with Providers() as proxy:
        for config, targets in INPUTS[release].RUNS.items():
            arguments = [*targets, *["--forceall"] * (config in FORCED), "--configfile", folder / config]
            snakemake(folder, None, *arguments, env=through(proxy))
        return SimpleNamespace(folder=folder, requests=proxy.connections)


def stored_results(old):
    paths = [path.relative_to(old) for path in (old / "results").rglob("*") if path.is_file()]
    return [path for path in paths if "work" not in path.parts]


def assert_holds(new, old, where):
    """`new` has all that `old` has. Mappings may have gained keys, at their end."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for key in old:
            assert_holds(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for i, (one, other) in enumerate(zip(new, old, strict=True)):
            assert_holds(one, other, f"{where}[{i}]")
    else:
        assert new == (pytest.approx(old, rel=1e-9, abs=0) if isinstance(old, float) else old), where


def test_nothing_is_fetched_again(release, old, new):
    downloads = [path.relative_to(old) for path in (old / "resources/downloads").glob("[0-9a-f]*-*")]
    assert len(downloads) == DOWNLOADS[release] and new.requests == 0
    assert all((new.folder / path).read_bytes() == (old / path).read_bytes() for path in downloads)


def test_the_same_files_come_out(release, old, new):
    assert len(stored_results(old)) > 80
    assert [path for path in stored_results(old) if not (new.folder / path).exists()] == []
    for name in WHOLE_RUNS[release]:
        assert (new.folder / f"results/{name}/report.html").stat().st_size > 10_000
    # The archive's logs are empty, so this shows that the results were made again.
    assert all(log.stat().st_size for log in new.folder.glob("results/*/logs/read_study.*.log"))
    assert not list(new.folder.glob("results/*/earlier"))


def test_tables_keep_their_columns_and_values(old, new):
    assert max(tsv(path).min().min() for path in old.glob("results/*/table5_replicated.tsv")) > 0
    for path in stored_results(old):
        if path.suffix == ".tsv" and "benchmarks" not in path.parts:
            before, after = tsv(old / path), tsv(new.folder / path)
            assert after.columns[: before.shape[1]].tolist() == before.columns.tolist(), path
            pinned = before.columns.drop(SIMULATED) if path.name == "calibration.tsv" else before.columns
            tolerance = FROM_LD_SCORES.get(str(path), {"rtol": 1e-8, "atol": 0})
            pd.testing.assert_frame_equal(after[pinned], before[pinned], **tolerance, obj=str(path))
        elif path.parent.name == "genes":
            assert (new.folder / path).read_text() == (old / path).read_text(), path


def test_provenance_keeps_its_keys_and_values(release, old, new):
    for name in WHOLE_RUNS[release]:
        before, after = (json.loads((f / f"results/{name}/provenance.json").read_text()) for f in (old, new.folder))
        assert before.pop("versions").keys() <= after["versions"].keys()
        if "notes" in before:  # sentences for a reader, of which there may now be more
            assert len(after["notes"]) >= len(before.pop("notes"))
        assert_holds(after, before, name)


@pytest.mark.parametrize("commit", INPUTS)
def test_a_program_written_against_the_release(commit, tmp_path):
    before = json.loads((unpack(commit, tmp_path) / "program.json").read_text())
    after = json.loads(run([sys.executable, program_of(commit)], cwd=tmp_path))
    assert_holds(after, before, "program")
    for columns, earlier in zip(after["read_sumstats"], before["read_sumstats"], strict=True):
        assert list(columns)[: len(earlier)] == list(earlier)


def test_the_commands_flags_and_targets(tmp_path):
    folder = unpack("06c708b", tmp_path)
    assert gwasrep(folder, "--version").startswith("gwasrep 0.")
    for flag, name in (("-o", "a.yaml"), ("--output", "b.yaml")):
        gwasrep(folder, "init", "other.tsv", "third.tsv", flag, name)
    with Providers() as proxy:
        for arguments, rule in (
            (["run", "a.yaml", "-d", "one", "-c", "1", "--config", "alpha=0.2"], "replicate"),
            (["run", "paper", "paper", "download", "simulations", "check_simulations"], "versus_paper"),
            (["demo", "--directory", "two", "--cores", "1", "--profile", "cluster-generic"], "demo_data"),
        ):
            assert f"rule {rule}:" in gwasrep(folder, *arguments, "--dry-run", env=through(proxy))
        assert proxy.connections == 0


def test_the_flag_that_b1bf526_added(tmp_path):
    data = unpack("b1bf526", tmp_path) / "data"
    files = [str(data / "parts.chr*.tsv"), str(data / "lifted.chr*.tsv")]
    assert main(["init", *files, "--references", "--output", str(tmp_path / "c.yaml")]) == 0
    assert "\nld_scores: reference:ld-eur" in (tmp_path / "c.yaml").read_text()
