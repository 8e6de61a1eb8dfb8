"""A stamp matches only its file's bytes, and only our own leftovers go to earlier/."""

import hashlib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gwasrep.pipeline.earlier import move_to_earlier
from gwasrep.pipeline.stamps import Stamp
from tests.support.overwriting import overwrite

pytestmark = pytest.mark.usefixtures("workflow_folder")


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
    monkeypatch.setattr(hashlib, "file_digest", lambda file, how: hashed.append(file.name) or digest(file, how))
    assert all(stamp.matches(name) for name in ("study", "copy", "study", "copy"))
    assert hashed == ["copy"] and not stamp.matches("absent")


def test_only_our_own_leftovers_move_and_nothing_is_overwritten():
    results = Path("results")
    ours = ["discoveries/simes.r2.tsv", "genes/simes.r10.txt", "cfdr/v_values.tsv", "table6_pathways.tsv"]
    ours += ["enrichment_by_locus.tsv", "logs/cfdr.log", "benchmarks/read_study.UKB.tsv"]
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
