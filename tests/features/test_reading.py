import numpy as np
import pytest
from scipy import stats

from gwasrep import InputError
from gwasrep.config.settings import Study
from gwasrep.features.reader import read_feature_study, read_features
from gwasrep.features.recognise import FeatureFile, recognise_features
from tests.support import gene_tables
from tests.support.files import write
from tests.support.gene_tables import made_up_study

STUDY = made_up_study(0)
TOOLS = {
    "DESeq2": (gene_tables.deseq2, "row.names", "pvalue"),
    "limma": (gene_tables.limma, "row.names", "P.Value"),
    "edgeR": (gene_tables.edger, "genes", "PValue"),
    "MAGMA": (gene_tables.magma, "GENE", "P"),
    "S-PrediXcan": (gene_tables.spredixcan, "gene", "pvalue"),
}


@pytest.fixture
def read(tmp_path):
    def read(text, features="genes", **columns):
        return read_features([write(tmp_path / "study.tsv", text)], columns, features)

    return read


@pytest.mark.parametrize("tool", TOOLS)
def test_each_tools_table_is_read_with_no_hints(tmp_path, tool):
    save, ids, p = TOOLS[tool]
    path = save(STUDY, tmp_path / "study")
    study = read_features([path], {})
    assert (study.record.layout, study.record.columns["id"], study.record.columns["p"]) == (tool, ids, p)
    assert not study.record.dropped and not study.findings
    found = study.features.set_index("id").loc[STUDY.gene]
    np.testing.assert_allclose(10**-found.neglog10p, STUDY.p, rtol=1e-8)
    np.testing.assert_allclose(found.z, np.nan if tool == "MAGMA" else STUDY.z, rtol=1e-8)
    effect = {"MAGMA": np.nan, "S-PrediXcan": STUDY.effect.where(STUDY.index % 2 == 0)}.get(tool, STUDY.effect)
    np.testing.assert_allclose(found.beta, effect)
    np.testing.assert_allclose(found.se, STUDY.se if tool == "DESeq2" else np.nan)
    assert recognise_features([path]) == FeatureFile("genes", [{}])


@pytest.mark.parametrize(
    "adjusted", ["padj", "adj.P.Val", "FDR", "p_val_adj", "q.value", "P_Bonferroni", "p.adjust", "FDR.p-value", "P_BH"]
)
def test_an_adjusted_p_is_never_taken(read, adjusted):
    with pytest.raises(InputError, match="is an adjusted p-value"):
        read(f"gene logFC z {adjusted}\nA 1 2 0.5")
    assert read(f"gene {adjusted} unadjusted_p\nA 0.5 0.1").features.neglog10p.tolist() == [1]
    assert "adjusted p-value" in read(f"gene {adjusted}\nA 0.5", p=adjusted).findings[0].message


def test_several_studies_in_one_file_each_have_their_own_effects(read, tmp_path):
    text = "gene logFC_adjacent P.Value_adjacent liver_log2FC liver_pvalue skin\nA 1 0.1 -2 0.01 0.001"
    with pytest.raises(InputError, match=r"columns: \{p: P.Value_adjacent\}.*liver_pvalue"):
        read(text)
    assert recognise_features([tmp_path / "study.tsv"]).studies == [{"p": "P.Value_adjacent"}, {"p": "liver_pvalue"}]
    found = [read(text, p=name).features.loc[0, ["neglog10p", "beta"]] for name in ("P.Value_adjacent", "liver_pvalue")]
    assert [row.tolist() for row in found] == [[1, 1], [2, -2]]
    assert read(text, p="skin").features.z.isna().all()
    assert read("gene logFC p_a p_b\nA 1 0.1 0.2", p="p_b").features.z.isna().all()


def test_a_matrix_of_p_values_with_row_names(read, tmp_path):
    assert read("one two\nA 0.1 NA\nB 0.01 0.5", p="two").record.dropped == {"missing_p": 1}
    assert recognise_features([tmp_path / "study.tsv"]).studies == [{"p": "one"}, {"p": "two"}]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("~ symbol p\nENSG1 A 0.1\nENSG2 B 0.2", ["ENSG1", "ENSG2"]),
        ("X symbol p\n2 A 0.1\n1 B 0.2", ["A", "B"]),
        ("~ symbol p\n7157 A 0.1\n100287102 B 0.2", ["7157", "100287102"]),
        ("~ p\n7157 0.1\n3949 0.2", ["7157", "3949"]),
        ("gene ID p\nA 007 0.1\nA 7 0.2", ["007", "7"]),
        ("~ p gene\nRPL31 0.1 RPL3\nP2 0.2 RPL4\nP3 0.2 RPL5", ["RPL31", "P2", "P3"]),
        ("~ p gene\nRPL31 0.1 RPL3\nRPL4 0.2 RPL4\nTotal ~ ~", ["RPL3", "RPL4"]),
        ("~ p symbol\nRPL3 0.1 RPL3\nRPL4 0.2 RPL4\nENSG1 0.3 NA", ["RPL3", "RPL4", "ENSG1"]),
        ("compound p\nacide\u0301 0.1", ["acid\xe9"]),
        ("~ p gene\nRPL3.1 0.1 RPL3\nHLA.A 0.2 HLA-A", ["RPL3", "HLA-A"]),
        ("~ p symbol\nB.cell.RPL3 0.1 RPL3\nB.cell.CD4 0.2 CD4", ["RPL3", "CD4"]),
        ("~ p gene\nAT1G01010.1 0.1 AT1G01010\nAT1G01010.2 0.2 AT1G01010", ["AT1G01010.1", "AT1G01010.2"]),
        ("compound p\nglucose 0.1\nGlucose 0.2", ["glucose", "Glucose"]),
        ("gene p\nnan 0.1\nNA 0.2\n~ 0.3\nna 0.4", ["nan", "na"]),
    ],
)
def test_the_column_of_ids(read, text, ids):
    assert read(text).features.id.tolist() == ids


def test_tiny_and_zero_p_values(read):
    header = "gene baseMean log2FoldChange lfcSE stat pvalue"
    wald = read(f"{header}\nA 9 -5 0.1 -50 0\nB 9 0.4 0.1 4 6.334e-05\nC 9 4 0.1 42.8 1e-400")
    np.testing.assert_allclose(
        wald.features.neglog10p, [-(stats.norm.logsf(50) / np.log(10)) - np.log10(2), 4.1983, 400], 1e-4
    )
    assert wald.features.z[0] == pytest.approx(-50) and not wald.findings
    # The statistic of a likelihood-ratio test is a chi-square, and this fold change is one of several that it tests.
    ratio_test = read(f"{header}\nA 9 -0.5 0.1 2500 0\nB 9 0.1 0.1 16 6.334e-05")
    assert ratio_test.features.neglog10p[0] == 324 and ratio_test.features.z[0] < 0
    assert "1 p-values are 0" in ratio_test.findings[0].message


@pytest.mark.parametrize("changes", [(4, 0.5), (4, -2)], ids=["ratio", "signed ratio"])
def test_a_fold_change_that_is_not_a_logarithm(read, changes):
    found = read("gene FoldChange p\nA {} 0.05\nB {} 0.05".format(*changes)).features
    np.testing.assert_allclose(found[["beta", "z"]], [[2, 1.96], [-1, -1.96]], rtol=1e-4)


def test_effects_that_are_not_finite_numbers(read):
    study = read("gene logFC p\nA -Inf 0.05\nB (1.5) 0.05")
    np.testing.assert_allclose(study.features[["beta", "z"]], [[np.nan, -1.96], [np.nan, np.nan]], rtol=1e-4)
    assert [str(finding) for finding in study.findings] == [
        "1 cells of logFC are not numbers, such as '(1.5)'; each is NA."
    ]


def test_p_from_z_or_from_its_logarithm(read):
    assert read("gene zscore\nA -1.959964").features.loc[0, ["neglog10p", "z"]].tolist() == pytest.approx(
        [1.30103, -1.959964]
    )
    assert read("gene neg_log10_p\nA 7").features.neglog10p.tolist() == [7]


def test_inflation_divides_the_chi_square_with_or_without_a_sign(tmp_path):
    path = write(tmp_path / "a", "gene logFC p\nA -1 0.001\nB NA 0.001")
    found = read_feature_study(Study("a", inflation=1.5), [path], "genes").features
    np.testing.assert_allclose(10**-found.neglog10p, stats.chi2.sf(stats.chi2.isf(0.001, 1) / 1.5, 1))
    np.testing.assert_allclose(found.z, [-3.290527 / 1.5**0.5, np.nan], rtol=1e-6)


def test_every_row_is_counted_and_a_repeated_id_never_gives_its_smallest_p(read):
    study = read("gene p\nA 0.1\nA 0.1\nB 1e-9\nB 0.5\nC NA\nC 0.2\nD 7\nNA 0.3\nE 0.4\nF 0.1 0.2 0.3")
    assert study.features.id.tolist() == ["A", "C", "E"]
    assert study.record.dropped == {
        "duplicate": 1,
        "ambiguous": 2,
        "missing_p": 1,
        "invalid_p": 1,
        "no_identifier": 1,
        "malformed": 1,
    }
    assert any("repeated with different values, such as B" in finding.message for finding in study.findings)


@pytest.mark.parametrize("date", ["1-Mar", "02-Sep", "Sep-02", "01-Mrz", "2021-03-01", "3/1/21", "44256"])
def test_ids_that_became_dates(read, date):
    text = "gene p\n" + "".join(f"G{i} 0.5\n" for i in range(20)) + f"{date} 0.1"
    with pytest.raises(InputError, match=f"look like dates, such as '{date}'"):
        read(text)
    assert "look like dates" in read(text, "other").findings[0].message


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("~ logFC p\n1 1 0.1\n2 1 0.2", {}, "only numbers the rows"),
        ("A 0.1\nB 0.2", {}, "no header"),
        ("gene count\nA 5", {}, "no column of p-values"),
        ("gene p\nA 5\nB 7", {}, "looks like −log10 p"),
        ("gene p\nA 0.1\nA 0.2\nB 0.3", {}, "most of the table"),
        ("gene p\nA NA", {}, "no row is usable"),
        ("gene pvalue\nA 0.1", {"p": "pvalu"}, "Did you mean 'pvalue'"),
        ("gene p\nA 0.1", {"effect_allele": "gene"}, "cannot name effect_allele"),
    ],
)
def test_tables_that_cannot_serve(read, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, **columns)


def test_a_table_cut_to_its_significant_genes_is_noticed(tmp_path):
    study = read_features([gene_tables.limma(STUDY[STUDY.p < 0.05], tmp_path / "top")], {})
    assert "only its significant" in study.findings[0].message


def test_a_study_in_parts(tmp_path):
    parts = [gene_tables.magma(STUDY[i::2], tmp_path / f"{i}.genes.out") for i in (0, 1)]
    assert set(read_features(parts, {}).features.id) == set(STUDY.gene)
    with pytest.raises(InputError, match="other columns"):
        read_features([parts[0], gene_tables.limma(STUDY, tmp_path / "limma")], {})


@pytest.mark.parametrize(
    ("text", "features"),
    [
        ("SNP gene P\nrs1 A 0.1", None),
        ("ID gene P\n1:500:A:G A 0.1", None),
        ("~ P\nrs1 0.1", None),
        ("chr pos gene P\n1 500 A 0.1", None),
        ("SNP lead_SNP gene P\nrs1 rs2 A 0.1", None),
        ("ID gene P\n1:500-A-G A 0.1", None),
        ("gene topSNP A1 A2 P\nA rs1 A G 0.1", "genes"),
        ("ID best_snp P\nA 1:500 0.1", "genes"),
        ("gene region P\nA chr1:500-900 0.1", "genes"),
        ("target_id P\nENSMUSG01 0.1", "genes"),
        ("symbol P\nA 0.1", "genes"),
        ("metabolite P\nglucose 0.1", "other"),
    ],
)
def test_a_gwas_is_not_taken_for_a_table_of_features(tmp_path, text, features):
    seen = recognise_features([write(tmp_path / "study", text)])
    assert (seen and seen.features) == features


def test_no_real_gwas_is_taken_for_a_table_of_features(data):
    paths = [path for path in (data / "gwas/layouts").iterdir() if path.suffix != ".md"]
    assert len(paths) >= 24 and not [path.name for path in paths if recognise_features([path])]
