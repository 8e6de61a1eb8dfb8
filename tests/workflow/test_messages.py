"""Refusals and warnings reach the terminal of someone who ran `snakemake`."""

import gzip

import numpy as np
import pytest

from tests.support.browser import opened
from tests.support.files import tsv, write
from tests.support.studies import frames, saved
from tests.support.workflow import snakemake, studies

GOOD = "SNP\tP\n" + "".join(f"rs{i}\t0.{i}\n" for i in range(1, 40))
BAD_STUDIES = {
    "columns: {p: P_men}": b"SNP\tP_men\tP_women\nrs1\t0.1\t0.2\n",
    "looks like −log10 p": b"SNP\tP\nrs1\t7.3\nrs2\t12\n",
    "positions do not fit the panel's": b"CHR\tBP\tP\n1\t777\t0.1\n",
    "truncated or corrupt": gzip.compress(GOOD.encode())[:-20],
    "error page, not data": b"<html>Forbidden</html>",
    "Git LFS pointer": b"version https://git-lfs.github.com/spec/v1\n",
    "the file is empty": b"",
    "header and no rows": b"SNP\tP\n",
    "limit of 1 MB": b"x" * 1_100_000,
    "limit of 10,000": b"x\t" * 11_000,
}


def test_every_refusal_of_a_file_and_no_output_that_looks_finished(tmp_path):
    for i, content in enumerate(BAD_STUDIES.values()):
        (tmp_path / f"bad{i}").write_bytes(content)
    given = studies(**{f"s{i}": f"bad{i}" for i in range(len(BAD_STUDIES))})
    panel = write(tmp_path / "panel", "SNP CHR BP\nrs1 1 100\nrs2 1 200").name
    output = snakemake(tmp_path, {"name": "x", "studies": given, "panel": panel}, "--keep-going", ok=False)
    for i, message in enumerate(BAD_STUDIES):
        assert any(f"gwasrep stopped. s{i}: bad{i}: " in line and message in line for line in output.splitlines()), (
            message
        )
    left = [*tmp_path.glob("results/x/*.*"), *tmp_path.glob("results/x/work/studies/*")]
    assert [path.name for path in left] == ["UNFINISHED.txt"]


@pytest.mark.parametrize(
    ("second", "message"),
    [("SNP\tP\nrs900\t0.1\n", "b: 1 usable of 1 rows, such as rs900"), (GOOD, "copies of the same file")],
    ids=["nothing shared", "a copy"],
)
def test_refusals_of_the_join(tmp_path, second, message):
    (tmp_path / "a").write_text(GOOD)
    (tmp_path / "b").write_text(second)
    assert message in snakemake(tmp_path, {"name": "x", "studies": studies(a="a", b="b")}, ok=False)
    assert [path.name for path in tmp_path.glob("results/x/*.*")] == ["UNFINISHED.txt"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"alhpa": 0.1}, "Unknown key 'alhpa'. Did you mean 'alpha'?"),
        ({"studies": studies(a="a", b="./a")}, "a and b are the same file"),
        ({"studies": studies(a="a")}, "two or more studies"),
        ({"r": [3]}, "Use values from 2 to 2"),
    ],
)
def test_a_mistake_in_the_config_gets_one_message_before_any_job(tmp_path, change, message):
    for name in "ab":
        (tmp_path / name).write_text(GOOD)
    output = snakemake(tmp_path, {"name": "x", "studies": studies(a="a", b="b")} | change, ok=False)
    assert output.count(message) == 1 and "Error in the config" in output
    assert not (tmp_path / "results").exists()


def test_a_config_as_notepad_saves_it(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(GOOD)
    text = "name: x\r\nstudies:\r\n  - {name: no, source: a}\r\n  - {name: 2010, source: b}\r\n"
    (tmp_path / "c.yaml").write_bytes(text.encode("utf-8-sig"))
    output = snakemake(tmp_path, None, "--dry-run", "--configfile", tmp_path / "c.yaml")
    assert "study=no" in output and "study=2010" in output


def test_warnings_about_studies_and_markup_that_stays_text(tmp_path):
    z = np.random.default_rng(0).normal(size=(3000, 4))
    z[:60] += 8
    a, b, c, d = frames(z)
    a.loc[0, "SNP"] = b.loc[0, "SNP"] = c.loc[0, "SNP"] = d.loc[0, "SNP"] = "=<i>id</i>"
    names = ["<img src=x onerror=alert(1)>", "flipped", "tophits", "unsigned"]
    gene, term = "@<b>gene</b>", r"+$\frac{$</td><script>alert(2)</script>"
    config = {
        "name": "x",
        "studies": saved(tmp_path, [a, b.assign(Z=-b.Z), c[c.P < 1e-4], d.drop(columns="Z")], names),
        "genes": write(tmp_path / "genes", f"symbol chrom start end\n{gene} 1 1 100").name,
        "pathways": write(tmp_path / "gmt", f"{term} ~ {gene} OTHER").name,
        "missing": "keep",
        "r": 2,
    }
    output = snakemake(tmp_path, config)
    warnings = [
        "tophits: only 0 of its",
        "tophits: it covers under half",
        "flipped: at strong signals its effects mostly oppose",
        "unsigned: its overlap with the other studies is NA, because it has no signed effects",
    ]
    results = tmp_path / "results/x"
    for said in (" ".join(output.split()), " ".join(tsv(results / "findings.tsv").message)):
        assert [warning for warning in warnings if warning not in said] == []
    assert tsv(results / "overlap.tsv").correlation.notna().tolist() == [True] + [False] * 5
    for path in [*results.glob("*.tsv"), *results.glob("*/*.r2.*")]:
        cells = path.read_text().replace("\n", "\t").split("\t")
        assert not [cell for cell in cells if cell.startswith(("=", "@", "+")) and cell.strip("+-?")], path
    with opened(results / "report.html") as page:
        text = page.text_content("body")
        assert [part for part in [names[0], gene, term, "=<i>id</i>", *warnings] if part not in text] == []
        assert page.locator("b, i, img[src=x]").count() == 0 and page.locator("script").count() == 1


@pytest.mark.slow
def test_no_discoveries_give_valid_empty_outputs(tmp_path):
    config = {
        "name": "x",
        "studies": saved(tmp_path, frames(np.random.default_rng(0).normal(size=(500, 2)))),
        "genes": write(tmp_path / "genes", "symbol chrom start end\nA 1 1 100").name,
        "pathways": write(tmp_path / "gmt", "T ~ A B").name,
    }
    assert "No discoveries" in snakemake(tmp_path, config)
    results = tmp_path / "results/x"
    assert (
        tsv(results / "table5_replicated.tsv").values.tolist()
        == tsv(results / "table5_loci.tsv").values.tolist()
        == [[2, 0, 0, 0]]
    )
    assert tsv(results / "table6_pathways.tsv").shape == (0, 5) and tsv(
        results / "enrichment/adafilter.r2.tsv"
    ).shape == (0, 8)
    assert (results / "genes/adafilter.r2.txt").read_text() == ""
    with opened(results / "report.html") as page:
        assert "No variant replicates" in page.inner_text("#headline")


@pytest.mark.slow
def test_no_genes_and_no_overlap_with_a_pathway(tmp_path):
    z = np.random.default_rng(0).normal(size=(500, 2))
    z[0] = 9
    config = {
        "name": "x",
        "studies": saved(tmp_path, frames(z)),
        "genes": "genes",
        "pathways": write(tmp_path / "gmt", "T ~ B").name,
    }
    write(tmp_path / "genes", "symbol chrom start end\nA 1 900000 900100")
    assert "No genes" in snakemake(tmp_path, config, "enrich")
    write(tmp_path / "genes", "symbol chrom start end\nA 1 1 100")
    assert "No overlap with a pathway" in snakemake(tmp_path, config)
    assert tsv(tmp_path / "results/x/table6_pathways.tsv").empty
