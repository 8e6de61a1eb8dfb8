"""A job leaves whole outputs or none, and its receipt says when it must run again."""

import json
import os
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gwasrep.errors import DamagedFile
from gwasrep.findings import Kind
from gwasrep.pipeline import job, logs, reruns
from gwasrep.pipeline.receipts import Receipt, require_same_inputs
from gwasrep.pipeline.reruns import Mode, PlannedJob
from tests.support.overwriting import overwrite

pytestmark = pytest.mark.usefixtures("workflow_folder")

RESULTS = Path("results/x")
TABLE, MARK, LOG = RESULTS / "table.tsv", RESULTS / "UNFINISHED.txt", Path("job.log")
RECEIPT = RESULTS / "work/receipts/read.json"
READ = PlannedJob("read_study", {"alpha": 0.1}, {"source": ["study"], "panel": []}, [str(TABLE)], RECEIPT)
REPORT = PlannedJob(
    "report", {}, {"receipts": [str(RECEIPT)]}, [f"{RESULTS}/summary.txt"], RECEIPT.with_name("report.json")
)
REAL = Mode(runs_jobs=True)


@pytest.fixture
def run(workflow_folder, monkeypatch):
    """As Snakemake runs a job, whose one output is `table`."""
    Path("study").write_text("rs1")

    def run(main, planned=READ):
        inputs = planned.inputs | {"trigger": planned.trigger(REAL)}
        outputs = {"table": planned.outputs[0], "receipt": str(planned.receipt)}
        planned.receipt.parent.mkdir(parents=True, exist_ok=True)
        for path in outputs.values():
            Path(path).unlink(missing_ok=True)
        given = SimpleNamespace(input=inputs, output=outputs, params=planned.params, log=[str(LOG)])
        monkeypatch.setitem(globals(), "snakemake", given)
        monkeypatch.setitem(globals(), "__file__", f"{planned.script}.py")
        monkeypatch.setattr(job.gc, "freeze", int)
        job.run(main)

    return run


def write(*, table: Path):
    table.write_text(f"This is {table}")


def is_current(planned=READ, **mode):
    return Path(planned.trigger(Mode(**mode))).stat().st_mtime < 1e9


def files():
    return sorted(str(path.relative_to(RESULTS)) for path in RESULTS.rglob("*") if path.is_file())


def failure(run, main, planned=READ):
    with pytest.raises(SystemExit):
        run(main, planned)
    assert not planned.receipt.exists() and not Path(planned.outputs[0]).exists()
    assert MARK.exists() and not list(RESULTS.glob(".*"))
    return logs.error_in(LOG)


def test_a_job_gets_its_arguments_by_name_and_leaves_a_receipt(run):
    def main(*, source: Path, panel: Path | None, alpha: float, table: Path):
        table.write_text("half")
        assert not TABLE.exists() and (table.parent, table.suffix) == (RESULTS, ".tsv")
        return [Kind("seen", "note")(f"{source.read_text()} {panel} {alpha}")]

    run(main)
    assert list(map(str, Receipt.load(RECEIPT).findings)) == ["rs1 None 0.1"]
    assert TABLE.read_text() == "half" and is_current() and logs.error_in(LOG) == ""
    assert not is_current(replace(READ, params={"alpha": 0.2}))
    assert not is_current(replace(READ, script="replicate"))
    assert not is_current(replace(READ, inputs=READ.inputs | {"panel": ["study"]}))
    for damaged in ("{", "[]", ""):
        RECEIPT.write_text(damaged)
        assert not is_current()


def test_a_folder_is_unfinished_until_its_last_job_which_also_clears_what_killed_jobs_left(run):
    run(write)
    assert MARK.exists()
    (RESULTS / ".partial-0123abcd-table.tsv").touch()
    run(write, REPORT)
    assert files() == ["summary.txt", "table.tsv", "work/receipts/read.json", "work/receipts/report.json"]
    assert (RESULTS / "summary.txt").read_text() == "This is results/x/summary.txt" and is_current(REPORT)

    other = replace(READ, params={"alpha": 0.2})
    assert not is_current(other) and not MARK.exists()
    assert not is_current(other, runs_jobs=True) and MARK.exists()
    assert is_current() and not is_current(REPORT)  # if that run is given up, a job is left to remove the mark


def test_a_changed_output_is_kept_once_and_made_again_but_a_dry_run_moves_nothing(run):
    run(write)
    os.utime(TABLE)
    assert is_current()
    for text in ("cut", "edited"):
        overwrite(TABLE, text.encode())
        before = files()
        assert not is_current() and files() == before
        assert not is_current(runs_jobs=True)
        run(write)
        assert is_current()
    kept = {path.name: path.read_text() for path in (RESULTS / "earlier").iterdir()}
    assert kept == {"table.tsv": "cut", "table.2.tsv": "edited"}


def test_a_receipt_without_output_hashes_opens_and_keeps_nothing(run):
    run(write)
    stored = json.loads(RECEIPT.read_text())
    RECEIPT.write_text(json.dumps({"settings": "0" * 16, "inputs": stored["inputs"], "warnings": ["As text."]}))
    assert list(map(str, Receipt.load(RECEIPT).findings)) == ["As text."]
    assert not is_current(runs_jobs=True) and not (RESULTS / "earlier").exists()


def test_only_a_change_of_code_can_be_overlooked(run, monkeypatch):
    run(write)
    before = RECEIPT.read_bytes()
    monkeypatch.setattr(reruns, "fingerprint", lambda script: "second")
    assert is_current(overlooks_code=True) and not is_current()
    assert is_current(accepts_code=True) and is_current() and RECEIPT.read_bytes() == before
    monkeypatch.setattr(reruns, "fingerprint", lambda script: "third")
    assert not is_current()
    assert not is_current(replace(READ, params={"alpha": 0.2}), overlooks_code=True, accepts_code=True)
    overwrite(Path("study"), b"rs2")
    assert not is_current(overlooks_code=True, accepts_code=True)


def test_a_job_on_a_cluster_leaves_the_triggers_of_its_run_as_they_are(run):
    """If it wrote one again, another job could see the new date, and remake a file that a third is reading."""
    run(write)
    trigger = Path(READ.trigger(REAL))
    before = trigger.read_text(), trigger.stat().st_ctime_ns
    assert Path(READ.trigger(Mode(in_a_job=True))) == trigger
    assert (trigger.read_text(), trigger.stat().st_ctime_ns) == before


def test_a_file_that_changes_while_it_is_read_fails_the_job(run):
    def main(*, source: Path, table: Path):
        table.touch()
        overwrite(source, b"rs2")

    assert "study changed while it was being read" in failure(run, main)


def test_a_file_that_is_replaced_after_it_was_read_fails_the_last_job(run):
    run(write)
    overwrite(Path("study"), b"rs2")
    assert "study changed during this run" in failure(run, write, REPORT)


def test_an_input_that_has_moved_is_followed(run):
    run(write)
    Path("study").rename("moved")
    Path("study").write_text("another")
    assert is_current(replace(READ, inputs=READ.inputs | {"source": ["moved"]}), runs_jobs=True)
    require_same_inputs([RECEIPT])
    assert Receipt.load(RECEIPT).inputs["source"][0].path == "moved"


def blamed_on_the_file():
    try:
        pa.allocate_buffer(2**60)
    except pa.ArrowException:
        raise DamagedFile("The file is corrupt.", Path("study")) from None


needs_dev_full = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")


def parquet_on_a_full_disk():
    with Path("/dev/full").open("wb", buffering=0) as file:
        pq.write_table(pa.table({"a": [1]}), file)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        pytest.param(lambda: Path("/dev/full").write_text("rs1"), "The disk is full", marks=needs_dev_full),
        pytest.param(parquet_on_a_full_disk, "The disk is full", marks=needs_dev_full),
        (lambda: np.empty(2**57), "The job ran out of memory"),
        (blamed_on_the_file, "The job ran out of memory"),
    ],
)
def test_a_lack_of_space_or_memory_is_named_in_one_line(run, fault, message):
    def main(*, table: Path):
        table.write_text("half")
        fault()

    said = failure(run, main)
    assert said.startswith(message) and "\n" not in said


def test_a_bug_keeps_its_traceback(run):
    assert "ZeroDivisionError" in failure(run, lambda: 1 / 0)


def test_a_trigger_is_newer_even_than_results_from_a_clock_that_is_ahead(run):
    run(write)
    os.utime(RECEIPT, (4e9, 4e9))
    assert Path(replace(READ, params={}).trigger(Mode())).stat().st_mtime > 4e9
