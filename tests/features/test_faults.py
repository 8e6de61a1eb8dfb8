"""Gene tables that are easy to take wrongly, each from `init` or its config to its discoveries. All are made up."""

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

from gwasrep import InputError, replicate
from gwasrep.cli import main
from gwasrep.config.settings import Study
from gwasrep.features.join import join_features
from gwasrep.features.reader import read_feature_study, read_features
from gwasrep.features.recognise import recognise_features
from tests.support.files import REPO, write
from tests.support.gene_tables import made_up_study

FAULTS = REPO / "tests/data/more-faults"
STUDY = made_up_study(0)
ODDS = STUDY.assign(effect=np.exp(STUDY.effect))


def initialised_and_joined(pattern, folder):
    assert main(["init", *map(str, sorted(FAULTS.glob(pattern))), "--output", str(folder / "c.yaml")]) == 0
    config = yaml.safe_load((folder / "c.yaml").read_text())
    assert config["features"] == "genes"
    studies = [
        read_feature_study(Study(study["name"], columns=study.get("columns", {})), [FAULTS / study["source"]], "genes")
        for study in config["studies"]
    ]
    assert [finding for study in studies for finding in study.findings] == []
    return join_features(studies, 2).table.to_pandas().set_index("rsid")


@pytest.mark.parametrize(
    ("pattern", "signs", "discoveries"),
    [
        ("seurat_conserved*.csv", [[1, 1], [1, -1], [-1, 1]], []),
        ("seurat_row_names*.csv", [[1, 1], [1, -1], [1, 1]], ["GENEB"]),
        ("fusion*", [[1, 1], [-1, -1], [1, 1]], ["GENEA", "GENEB"]),
        ("cuffdiff*", [[1, 1], [-1, -1], [1, 1]], ["GENEA", "GENEB"]),
        ("scanpy*", [[1, 1], [-1, -1], [1, 1]], ["GENEA", "GENEB"]),
        ("regenie_burden*.txt", [[1, 1], [-1, -1], [1, 1]], ["GENEA.M1.0.01", "GENEB.M1.0.01"]),
    ],
)
def test_two_studies_with_their_signs_and_discoveries(tmp_path, pattern, signs, discoveries):
    table = initialised_and_joined(pattern, tmp_path)
    assert np.sign(table.filter(regex=r"^z\.")).to_numpy().tolist() == signs
    assert (
        table.index[replicate(10 ** -table.filter(like="neglog10p"), 2, "bonferroni").rejected].tolist() == discoveries
    )


def read(frame, where=None, **columns):
    return read_features([frame], columns, where=where)


def kinds(study):
    return [finding.kind.name for finding in study.findings]


@pytest.mark.parametrize(
    ("names", "found"),
    [
        ({"effect": "estimate", "z": "statistic", "se": "std.error"}, ["effect_rescaled"]),
        ({"effect": "estimate", "z": "statistic"}, ["effect_rescaled"]),
        ({"effect": "logFC", "z": "t"}, ["effect_rescaled"]),
        ({"effect": "beta", "se": "se"}, ["effect_rescaled"]),
        ({"effect": "coef"}, ["effect_rescaled"]),
        ({"effect": "OR"}, []),
        ({"effect": "HR", "se": "se", "z": "z"}, []),
    ],
    ids=lambda value: "+".join(value.values()) if isinstance(value, dict) else "",
)
def test_ratios_give_their_signs_under_any_name(names, found):
    study = read(ODDS[["gene", "p", *names]].rename(columns=names))
    np.testing.assert_allclose(study.features[["z", "beta"]], STUDY[["z", "effect"]], rtol=1e-6)
    assert kinds(study) == found and study.record.columns["odds_ratio"] == names["effect"]


@pytest.mark.parametrize("name", ["estimate", "logFC"])
def test_an_effect_without_its_sign_takes_that_of_the_statistic(name):
    study = read(pd.DataFrame({"gene": STUDY.gene, "p": STUDY.p, name: STUDY.effect.abs(), "stat": STUDY.z}))
    np.testing.assert_allclose(study.features[["z", "beta"]], STUDY[["z", "effect"]], rtol=1e-6)
    assert kinds(study) == ["sign_from_other_column"]


def test_log_fold_changes_of_markers_are_not_taken_for_ratios():
    study = read(STUDY[["gene", "p"]].assign(avg_log2FC=np.linspace(0.6, 1.4, len(STUDY))))
    assert (study.features.z > 0).all() and kinds(study) == ["z_never_negative"]


@pytest.mark.parametrize("degrees", [1, 2, 4, 30])
def test_a_t_test_with_few_degrees_of_freedom_is_no_contradiction(degrees):
    strong = made_up_study(1, signals=300)
    t = np.sign(strong.z) * stats.t.isf(strong.p / 2, degrees)
    frame = pd.DataFrame({"gene": strong.gene, "estimate": t * strong.se, "std.error": strong.se, "p.value": strong.p})
    for study in (read(frame), read(frame.assign(statistic=t))):
        np.testing.assert_allclose(study.features[["z", "se"]], strong[["z", "se"]], rtol=1e-6)
        assert not study.findings


def test_a_shrunken_fold_change_may_oppose_a_weak_statistic():
    shrunk = np.where(STUDY.z.abs() < 0.5, -0.01, 0.2) * STUDY.effect
    study = read(STUDY[["gene", "p"]].assign(log2FoldChange=shrunk, lfcSE=STUDY.se, stat=STUDY.z))
    assert not study.findings and (np.sign(study.features.z) == np.sign(shrunk)).all()


def test_a_z_of_another_analysis_gives_no_signs():
    study = read(STUDY[["gene", "p"]].assign(z=np.random.default_rng(1).normal(size=len(STUDY))))
    assert study.features.z.isna().all() and kinds(study) == ["effects_set_aside"]


def test_sleuths_b_is_an_effect_and_limmas_is_not():
    sleuth = STUDY.drop(columns="z").rename(columns={"gene": "target_id", "p": "pval", "effect": "b", "se": "se_b"})
    np.testing.assert_allclose(read(sleuth.assign(qval=1)).features[["z", "beta", "se"]], STUDY[["z", "effect", "se"]])
    limma = STUDY[["gene", "p"]].assign(B=STUDY.z**2 - 5)
    assert read(limma).features.z.isna().all()
    np.testing.assert_allclose(read(limma.assign(t=STUDY.z)).features.z, STUDY.z)


@pytest.mark.parametrize("summary", ["max_pval", "minimump_p_val", "p_meta", "Fisher.p", "P_het", "p_worst"])
def test_a_summary_of_the_other_p_values_is_no_study(tmp_path, summary):
    frame = pd.DataFrame({"gene": STUDY.gene, "p_a": STUDY.p, "p_b": made_up_study(1).p})
    frame[summary] = frame[["p_a", "p_b"]].max(axis=1) if summary == "p_worst" else made_up_study(2).p
    frame.to_csv(tmp_path / "wide.csv", index=False)
    assert recognise_features([tmp_path / "wide.csv"]).studies == [{"p": "p_a"}, {"p": "p_b"}]


@pytest.mark.parametrize(
    "name",
    ["A1FREQ", "MAF", "pct.1", "INFO", "r2", "HSQ", "PIP", "se", "mean_expr", "myAUC", "P_HWE", "score", "PP.H4"],
)
def test_a_column_whose_name_says_otherwise_is_never_offered_as_p(name):
    with pytest.raises(InputError, match=r"no column of p-values.*\{p: NAME\}"):
        read(pd.DataFrame({"gene": ["A", "B"], name: [0.1, 0.2]}))


@pytest.mark.parametrize(
    ("name", "scale"), [("LOG10P", 1), ("-log10(p)", 1), ("mlog10p", 1), ("log10p", -1), ("ln_p", -np.log(10))]
)
def test_a_logarithm_of_p(name, scale):
    study = read(pd.DataFrame({"gene": STUDY.gene, "freq": 0.1, name: -np.log10(STUDY.p) * scale}))
    np.testing.assert_allclose(10**-study.features.neglog10p, STUDY.p)


def test_several_tests_of_each_gene_and_the_line_that_chooses_one():
    tests = {("a", "b"): STUDY, ("a", "c"): made_up_study(1), ("b", "c"): made_up_study(2)}
    long = pd.concat(tests, names=["sample_1", "sample_2", None]).reset_index([0, 1]).assign(status="OK")
    with pytest.raises(InputError, match=r"no row is usable.*`where: {sample_1: a, sample_2: b}`"):
        read(long)
    chosen = read(long, {"sample_1": "a", "sample_2": "b"})
    np.testing.assert_allclose(chosen.features.z, STUDY.z)
    assert chosen.record.dropped == {"other_test": 800} and not chosen.findings
    (finding,) = read(long[:700], {"sample_1": "a"}).findings
    assert "`where: {sample_1: a, sample_2: b}`" in finding.remedy and "600 rows" in finding.message


def test_probes_are_not_offered_as_tests(tmp_path):
    rows = "".join(f"G{i // 2 if i < 20 else i} {i}_at 0.{i + 1}1\n" for i in range(60))
    (finding,) = read_features([write(tmp_path / "a", f"gene spot p\n{rows}")], {}).findings
    assert finding.kind.name == "repeated_ids" and "where" not in finding.remedy


def test_a_dataframe_may_have_its_ids_in_the_index():
    entrez = pd.Index(np.arange(len(STUDY)) * 977 + 5)
    bare = STUDY.drop(columns="gene")
    for frame, ids in (
        (STUDY.set_index("gene"), STUDY.gene),
        (STUDY.set_index("gene").rename_axis(None), STUDY.gene),
        (STUDY.set_axis(entrez), STUDY.gene),
        (bare.set_axis(entrez), entrez.astype(str)),
    ):
        assert read(frame).features.id.tolist() == ids.tolist()
    with pytest.raises(InputError, match="no column of ids"):
        read(bare[::2])
