"""overlap.tsv and inflation.tsv: LD scores, given values and the fallback."""

import gzip
import tarfile

import numpy as np
import pyarrow as pa
import pytest
from scipy import stats

from gwasrep import InputError
from gwasrep.analysis.ld_scores import match_ld_scores, read_ld_scores
from gwasrep.config.settings import GivenOverlap
from tests.support.trust import Analysis, noise, polygenic, write_ld_scores

SCORES = """CHR SNP BP L2
2 rs1 50 1.5
1 rs2 900 2.5
1 rs3 80 3.5
6 rs4 30000000 4.5
6 rs5 40000000 5.5
""".replace(" ", "\t")


def matched(*paths):
    found = match_ld_scores(
        read_ld_scores(paths), pa.chunked_array([["rs1", "rs2", None], ["rs3", "rs4", "rs5", "rs9"]])
    )
    return found.rows.tolist(), found.scores.tolist()


@pytest.mark.parametrize(
    "text",
    [
        SCORES,
        SCORES.replace("\t", " ").replace("rs", "RS").replace("\n", "\r\n"),
        SCORES.replace("\t", ";").replace(".", ","),
        SCORES.replace("L2", "baseL2").replace("\n6", "\nchr6"),
        SCORES + "3\trs9\t5\tNA\n3\t.\t6\t7.5\n1\trs2\t900\t9.5\n",
    ],
    ids=["plain", "spaces", "decimal commas", "partitioned", "missing and repeated"],
)
def test_scores_are_matched_by_rsid_in_genome_order_without_the_mhc(tmp_path, text):
    (tmp_path / "scores").write_bytes(text.encode())
    assert matched(tmp_path / "scores") == ([3, 1, 0, 5], [3.5, 2.5, 1.5, 5.5])


def test_ldscs_folder_is_read_whole_or_as_its_archive(tmp_path):
    header, *rows = SCORES.splitlines(keepends=True)
    files = {
        "1.l2.ldscore.gz": gzip.compress("".join([header, *rows[:2]]).encode()),
        "1.l2.M_5_50": b"456\n",
        "2.l2.ldscore.gz": gzip.compress("".join([header, *rows[2:]]).encode()),
        "w_hm3.snplist": b"SNP\tA1\tA2\nrs1\tA\tG\n",
        "README": b"European LD scores.\n",
    }
    with tarfile.open(tmp_path / "scores.tar.bz2", "w:bz2") as archive:
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
            archive.add(tmp_path / name, f"eur_w_ld_chr/{name}")
    wanted = [3, 1, 0, 5], [3.5, 2.5, 1.5, 5.5]
    assert matched(*(tmp_path / name for name in files)) == matched(tmp_path / "scores.tar.bz2") == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SCORES.replace("L2", "MAF"), "lacks L2"),
        (SCORES.replace("2.5", "high"), "the LD score of rs2 is 'high'"),
        (SCORES.replace("\t2.5", ""), "do not have the table's 4 columns"),
        ("CHR\tSNP\tBP\tL2\n", "no rows"),
    ],
    ids=["no scores", "a word", "a short row", "no rows"],
)
def test_bad_ld_scores_are_refused_by_name(tmp_path, text, message):
    (tmp_path / "scores").write_text(text)
    with pytest.raises(InputError, match=f"scores.*{message}"):
        read_ld_scores([tmp_path / "scores"])


def test_each_pair_takes_the_best_estimator_that_it_has(tmp_path, caplog):
    z, scores = polygenic(0.3, blocks=5000)
    z = np.column_stack([z, noise(0, len(z))])
    z[1500:, 2] = np.nan  # c has too few variants for the regression
    given = [GivenOverlap(("d", "a"), 0.02, 0.01)]
    run = Analysis.of(tmp_path, z, unsigned="d", given=given, ld_scores=[write_ld_scores(tmp_path / "ld", scores)])
    run.measure()
    table = run.table("overlap")
    assert table.columns.tolist() == ["study_a", "study_b", "correlation", "se", "estimator"]
    assert table.estimator[:4].tolist() == ["ld_scores", "small_z", "given", "small_z"]
    assert table.correlation[0] == pytest.approx(0.3, abs=3 * table.se[0]) and table.se[0] < 0.03
    assert table.loc[2, ["correlation", "se"]].tolist() == [0.02, 0.01] and table.correlation[4:].isna().all()
    inflation = run.table("inflation")
    assert inflation.columns.tolist() == ["study", "lambda_gc", "intercept", "intercept_se"]
    np.testing.assert_allclose(inflation.lambda_gc, np.nanmedian(z**2, axis=0) / stats.chi2.median(1), atol=1e-4)
    np.testing.assert_allclose(inflation.intercept, [1, 1, np.nan, 1], atol=0.1)
    assert "no intercept for c" in caplog.text and "could not measure the overlap of a–c and b–c" in caplog.text
    assert "d: its overlap with the other studies is NA" in caplog.text


def test_scores_that_match_too_few_variants_fall_back_and_say_so(tmp_path, caplog):
    run = Analysis.of(tmp_path, noise(0.3, 5000), ld_scores=[write_ld_scores(tmp_path / "ld", np.arange(1.0, 51))])
    (pair,) = run.measure().pairs
    assert pair.estimator == "small_z" and pair.correlation == pytest.approx(0.3, abs=0.06)
    assert "`ld_scores` was not used: 50 of the 5,000 tested variants" in caplog.text
    assert run.table("inflation").intercept.isna().all()


@pytest.mark.parametrize(("m", "warned"), [(130, True), (2000, False)])
def test_a_standard_error_over_a_tenth_is_warned_of(tmp_path, caplog, m, warned):
    Analysis.of(tmp_path, noise(0, m)).measure()
    assert ("a and b has a standard error over 0.1" in caplog.text) == warned


def test_a_study_named_na_is_in_every_table(tmp_path):
    run = Analysis.of(tmp_path, noise(0, 1000, n=3), names=["NA", "null", "c"])
    assert run.measure().studies == ["NA", "null", "c"]
    run.replicate()
    for name, wanted in (
        ("overlap", {"NA", "null"}),
        ("inflation", {"NA", "null", "c"}),
        ("leave_one_out", {"NA", "null", "c"}),
    ):
        assert {line.split("\t")[0] for line in (tmp_path / f"{name}.tsv").read_text().splitlines()[1:]} == wanted
