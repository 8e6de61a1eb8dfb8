"""`replicate_studies`, as it is used from a notebook."""

import gzip
import re
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

import gwasrep
from gwasrep import InputError
from gwasrep.simulate import calibration
from tests.support.files import tsv
from tests.support.studies import frames
from tests.support.trust import noise, polygenic, with_signal, write_ld_scores
from tests.support.workflow import run

QUICK = {"methods": "bonferroni"}


@pytest.fixture(autouse=True)
def short_calibration(monkeypatch):
    monkeypatch.setattr(calibration, "DRAWS", 4)


def pair(rho=0.0, m=4000):
    return dict(zip("ab", frames(with_signal(noise(rho, m), 30)), strict=True))


def test_frames_are_aligned_and_left_as_they_were_and_no_file_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    a, b = pair().values()
    turned = b.copy()
    turned.loc[::2, ["A1", "A2"]], turned.loc[::2, "Z"] = ["G", "A"], -b.Z[::2]
    turned = turned.sample(frac=1, random_state=0).set_index("SNP")
    before = turned.copy()
    result = gwasrep.replicate_studies({"a": a, 2010: turned}, direction="same")
    pd.testing.assert_frame_equal(turned, before)
    assert not list(tmp_path.iterdir())
    assert result.verdict.iloc[0, :5].tolist() == ["crossweight", 2, "holds", "loci", len(result.loci)]
    assert len(result.loci) >= 25 and set(result.loci.lead) <= set(a.SNP[:30])
    assert result.loci.directions.tolist() == result.loci.effect_allele.map({"A": "++", "G": "--"}).tolist()
    tested = result.tested.set_index("rsid")
    np.testing.assert_allclose(tested["z.2010"][b.SNP] * np.where(tested.effect_allele[b.SNP] == "A", 1, -1), b.Z)
    assert set(tested.index[tested.adjusted <= 0.01]) == set(result.discoveries.rsid)
    assert result.tested.columns.tolist() == result.discoveries.columns.drop("genes").tolist()
    assert result.pathways is None and result.qc.kept.tolist() == [4000, 4000]


def test_the_summary_is_short_and_the_report_is_one_file(tmp_path):
    a, b = pair().values()
    result = gwasrep.replicate_studies({"<b>a": a, "b": b.assign(Z=1.2 * b.Z).drop(columns="P")}, **QUICK)
    assert len(repr(result).splitlines()) <= 25 and "conditional" in repr(result)
    assert "conditional" in result._repr_html_() and "<b>a" not in result._repr_html_()
    result.save_report(tmp_path / "report.html")
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]
    assert "&lt;b&gt;a" in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="cannot write the report"):
        result.save_report(tmp_path / "absent/report.html")


@pytest.mark.slow
def test_it_needs_neither_snakemake_nor_matplotlib():
    program = """import sys, numpy as np, pandas as pd, gwasrep
z = np.random.default_rng(0).normal(size=(2, 500))
studies = {name: pd.DataFrame({"gene": [f"G{i}" for i in range(500)], "z": own}) for name, own in zip("ab", z)}
result = gwasrep.replicate_studies(studies, features="genes")
repr(result)
print(result.verdict.method[0], result.loci, {"snakemake", "matplotlib"} & set(sys.modules))"""
    assert run([sys.executable, "-c", program]) == "adafilter_overlap None set()\n"


def test_a_download_is_made_once_and_is_all_that_stays(tmp_path, monkeypatch, providers):
    monkeypatch.chdir(tmp_path)
    a, b = pair().values()
    providers.files["/b.gz"] = gzip.compress(b.to_csv(index=False).encode())
    studies = {"a": a, "b": {"source": f"{providers.url}/b.gz", "columns": {"p": "P"}}}
    first = gwasrep.replicate_studies(studies, r=np.int64(2), **QUICK)
    asked = providers.connections
    pd.testing.assert_frame_equal(gwasrep.replicate_studies(studies, r=range(2, 3), **QUICK).loci, first.loci)
    assert providers.connections == asked
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {tmp_path / "resources/downloads"}


@pytest.mark.parametrize(("direction", "grade"), [("same", "unsafe"), ("any", "conditional")])
def test_a_mislabelled_allele_never_holds(recwarn, direction, grade):
    a, b = pair().values()
    result = gwasrep.replicate_studies({"a": a, "b": b.assign(Z=-b.Z)}, direction=direction, **QUICK)
    assert result.verdict.grade[0] == grade and "mislabelled" in result.verdict.reasons[0]
    assert any("This list is unsafe" in str(warning.message) for warning in recwarn) == (grade == "unsafe")


def test_hits_alone_are_unsafe_and_said_once():
    a, b = frames(noise(0.5, 50_000))
    with pytest.warns(UserWarning, match="unsafe"):
        result = gwasrep.replicate_studies({"a": a[a.P < 0.01], "b": b}, **QUICK)
    (message,) = result.findings.query("kind == 'only_hits'").message
    assert result.verdict.grade[0] == "unsafe" and "Almost none of the tested" not in message


@pytest.mark.parametrize(
    ("studies", "keywords", "message"),
    [
        (lambda a, b: [a, b], {}, "must be a mapping"),
        (lambda a, b: {"a": a}, {}, "two or more studies"),
        (lambda a, b: {"a": a, "b": a.copy()}, {}, "a and b are copies"),
        (lambda a, b: {"a": a, "b": b.to_numpy().dtype}, {}, "b: source holds a"),
        (lambda a, b: {"a": a, "b": "absent.gz"}, {}, "there is no file at"),
        (lambda a, b: {"a": a, "b": b[["SNP", "CHR"]]}, {}, "^b: "),
        (lambda a, b: {"a": a, "b": {"source": b, "checksum": "md5:" + "0" * 32}}, {}, "is a DataFrame"),
        (lambda a, b: {"a": a, "b": {"source": b, "contains": "c"}}, {}, "names 'c', which is not a study"),
        (lambda a, b: {"a": a, "b": {"source": b, "contains": "b"}}, {}, "names b itself"),
        (
            lambda a, b: {"a": {"source": a, "contains": "b"}, "b": {"source": b, "contains": "a"}},
            {},
            "cannot be a part",
        ),
        (lambda a, b: {"a": a, "b": b}, {"alhpa": 0.1}, "Did you mean 'alpha'"),
        (lambda a, b: {"a": a, "b": b}, {"r": 3}, "from 2 to 2"),
        (lambda a, b: {"a": a, "b": b}, {"genes": pd.DataFrame()}, "genes holds a DataFrame"),
        (lambda a, b: {"a": a, "b": b}, {"seed": 1}, "only in a config file"),
        (lambda a, b: {"a": a, "b": b}, {"species": "other", "panel": "reference:hapmap3"}, "a reference for humans"),
    ],
)
def test_refusals(studies, keywords, message):
    with pytest.raises(InputError, match=message):
        gwasrep.replicate_studies(studies(*pair(m=200).values()), **keywords)


def faulty(kind, folder):
    """Studies and keywords that get a finding of this kind."""
    (a, b), keywords = pair(0.4, 10_000).values(), dict(QUICK)
    rows = np.arange(len(a))
    if kind == "high_lambda":
        b = b.assign(Z=1.1 * b.Z).drop(columns="P")
    elif kind == "high_intercept":
        z, scores = polygenic(0.3, blocks=4000)
        a, b = frames(z * [1, 1.3])
        keywords["ld_scores"] = write_ld_scores(folder / "ld", scores)
    elif kind == "overlap_from_small_z":
        write_ld_scores(folder / "ld", 1.0 + rows % 50)
    elif kind == "varying_n":
        b["N"] = np.where(rows % 50, 1e5, 1e4)
    elif kind == "rare_variants":
        a["EAF"] = b["EAF"] = np.where(rows % 10, 0.3, 0.002)
    elif kind == "undeclared_part":
        a["N"], b["N"] = 100_000, 16_000
    elif kind == "no_windows":
        keywords = {"locus_distance": 0}
    elif kind == "no_effect_allele":
        a, b = (study.drop(columns=["A1", "A2"]) for study in (a, b))
    elif kind == "mislabelled_effect_allele":
        b["Z"] *= -1
    elif kind == "several_tests_per_variant":
        b = pd.concat([b.assign(gene_id="G1"), a[:6000].assign(gene_id="G2")])
    elif kind == "over_level":
        keywords = {"methods": "adafilter"}
    return {"a": {"source": a}, "b": {"source": b}}, keywords


@pytest.mark.filterwarnings("ignore:This list is unsafe")
@pytest.mark.parametrize(
    "kind",
    [
        "high_lambda", "high_intercept", "overlap_from_small_z", "varying_n", "rare_variants", "undeclared_part",
        "no_windows", "no_effect_allele", "mislabelled_effect_allele", "several_tests_per_variant", "over_level",
    ],
)  # fmt: skip
def test_the_line_that_a_finding_advises_removes_it(tmp_path, kind):
    studies, keywords = faulty(kind, tmp_path)
    finding = gwasrep.replicate_studies(studies, **keywords).findings.set_index("kind").loc[kind]
    ((key, value),) = yaml.safe_load(re.search(r"`(\w+: [^`]+)`", finding.remedy)[1]).items()
    if key in ("inflation", "contains", "columns", "where"):
        studies[finding.studies.split(";")[0]][key] = value
    else:
        keywords[key] = tmp_path / "ld" if value == "reference:ld-eur" else value
    assert kind not in set(gwasrep.replicate_studies(studies, **keywords).findings.kind)


@pytest.mark.parametrize(("direction", "loci"), [("any", 13), ("same", 14)])
def test_the_real_height_pair(data, direction, loci):
    studies = {name: tsv(path) for name, path in zip("ab", sorted(data.glob("gwas/height-chr22/*")), strict=True)}
    scores = data / "annotation/eur_w_ld_chr/22.l2.ldscore.gz"
    result = gwasrep.replicate_studies(studies, direction=direction, ld_scores=scores)
    (verdict,) = result.verdict.itertuples(index=False, name=None)
    assert verdict[:5] == ("crossweight", 2, "conditional", "loci", pytest.approx(loci, abs=1))
    assert 0 < verdict[5] == result.loci.robust.sum() < len(result.loci)
