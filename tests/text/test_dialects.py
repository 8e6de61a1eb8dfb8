"""Any table, in any dialect and cut anywhere, reads back the same; damage is refused or counted."""

import gzip
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwasrep import InputError, map_genes, read_sumstats
from gwasrep.errors import DamagedFile
from gwasrep.text import archive, table
from tests.support.dialects import COMPRESSIONS, Dialect, bgzip, dialects
from tests.support.files import write
from tests.support.reading import two_sided

HEADER = ["SNP", "CHR", "BP", "note", "A1", "A2", "Z", "P"]


def rows_from(seed, count):
    rng = np.random.default_rng(seed)
    notes = ["x", "café, au; lait", "5' end", "NA"]
    return [
        [
            f"rs{i + 1}",
            rng.integers(1, 23),
            rng.integers(1, 2 * 10**8),
            rng.choice(notes),
            *rng.permutation(["A", "G"]),
            float(z),
            float(two_sided(z)),
        ]
        for i, z in enumerate(rng.normal(0, 3, count))
    ]


@contextmanager
def cut_into(size):
    with (
        patch.object(archive, "CHUNK", size),
        patch.object(table, "BATCH", 20 * size),
        patch.object(table, "HEAD_ROWS", 25),
    ):
        yield


@settings(max_examples=250)
@given(dialects, dialects, st.integers(0, 999), st.integers(1, 90), st.integers(1, 400), st.booleans())
def test_studies_and_panels_read_back_the_same(tmp_path_factory, dialect, panel_dialect, seed, count, size, with_panel):
    folder, rows = tmp_path_factory.mktemp("dialect"), rows_from(seed, count)
    (folder / "study.txt").write_bytes(dialect.encode(HEADER, rows))
    kept = rows[::2] if with_panel else rows
    (folder / "panel").write_bytes(panel_dialect.encode(HEADER[:3], [row[:3] for row in kept]))
    with cut_into(size):
        found = read_sumstats(folder / "study.txt", folder / "panel" if with_panel else None)
    labels = found[["rsid", "chrom", "pos", "effect_allele", "other_allele"]].values.tolist()
    assert labels == [[row[0], str(row[1]), row[2], row[4], row[5]] for row in kept]
    np.testing.assert_allclose(found[["z", "neglog10p"]], [[row[6], -np.log10(row[7])] for row in kept])
    assert found.attrs["rows"] == count
    is_code_page = "cp1252" in (dialect.encoding, panel_dialect.encoding)
    assert not [text for text in found.attrs["warnings"] if not (is_code_page and "Windows-1252" in text)]


@given(dialects)
def test_gene_tables_read_back_the_same(tmp_path_factory, dialect):
    path = tmp_path_factory.mktemp("genes") / "genes"
    path.write_bytes(
        dialect.encode(["symbol", "chrom", "start", "end"], [["GÉNE1", 1, 10_000, 20_000], ["B", "X", 5, 9]])
    )
    variants = read_sumstats(write(path.with_name("s"), "SNP CHR BP P\nrs1 1 15000 1\nrs2 23 7 1"))
    assert map_genes(variants, path).values.tolist() == [["rs1", "GÉNE1"], ["rs2", "B"]]


@settings(max_examples=400)
@given(
    dialects,
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), st.binary(max_size=4)), min_size=1, max_size=4),
    st.booleans(),
)
def test_damage_gives_an_input_error_or_a_counted_drop(tmp_path_factory, dialect, edits, with_panel):
    folder = tmp_path_factory.mktemp("damage")
    data = dialect.encode(HEADER, rows_from(0, 40))
    for place, removed, added in edits:
        at = int(place * len(data))
        data = data[:at] + added + data[at + removed :]
    (folder / "s").write_bytes(data)
    panel = write(folder / "panel", "\n".join(f"rs{i}" for i in range(1, 41))) if with_panel else None
    try:
        found = read_sumstats(folder / "s", panel)
    except InputError as error:
        assert str(folder / "s") in str(error)
    else:  # an edit can join or remove up to three lines, and no other row may vanish
        assert len(found) + sum(found.attrs["dropped"].values()) >= 40 - 3 * len(edits)
        assert (found.neglog10p >= 0).all()


@pytest.mark.parametrize("compression", [name for name in COMPRESSIONS if name != "plain"])
@pytest.mark.parametrize("share", [0.3, 0.99])
def test_truncated_archives(tmp_path, compression, share):
    data = Dialect(compression=compression).encode(HEADER, rows_from(0, 500))
    (tmp_path / "s").write_bytes(data[: int(len(data) * share)])
    with pytest.raises(DamagedFile, match="truncated or corrupt") as caught:
        read_sumstats(tmp_path / "s")
    assert caught.value.path == tmp_path / "s"


REFUSED = {
    "end-of-file block is missing": bgzip(b"SNP\tP\nrs1\t0.1\n")[:-28],
    "web page": b"\n<!DOCTYPE html>\n<html><body>Not found</body></html>",
    "Git LFS pointer": b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n",
    "the file is empty": b"",
    "is empty": gzip.compress(b"\n\n"),
    "header and no rows": b"SNP\tP\n",
    "not text": bytes(range(256)),
    "10,001 columns": b"SNP\tP" + b"\tx" * 9999 + b"\nrs1\t0.1\n",
    "second header has other columns": b"SNP\tZ\tP\nrs1\t1\t0.3\nSNP\tP\tZ\nrs2\t0.9\t0.1\n",
    "do not have the table's 3 columns": b"SNP\tZ\tP\nrs1\t0.3\nrs2\t0.3\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_name_the_file_and_the_cause(tmp_path, message):
    (tmp_path / "study.gz").write_bytes(REFUSED[message])
    with pytest.raises(InputError, match=f"study.gz: .*{message}"):
        read_sumstats(tmp_path / "study.gz")


@pytest.mark.parametrize("start", [b"", b"SNP\tP\nrs1\t0.1\n"])
def test_a_long_line_is_refused_without_reading_on(tmp_path, start):
    (tmp_path / "s").write_bytes(gzip.compress(start + b"x" * 1_000_001 + b"\n" + b"y\n" * 10**7, 1)[:-9])
    with pytest.raises(InputError, match="limit of 1 MB"):  # and not the truncation at the end
        read_sumstats(tmp_path / "s")


def test_a_last_column_without_a_name_shifts_nothing(tmp_path):
    (tmp_path / "s").write_text("SNP,P,Q,\nrs1,0.1,0.5,a note\nrs2,0.01,0.5,another\n")
    assert read_sumstats(tmp_path / "s")[["rsid", "neglog10p"]].values.tolist() == [["rs1", 1], ["rs2", 2]]


def test_a_code_page_is_assumed_aloud(tmp_path):
    (tmp_path / "s").write_bytes("SNP\tP\nZürich\t0.1\n".encode("cp1252"))
    found = read_sumstats(tmp_path / "s")
    assert found.rsid[0] == "Zürich" and "Windows-1252" in found.attrs["warnings"][0]


def test_a_path_that_is_no_file(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="cannot open"):
            read_sumstats(path)
