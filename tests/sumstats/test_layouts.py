"""Each layout is read without hints: real samples where there are some, and made-up rows where not."""

import math
import re

import numpy as np
import pandas as pd
import pytest

from gwasrep import InputError, read_sumstats
from gwasrep.sumstats.study_file import StudyFile
from tests.support.files import tsv, write
from tests.support.reading import advice, read, two_sided


def test_the_24_real_files(data):
    expected = tsv(data / "gwas/layouts/expected.tsv", dtype={"variant": str})
    assert expected.file.nunique() == 24
    for name, spots in expected.groupby("file"):
        found = read_sumstats(data / "gwas/layouts" / name)
        assert len(found) + sum(found.attrs["dropped"].values()) == spots.n_rows.iloc[0], name
        values = found.drop_duplicates("rsid").set_index("rsid").neglog10p[spots.variant]
        np.testing.assert_allclose(values, spots.neglog10p, atol=1e-6, rtol=0, err_msg=name)
        assert [warning for warning in read(data / "gwas/layouts" / name).warnings if "traits" not in warning] == []


def test_whole_real_studies_give_no_warning(data):
    paths = [*data.glob("gwas/*/ldl_*.gz"), *data.glob("gwas/*-chr22/*.gz")]
    assert len(paths) == 13 and [warning for path in paths for warning in read(path).warnings] == []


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


# Each layout's header, and a row with a place for each value. E is the effect allele and O the other; 9s are decoys.
LAYOUTS = {
    "gwas_vcf": ("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT trait", "1 {pos} {id} {O} {E} . PASS AF=0.9 ES:SE:LP:AF:SS:SI {b}:{se}:{lp}:{f}:{n}:{info}"),
    "gwas_vcf_without_lp": ("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT trait", "1 {pos} {id} {O} {E} . . . ES:SE {b}:{se}"),
    "pan_ukb": ("chr pos ref alt af_meta_hq beta_meta_hq se_meta_hq neglog10_pval_meta_hq neglog10_pval_heterogeneity_hq af_meta beta_meta se_meta neglog10_pval_meta neglog10_pval_EUR", "1 {pos} {O} {E} {f} {b} {se} {lp} 9 0.9 5 1 6.241616 9"),
    "pan_ukb_2022": ("chr pos ref alt beta_meta_hq se_meta_hq pval_meta_hq pval_heterogeneity pval_EUR low_confidence_EUR", "1 {pos} {O} {E} {b} {se} {ln} -9 -9 false"),
    "glgc": ("rsID CHROM POS_b37 REF ALT N N_studies POOLED_ALT_AF pvalue_neg_log10 pvalue lnBF pvalue_neg_log10_GC pvalue_GC METAL_Effect METAL_StdErr METAL_Pvalue", "{id} 1 {pos} {O} {E} {n} 9 {f} {lp} 0.9 9 9 0.9 {b} {se} 0.9"),
    "glgc_one_ancestry": ("rsID CHROM POS_b37 REF ALT EFFECT_SIZE SE pvalue_neg_log10 pvalue pvalue_neg_log10_GC pvalue_GC", "NA 1 {pos} {O} {E} {b} {se} {lp} {p} 9 0.9"),
    "glgc_2013": ("SNP_hg18 SNP_hg19 rsid A1 A2 beta se N P-value Freq.A1.1000G.EUR", "chr1:9 chr1:{pos} {id} {e} {o} {b} {se} {n} {p} {f}"),
    "catalog_old": ("hm_variant_id hm_rsid hm_chrom hm_pos hm_other_allele hm_effect_allele hm_beta hm_odds_ratio hm_effect_allele_frequency hm_code variant_id chromosome base_pair_location effect_allele other_allele beta standard_error effect_allele_frequency p_value", "1_{pos}_{O}_{E} {id} 1 {pos} {O} {E} NA {OR} {f} 11 {id} 1 9 {O} {E} {minus_b} {se} {g} {p}"),
    "ssf": ("chromosome base_pair_location effect_allele other_allele odds_ratio standard_error effect_allele_frequency neg_log_10_p_value n info", "1 {pos} {E} {O} {OR} {se} {f} {lp} {n} {info}"),
    "finngen": ("#chrom pos ref alt rsids pval mlogp beta sebeta af_alt af_alt_cases af_alt_controls", "1 {pos} {O} {E} {id} {p} {lp} {b} {se} {f} 0.9 0.9"),
    "bbj": ("SNP CHR POS REF ALT Frq Rsq BETA SE P LOG10P N", "{id} 1 {pos} {O} {E} {f} {info} {b} {se} {p} {lp} {n}"),
    "bbj_bolt": ("SNP CHR POS ALLELE1 ALLELE0 A1FREQ BETA SE P_INF P_BOLT", "{id} 1 {pos} {E} {O} {f} {b} {se} 0.9 {p}"),
    "bolt": ("SNP CHR BP GENPOS ALLELE1 ALLELE0 A1FREQ INFO P_LINREG BETA SE P_BOLT_LMM_INF P_BOLT_LMM", "{id} 1 {pos} 0.9 {E} {O} {f} {info} 0.9 {b} {se} 0.9 {p}"),
    "regenie": ("CHROM GENPOS ID ALLELE0 ALLELE1 A1FREQ INFO N TEST BETA SE CHISQ LOG10P EXTRA", "1 {pos} {id} {O} {E} {f} {info} {n} ADD {b} {se} 9 {lp} NA"),
    "regenie_htp_quantitative": ("Name Chr Pos Ref Alt Effect LCI_Effect UCI_Effect Pval AAF Info", "{id} 1 {pos} {O} {E} {b} {low} {high} {p} {f} MAC=9"),
    "saige": ("CHR POS MarkerID Allele1 Allele2 AC_Allele2 AF_Allele2 BETA SE Tstat var p.value p.value.NA Is.SPA N", "1 {pos} {id} {O} {E} 9 {f} {b} {se} 9 9 {p} 0.9 false {n}"),
    "fastgwa": ("CHR SNP POS A1 A2 N AF1 BETA SE P", "1 {id} {pos} {E} {O} {n} {f} {b} {se} {p}"),
    "gwama": ("rs_number reference_allele other_allele eaf beta se beta_95L beta_95U z p-value _-log10_p-value q_p-value n_samples effects", "1:{pos} {E} {O} {f} {b} {se} {low} {high} {z} {p} {lp} 0.9 {n} +-"),
    "metal": ("MarkerName Allele1 Allele2 Freq1 FreqSE Effect StdErr P-value Direction HetPVal", "1:{pos} {e} {o} {f} 0.9 {b} {se} {p} ++ 0.9"),
    "metal_log": ("MarkerName Allele1 Allele2 Effect StdErr log(P) Direction logHetP", "1:{pos} {e} {o} {b} {se} -{lp} ++ -9"),
    "metal_samplesize": ("MarkerName Allele1 Allele2 Weight Zscore P-value Direction", "chr1:{pos}:SNP {e} {o} {n} {z} {p} ++"),
    "plink1_no_se": ("CHR SNP BP A1 F_A F_U A2 CHISQ P OR", "1 {id} {pos} {E} 0.9 {f} {O} 9 {p} {OR}"),
    "plink2_ref_is_a1": ("#CHROM POS ID REF ALT A1 ALT_FREQS TEST OBS_CT OR LOG(OR)_SE Z_STAT LOG10_P", "1 {pos} {id} {E} {O} {E} {g} ADD {n} {OR} {se} {z} {lp}"),
    "snptest": ("rsid chromosome position alleleA alleleB info all_total frequentist_add_pvalue frequentist_add_beta_1 frequentist_add_se_1", "{id} 01 {pos} {O} {E} {info} {n} {p} {b} {se}"),
    "gemma": ("chr rs ps n_miss allele1 allele0 af beta se p_wald p_lrt", "1 {id} {pos} 9 {E} {O} {f} {b} {se} {p} 0.9"),
    "gmmat_score": ("CHR SNP cM POS A1 A2 N AF SCORE VAR PVAL", "1 {id} 0 {pos} {O} {E} {n} {f} {score} {variance} {p}"),
    "rvtests": ("CHROM POS REF ALT N_INFORMATIVE AF HWE_PVALUE U_STAT SQRT_V_STAT ALT_EFFSIZE PVALUE", "1 {pos} {O} {E} {n} {f} 0.9 {score} {sd} {b} {p}"),
    "hail": ("locus alleles n sum_x y_transpose_x beta standard_error t_stat p_value", '1:{pos} ["{O}","{E}"] {n} 9 9 {b} {se} {z} {p}'),
    "neale": ("variant minor_allele minor_AF n_complete_samples ytx beta se pval", "1:{pos}:{O}:{E} {O} {g} {n} 9 {b} {se} {p}"),
    "gbmi": ("#CHR POS REF ALT rsid inv_var_meta_beta inv_var_meta_sebeta inv_var_meta_p inv_var_het_p", "1 {pos} {O} {E} {id} {b} {se} {p} 0.9"),
    "decode": ("Chrom Pos Name rsids effectAllele otherAllele Beta Pval minus_log10_pval SE", "chr1 {pos} chr1:{pos}:{E}:{O} {id} {E} {O} {b} {p} {lp} {se}"),
    "pgc": ("CHR SNP BP A1 A2 FRQ_A_9 FRQ_U_9 INFO OR SE P HetPVa Nca Nco", "1 {id} {pos} {E} {O} 0.9 {f} {info} {OR} {se} {p} 0.9 {cases} 4000"),
    "ldsc": ("SNP A1 A2 Z N", "1:{pos} {E} {O} {z} {n}"),
    "signed_log10": ("chr pos EA NEA z log10(p)", "1 {pos} {E} {O} {z} -{lp}"),
    "beta_without_se": ("chr pos EA NEA beta p", "1 {pos} {E} {O} {b} {p}"),
    "position_is_a_locus": ("rsid position A1 A2 A2_freq beta se p", "{id} 1:{pos} {E} {O} {g} {b} {se} {p}"),
    "alleles_in_id": ("ID A1 Z P", "1:{pos}:{O}:{E} {E} {z} {p}"),
}  # fmt: skip
TRUTH = pd.DataFrame(
    {"pos": [100, 200, 300], "E": ["G", "T", "A"], "O": ["A", "C", "C"], "z": [-6, 2.5, -0.5], "se": [0.05, 0.08, 0.04]}
).assign(f=[0.3, 0.65, 0.1], n=[5000, 5100, 4900], info=[0.99, 0.8, 0.7])


def made_up(path, name):
    header, template = LAYOUTS[name]
    rows = []
    for row in TRUTH.to_dict("records"):
        z, se = row["z"], row["se"]
        b, p = z * se, two_sided(z)
        row |= {"id": f"rs{row['pos']}", "e": row["E"].lower(), "o": row["O"].lower(), "g": 1 - row["f"]}
        row |= {"b": b, "minus_b": -b, "OR": math.exp(b), "low": b - 1.959964 * se, "high": b + 1.959964 * se}
        row |= {"p": p, "lp": -math.log10(p), "ln": math.log(p), "cases": row["n"] - 4000}
        rows.append(template.format(**row, score=z / se, variance=se**-2, sd=1 / se))
    return write(path, "\n".join([header, *rows]))


@pytest.mark.parametrize("name", LAYOUTS)
def test_made_up_rows_with_known_signs(tmp_path, name):
    found = read_sumstats(made_up(tmp_path / "s", name))
    assert found[["pos", "effect_allele", "other_allele"]].values.tolist() == TRUTH[["pos", "E", "O"]].values.tolist()
    np.testing.assert_allclose(found.z, TRUTH.z, rtol=1e-6)
    np.testing.assert_allclose(found.neglog10p, -np.log10(two_sided(TRUTH.z)), rtol=1e-6)
    assert not found.attrs["warnings"]

    values, template = read(tmp_path / "s").values, LAYOUTS[name][1]
    stated = {
        "beta": ("b|OR|score", TRUTH.z * TRUTH.se), "se": ("se|low|score", TRUTH.se), "eaf": ("f|g", TRUTH.f),
        "n": ("n|cases", TRUTH.n), "info": ("info", TRUTH["info"]),
    }  # fmt: skip
    for column, (places, wanted) in stated.items():
        is_there = re.search(rf"\{{({places})\}}", template)
        np.testing.assert_allclose(values[column], wanted if is_there else np.nan, rtol=1e-6, err_msg=column)


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_advice_for_a_mislabelled_effect_allele_works(tmp_path, name):
    path = made_up(tmp_path / "s", name)
    with StudyFile([path], {}) as file:
        columns = advice(file.opposite_allele)
    found = read_sumstats(path, columns=columns)
    assert found[["effect_allele", "other_allele"]].values.tolist() == TRUTH[["O", "E"]].values.tolist()
    np.testing.assert_allclose(found.z, TRUTH.z, rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("gwas_vcf", {"effect_allele": "REF"}),
        ("gwas_vcf", {"other_allele": "ALT"}),
        ("finngen", {"effect_allele": "ref"}),
        ("ssf", {"effect_allele": "other_allele"}),
        ("saige", {"other_allele": "Allele2"}),
        ("fastgwa", {"other_allele": "A1"}),
        ("hail", {"effect_allele": "REF of alleles", "other_allele": "ALT of alleles"}),
    ],
)
def test_naming_one_allele_makes_its_partner_the_other(tmp_path, name, columns):
    found = read_sumstats(made_up(tmp_path / "s", name), columns=columns)
    assert found[["effect_allele", "other_allele"]].values.tolist() == TRUTH[["O", "E"]].values.tolist()


@pytest.mark.parametrize("group", ["meta", "EUR"])
def test_pan_ukb_says_when_it_falls_back(tmp_path, group):
    path = write(
        tmp_path / "s", f"chr pos ref alt beta_{group} se_{group} neglog10_pval_{group}\n1 1 A G 0.2 0.1 1.342"
    )
    found = read_sumstats(path)
    (warning,) = found.attrs["warnings"]
    assert found.z[0] == 2 and "has no neglog10_pval_meta_hq" in warning and f"neglog10_pval_{group} was" in warning
    assert not read_sumstats(path, columns=advice(warning)).attrs["warnings"]


def test_a_genetic_distance_is_no_position(tmp_path):
    found = read_sumstats(write(tmp_path / "s", "SNP CHR GENPOS P\nrs1 1 0.25 0.1\nrs2 1 2 0.1\nrs3 1 2.5 0.1"))
    assert found.pos.isna().all()


@pytest.mark.parametrize("header", ["rsid\tp_value", " RSID \t P-VALUE", "Rs.Id\tP.Value", "#rs id\tp value"])
def test_header_spellings(tmp_path, header):
    (tmp_path / "s").write_text(f"{header}\nrs1\t0.01\n")
    assert read_sumstats(tmp_path / "s")[["rsid", "neglog10p"]].values.tolist() == [["rs1", 2]]


def test_a_minor_allele_is_never_the_effect_allele(tmp_path):
    found = read_sumstats(write(tmp_path / "s", "variant minor_allele beta se pval\n1:100:A:G G 0.2 0.1 0.05"))
    assert found.effect_allele.isna().all()


def test_chosen_columns_override_the_layout_and_are_recorded(tmp_path):
    found = read_sumstats(made_up(tmp_path / "s", "pan_ukb"), columns={"neglog10p": "neglog10_pval_meta"})
    assert (found.neglog10p[0], found.z[0], found.attrs["columns"]["beta"]) == (6.241616, 5, "beta_meta")
    found = read_sumstats(made_up(tmp_path / "s", "pgc"), columns={"effect_allele": "A2"})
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
        ("SNP P\nrs1 0.1", {"p": "P", "beta": "P"}, "P is named as both p and beta"),
        ("SNP LOG10P.Y1 LOG10P.Y2\nrs1 1 2", None, r"`columns: \{neglog10p: LOG10P.Y1\}`"),
        ("SNP P\nrs1 0.1", {"pval": "P"}, "unknown key 'pval'"),
    ],
)
def test_refusals(tmp_path, text, columns, message):
    with pytest.raises(InputError, match=message) as caught:
        read_sumstats(write(tmp_path / "s.tsv", text), columns=columns)
    assert "s.tsv" in str(caught.value) or "unknown key" in message
