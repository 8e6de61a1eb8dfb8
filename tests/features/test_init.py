"""What `gwasrep init` makes of the files that it is shown."""

import re

import pytest
import yaml

from gwasrep.cli import main, survey
from tests.support.files import REPO, write

FAULTS = REPO / "tests/data/more-faults"


def initialised(folder, *files):
    assert main(["init", *map(str, files), "--output", str(folder / "c.yaml")]) == 0
    return yaml.safe_load((folder / "c.yaml").read_text())


def test_init_writes_each_build_and_takes_a_pattern_for_one_study(tmp_path):
    for name, build in (("a.chr1", "b38"), ("a.chr2", "b38"), ("b", "b37"), ("c", "b38")):
        write(tmp_path / f"{name}.tsv", f"SNP CHR POS_{build} P\nrs1 1 {build[1:]}00 0.5")
    config = initialised(tmp_path, tmp_path / "a.chr*.tsv", tmp_path / "b.tsv", tmp_path / "c.tsv")
    assert config["build"] == "GRCh38" and "adafilter_overlap" in config["methods"]
    assert [study.get("build") for study in config["studies"]] == [None, "GRCh37", None]
    assert config["studies"][0]["source"] == str(tmp_path / "a.chr*.tsv")


def test_init_recognises_genes_and_several_studies_in_one_file(tmp_path, capsys):
    genes = write(tmp_path / "genes.tsv", "gene p_liver p_lung\nLDLR 0.1 0.2\nAPOE 0.3 0.4")
    config = initialised(tmp_path, genes)
    assert config["features"] == "genes"
    assert [study["columns"] for study in config["studies"]] == [{"p": "p_liver"}, {"p": "p_lung"}]
    assert main(["init", str(genes), str(write(tmp_path / "gwas.tsv", "SNP P\nrs1 0.5"))]) == 1
    assert "Give files of one kind" in capsys.readouterr().err


def suggested(folder, key, *files, status):
    """The config as it is written, and with the # removed before each line that starts with `key`."""
    assert main(["init", *map(str, files), "--references", "--output", str(folder / "c.yaml")]) == status
    text = (folder / "c.yaml").read_text()
    return yaml.safe_load(text), yaml.safe_load(re.sub(f"(?m)^( *)# ({key}:)", r"\1\2", text))


def copied(path, folder):
    (folder / "copy").write_bytes(path.read_bytes())
    return path, folder / "copy"


@pytest.mark.parametrize(("others", "is_suggested"), [("Z P\nrs1 -2 0.0455", True), ("A1 Z\nrs1 A 2", False)])
def test_aligned_is_suggested_where_no_file_has_alleles_and_is_never_set(tmp_path, capsys, others, is_suggested):
    files = write(tmp_path / "a", "SNP BETA SE\nrs1 1 0.5"), write(tmp_path / "b", f"SNP {others}")
    written, edited = suggested(tmp_path, "aligned", *files, status=0)
    assert "aligned" not in written and edited.get("aligned", False) == is_suggested
    assert ("aligned: true" in capsys.readouterr().out) == is_suggested
    assert written["methods"] == ["adafilter", "efilter_b", "bonferroni", "adafilter_overlap", "crossweight"]


@pytest.mark.parametrize("read_whole", [10**6, 0], ids=["small", "large"])
def test_another_species_is_suggested_and_gets_nothing_human(tmp_path, monkeypatch, read_whole):
    monkeypatch.setattr(survey, "_READ_WHOLE", read_whole)
    rows = "".join(f"snp{i} {1 + i // 100} {1 + i} 0.5\n" for i in range(2900))
    files = copied(write(tmp_path / "cattle", f"SNP CHR BP P\n{rows}"), tmp_path)
    written, edited = suggested(tmp_path, "species", *files, status=1)
    assert not written.keys() & {"species", "panel", "genes", "build"} and edited["species"] == "other"


def test_where_is_suggested_for_variants_and_for_genes(tmp_path):
    _, edited = suggested(tmp_path, "where", *copied(FAULTS / "qtl_file_with_two_genes.tsv", tmp_path), status=0)
    assert [len(study["where"]) for study in edited["studies"]] == [1, 1]
    (tmp_path / "c.yaml").unlink()
    markers = write(tmp_path / "markers", "gene cluster p\nA 0 0.1\nB 0 0.2\nA 1 0.3\nB 1 0.4")
    written, edited = suggested(tmp_path, "where", *copied(markers, tmp_path), status=1)
    assert written["features"] == "genes" and "crossweight" not in written["methods"]
    assert "where" not in written["studies"][0] and edited["studies"][0]["where"] == {"cluster": "0"}


def test_findings_are_shown(tmp_path, capsys):
    initialised(tmp_path, write(tmp_path / "a", "gene p\nA 0.1\nB 0.2\nC 7"), write(tmp_path / "b", "gene p\nA 0.2"))
    assert "note: 1 p-values were dropped" in capsys.readouterr().out


def test_beside_another_file_a_table_with_two_tests_is_not_split(tmp_path, capsys):
    aldex = write(tmp_path / "a", "gene we.ep we.eBH wi.ep wi.eBH overlap\nA .1 .2 .2 .3 .4\nB .3 .4 .4 .5 .1")
    written, _ = suggested(tmp_path, "columns", *copied(aldex, tmp_path), status=1)
    assert len(written["studies"]) == 2
    assert re.search(r"TO FIX.*`columns: {p: we.ep}`.* one of we.ep, wi.ep\. ", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("text", "p"),
    [
        ("phenotype_id beta_shape1 variant_id pval_nominal slope pval_beta\nLDLR 1 chr1_5_A_G .01 1 .5", "pval_beta"),
        ("id gene_short_name estimate p_value\nENSG00000130164 LDLR 1 .5", "p_value"),
        ("Gene SNP_start Pvalue TopSNP.Pvalue TopSNP\nLDLR rs1 .5 .01 rs2", "Pvalue"),
        ("Region Pvalue Pvalue_Burden Pvalue_SKAT BETA_Burden\nLDLR .5 .4 .3 1", "Pvalue"),
        ("primerid Pr(>Chisq) coef fdr\nLDLR .5 1 .9", "Pr(>Chisq)"),
    ],
    ids=["tensorQTL", "Monocle3", "fastBAT", "SAIGE-GENE", "MAST"],
)
def test_tests_of_genes_are_not_taken_for_variants(tmp_path, capsys, text, p):
    assert initialised(tmp_path, *copied(write(tmp_path / "a", text), tmp_path))["features"] == "genes"
    assert re.search(rf" p: +{re.escape(p)}\n", capsys.readouterr().out)
