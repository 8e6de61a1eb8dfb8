"""Each layout is read without hints: real samples where there are some, and made-up rows where not."""

import math

import numpy as np
import pytest

from gwasrep import InputError, read_sumstats
from tests.support.files import tsv, write


def test_the_24_real_files(data):
    expected = tsv(data / "gwas/layouts/expected.tsv", dtype={"variant": str})
    assert expected.file.nunique() == 24
    for name, spots in expected.groupby("file"):
        found = read_sumstats(data / "gwas/layouts" / name)
        assert len(found) + sum(found.attrs["dropped"].values()) == spots.n_rows.iloc[0], name
        values = found.set_index("rsid").neglog10p[spots.variant]
        np.testing.assert_allclose(values, spots.neglog10p, atol=1e-6, rtol=0, err_msg=name)


@pytest.mark.parametrize(
    ("name", "effect", "other", "z"),
    [
        ("opengwas_ieu-a-2.vcf.gz", "C", "G", -0.0067 / 0.0145),
        ("finngen_R9_AB1_ACTINOMYCOSIS.gz", "A", "G", -0.379548 / 1.78372),
        ("boltlmm_full.txt.gz", "G", "C", 0.00147184 / 0.00196966),
        ("metal_stderr.txt", "T", "C", -0.0112 / 0.0203),
        ("saige_v1.txt", "C", "A", -0.0665671 / 0.792437),
        ("plink2.glm.linear.gz", "A", "G", -0.464967),
        ("plink1_padded.assoc.logistic", "A", "", -0.4324),
        ("bbj_height_leads.tsv", "", "", 0.023 / 0.004),
    ],
)
def test_effect_alleles_of_real_files(data, name, effect, other, z):
    first = read_sumstats(data / "gwas/layouts" / name).fillna({"effect_allele": "", "other_allele": ""}).iloc[0]
    assert (first.effect_allele, first.other_allele, first.z) == (effect, other, pytest.approx(z, rel=1e-3))


# In each, the variant is at 1:100, G is its effect allele and A the other, z is 2 and p is 0.001.
LAYOUTS = {
    "pan_ukb": """chr pos ref alt beta_meta_hq se_meta_hq neglog10_pval_meta_hq neglog10_pval_heterogeneity_hq beta_meta se_meta neglog10_pval_meta neglog10_pval_EUR
        1 100 A G 0.2 0.1 3 9 5 1 8 7""",
    "pan_ukb_no_hq": """chr pos ref alt beta_meta se_meta neglog10_pval_meta beta_EUR se_EUR neglog10_pval_EUR
        1 100 A G 0.2 0.1 3 5 1 7""",
    "pan_ukb_one_ancestry": """chr pos ref alt af_EUR beta_EUR se_EUR neglog10_pval_EUR low_confidence_EUR
        1 100 A G 0.3 0.2 0.1 3 false""",
    "pan_ukb_2022": """chr pos ref alt beta_meta se_meta pval_meta pval_heterogeneity pval_EUR low_confidence_EUR
        1 100 A G 0.2 0.1 -6.907755 -1 -2 false""",
    "glgc": """rsID CHROM POS_b37 REF ALT pvalue_neg_log10 pvalue lnBF pvalue_neg_log10_GC pvalue_GC METAL_Effect METAL_StdErr METAL_Pvalue
        rs1 1 100 A G 3 0.5 1 2 0.01 0.2 0.1 0.04""",
    "glgc_one_ancestry": """rsID CHROM POS_b37 REF ALT EFFECT_SIZE SE pvalue_neg_log10 pvalue pvalue_neg_log10_GC pvalue_GC
        NA 1 100 A G 0.2 0.1 3 0.001 2 0.01""",
    "glgc_2013": """SNP_hg18 SNP_hg19 rsid A1 A2 beta se N P-value
        chr1:55 chr1:100 rs1 g a 0.2 0.1 9 0.001""",
    "catalog_old": """hm_variant_id hm_rsid hm_chrom hm_pos hm_other_allele hm_effect_allele hm_beta hm_odds_ratio hm_code variant_id chromosome base_pair_location effect_allele other_allele beta standard_error p_value
        1_100_A_G rs1 1 100 A G 0.2 NA 11 rs1 1 55 A G -0.2 0.1 0.001""",
    "ssf_log": """chromosome base_pair_location effect_allele other_allele odds_ratio standard_error neg_log_10_p_value
        1 100 G A 1.2214028 0.1 3""",
    "bbj": """SNP CHR POS REF ALT Frq Rsq BETA SE P LOG10P N
        rs1 1 100 A G 0.3 1 0.2 0.1 0.001 3 9""",
    "gwama": """rs_number reference_allele other_allele eaf beta se beta_95L z p-value _-log10_p-value q_statistic q_p-value
        1:100 G A 0.3 0.2 0.1 0 2 0.001 3 1 0.5""",
    "metal_log": """MarkerName Allele1 Allele2 Effect StdErr log(P) Direction logHetP
        1:100 g a 0.2 0.1 -3 ++ -1""",
    "metal_samplesize": """MarkerName Allele1 Allele2 Weight Zscore P-value Direction
        chr1:100:SNP g a 9 2 0.001 ++""",
    "plink2_ref_is_a1": """#CHROM POS ID REF ALT A1 TEST OR LOG(OR)_SE Z_STAT LOG10_P
        1 100 rs1 G A G ADD 1.2214028 0.1 2 3""",
    "snptest": """rsid chromosome position alleleA alleleB frequentist_add_pvalue frequentist_add_beta_1 frequentist_add_se_1
        rs1 01 100 A G 0.001 0.2 0.1""",
    "gemma": """chr rs ps n_miss allele1 allele0 beta se p_wald p_lrt
        1 rs1 100 0 G A 0.2 0.1 0.001 0.5""",
    "gbmi": """#CHR POS REF ALT rsid inv_var_meta_beta inv_var_meta_sebeta inv_var_meta_p inv_var_het_p
        1 100 A G rs1 0.2 0.1 0.001 0.5""",
    "decode": """Chrom Pos Name rsids effectAllele otherAllele Beta Pval minus_log10_pval SE
        chr1 100 chr1:100:G:A rs1 G A 0.2 0.001 3 0.1""",
    "pgc": """CHR SNP BP A1 A2 FRQ_A_9 INFO OR SE P HetPVa
        1 rs1 100 G A 0.3 1 1.2214028 0.1 0.001 0.5""",
    "signed_log10": """chr pos EA NEA z log10(p)
        1 100 G A 2 -3""",
    "alleles_in_id": """ID A1 Z P
        1:100:A:G G 2 0.001""",
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts_without_a_real_sample(tmp_path, name):
    (row,) = read_sumstats(write(tmp_path / "s", LAYOUTS[name])).itertuples()
    assert (row.chrom, row.pos, row.effect_allele, row.other_allele) == ("1", 100, "G", "A")
    assert (row.neglog10p, row.z) == pytest.approx((3, 2), rel=1e-6)


@pytest.mark.parametrize("header", ["rsid\tp_value", " RSID \t P-VALUE", "Rs.Id\tP.Value", "#rs id\tp value"])
def test_header_spellings(tmp_path, header):
    (tmp_path / "s").write_text(f"{header}\nrs1\t0.01\n")
    assert read_sumstats(tmp_path / "s")[["rsid", "neglog10p"]].values.tolist() == [["rs1", 2]]


def test_a_minor_allele_is_never_the_effect_allele(tmp_path):
    found = read_sumstats(write(tmp_path / "s", "variant minor_allele beta se pval\n1:100:A:G G 0.2 0.1 0.05"))
    assert found.effect_allele.isna().all()


def test_chosen_columns_override_the_layout_and_are_recorded(tmp_path):
    found = read_sumstats(write(tmp_path / "s", LAYOUTS["pan_ukb"]), columns={"neglog10p": "neglog10_pval_meta"})
    assert (found.neglog10p[0], found.z[0], found.attrs["columns"]["beta"]) == (8, 5, "beta_meta")
    found = read_sumstats(write(tmp_path / "s", LAYOUTS["pgc"]), columns={"effect_allele": "A2"})
    assert (found.effect_allele[0], found.other_allele[0]) == ("A", "G")
    found = read_sumstats(write(tmp_path / "s", "wer wie\nrs1 -1"), columns={"rsid": "wer", "lnp": "wie"})
    assert found.neglog10p[0] == pytest.approx(math.log10(math.e))


def test_covariate_rows_are_not_the_variants(tmp_path):
    found = read_sumstats(
        write(tmp_path / "s", "SNP A1 TEST P\nrs1 A ADD 0.1\nrs1 A AGE 1e-30\nrs2 A ADD NA\nrs2 A AGE 1e-30")
    )
    assert found.neglog10p.tolist() == [1]
    assert found.attrs["dropped"] == {"other_test": 2, "missing_p": 1}


VCF = """##fileformat=VCFv4.2
    #CHROM POS ID REF ALT QUAL FILTER INFO FORMAT one two
    1 1 rs1 A G . . . ES:SE:LP 2:1:465.8 1:1:7
    1 2 . A G . . . LP:ID 3:rs2 8:rs2
    1 3 . A G . . RSID=rs3 ES:SE:LP .:.:4 1:1:9
    1 4 rs4 A G . . . ES:SE:LP 1:1 1:1:.
    1 5 rs5 A G,C . . . LP 1,2 1,2"""


def test_vcf_formats_vary_by_row_and_a_trait_can_be_chosen(tmp_path):
    path = write(tmp_path / "s", VCF)
    found = read_sumstats(path, write(tmp_path / "panel", "rs1\nrs2\nrs3\nrs4\nrs5"))
    assert found.set_index("rsid").neglog10p.to_dict() == {"rs1": 465.8, "rs2": 3, "rs3": 4}
    assert "several traits" in found.attrs["warnings"][0]
    assert read_sumstats(path, columns={"neglog10p": "two"}).neglog10p.tolist() == [7, 8, 9]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("SNP P_men P_women\nrs1 0.1 0.2", None, r"P_men, P_women.*`columns: \{p: P_men\}`"),
        ("SNP p pval\nrs1 0.1 0.2", None, "p, pval"),
        ("SNP P P\nrs1 0.1 0.2", {"p": "P"}, "2 columns are named 'P'"),
        ("chr pos ref alt neglog10_pval_AFR neglog10_pval_EUR\n1 1 A G 1 2", None, "neglog10p: neglog10_pval_AFR"),
        ("SNP beta HetPVal\nrs1 0.1 0.2", None, "no p-value column"),
        ("gene P\nLDLR 0.1", None, "no column names the variant"),
        ("SNP P\nrs1 0.1", {"p": "PP"}, "columns.p is 'PP'.*Did you mean 'P'"),
        ("SNP P\nrs1 0.1", {"pval": "P"}, "unknown key 'pval'"),
    ],
)
def test_refusals(tmp_path, text, columns, message):
    with pytest.raises(InputError, match=message) as caught:
        read_sumstats(write(tmp_path / "s.tsv", text), columns=columns)
    assert "s.tsv" in str(caught.value) or "unknown key" in message
