"""A job's receipt matches only the bytes and settings that it was run on."""

import hashlib
import logging
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gwasrep.pipeline import job, stamps
from gwasrep.pipeline.earlier import move_to_earlier
from gwasrep.pipeline.receipts import Receipt, is_current, trigger
from gwasrep.pipeline.stamps import Stamp


@pytest.fixture(autouse=True)
def workflow_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(".snakemake").mkdir()
    log = logging.getLogger("gwasrep")
    for attribute in ("handlers", "propagate", "level"):  # a job sets them for the rest of its process
        monkeypatch.setattr(log, attribute, getattr(log, attribute))


def overwrite(path, content):
    """As `cp -p` does: the same inode, and here the same date too."""
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns:  # the file system's clock moves in ticks
        path.write_bytes(content)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@given(st.integers(0, 299_999))
def test_any_one_changed_byte_is_noticed_under_the_same_size_and_date(place):
    path, content = Path("study"), bytearray(300_000)
    path.write_bytes(content)
    stamp = Stamp.of(path, afresh=True)
    content[place] = 1
    overwrite(path, content)
    assert not stamp.matches(path)
    assert Stamp.of(path).sha256 == hashlib.sha256(content).hexdigest()


def test_an_untouched_file_is_not_hashed_again_and_a_copy_only_once(monkeypatch):
    for name in ("study", "copy"):
        Path(name).write_text("rs1")
    stamp, hashed, digest = Stamp.of("study"), [], hashlib.file_digest
    monkeypatch.setattr(stamps.hashlib, "file_digest", lambda file, how: hashed.append(file.name) or digest(file, how))
    assert all(stamp.matches(name) for name in ("study", "copy", "study", "copy"))
    assert hashed == ["copy"] and not stamp.matches("absent")


def run(main, monkeypatch, **params):
    files = {"input": {"source": "study", "panel": [], "trigger": "t"}, "output": {"receipt": "receipt.json"}}
    monkeypatch.setitem(globals(), "snakemake", SimpleNamespace(**files, params=params, log=["job.log"]))
    monkeypatch.setitem(globals(), "__file__", "read_study.py")
    job.run(main)


def test_a_job_gets_its_arguments_by_name_and_leaves_a_receipt(monkeypatch):
    def main(*, source: Path, panel: Path | None, alpha: float):
        logging.getLogger("gwasrep.anywhere").warning("%s %s %s", source.read_text(), panel, alpha)

    Path("study").write_text("rs1")
    run(main, monkeypatch, alpha=0.1)
    assert list(map(str, Receipt.load("receipt.json").findings)) == ["rs1 None 0.1"]
    inputs = {"source": ["study"], "panel": []}
    assert is_current("receipt.json", "read_study", {"alpha": 0.1}, inputs)
    assert not is_current("receipt.json", "read_study", {"alpha": 0.2}, inputs)
    assert not is_current("receipt.json", "replicate", {"alpha": 0.1}, inputs)
    assert not is_current("receipt.json", "read_study", {"alpha": 0.1}, inputs | {"panel": ["study"]})
    Path("receipt.json").write_text("{")
    assert not is_current("receipt.json", "read_study", {"alpha": 0.1}, inputs)


def test_a_file_that_changes_while_it_is_read_fails_the_job(monkeypatch):
    def main(*, source: Path):
        overwrite(source, b"rs2")

    Path("study").write_text("rs1")
    with pytest.raises(SystemExit):
        run(main, monkeypatch)
    assert "study changed while it was being read" in Path("job.log").read_text()
    assert not Path("receipt.json").exists()


def test_a_trigger_is_newer_even_than_results_from_a_clock_that_is_ahead():
    receipt = Path("receipt.json")
    receipt.touch()
    os.utime(receipt, (4e9, 4e9))
    assert Path(trigger("receipt.json", current=False)).stat().st_mtime > 4e9
    assert Path(trigger("receipt.json", current=True)).stat().st_mtime < 1e9


def test_only_our_own_leftovers_move_and_nothing_is_overwritten():
    results = Path("results")
    ours = ["discoveries/simes.r2.tsv", "genes/simes.r10.txt", "cfdr/v_values.tsv", "table6_pathways.tsv"]
    stay = ["discoveries/adafilter.r2.tsv", "discoveries/simes.r2.mine.tsv", "discoveries/mine.r2.tsv", "notes.txt"]
    for text in ("first", "second"):
        for name in ours + stay:
            (results / name).parent.mkdir(parents=True, exist_ok=True)
            (results / name).write_text(text)
        assert len(move_to_earlier(results, [results / stay[0]])) == len(ours)
    left = {str(path.relative_to(results)): path.read_text() for path in results.rglob("*.*")}
    earlier = {f"earlier/{name}": "first" for name in ours} | {f"earlier/{n[:-4]}.2{n[-4:]}": "second" for n in ours}
    assert left == earlier | dict.fromkeys(stay, "second")
    assert not (results / "cfdr").exists()
