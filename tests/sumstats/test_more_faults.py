"""The made-up variant files in tests/data/more-faults, and other files of the same kinds."""

import numpy as np
import pytest

from gwasrep import InputError, read_sumstats
from tests.support.files import REPO, write
from tests.support.reading import advice, save, simulated, two_sided

FAULTS = REPO / "tests/data/more-faults"


def read_text(tmp_path, text, **options):
    return read_sumstats(write(tmp_path / "s", text), **options)


def test_cattle_are_refused_as_human_and_read_as_another_species():
    with pytest.raises(InputError, match=r"chromosome 27.*`species: other`"):
        read_sumstats(FAULTS / "cattle_chromosomes_23_to_26.tsv")
    found = read_sumstats(FAULTS / "cattle_chromosomes_23_to_26.tsv", species="other")
    assert found.chrom.tolist() == ["23", "24", "25", "26", "27", "29"] and found.z[0] == pytest.approx(6)


@pytest.mark.parametrize("name", ["27", "chr29", "38.0"])
def test_a_chromosome_off_the_panel_is_refused_too(tmp_path, name):
    rows = [f"rs{i} {name if i == 1500 else 23} {i} 0.5" for i in range(1, 2001)]
    with pytest.raises(InputError, match="species: other"):
        read_text(tmp_path, "\n".join(["SNP CHR BP P", *rows]), panel=write(tmp_path / "panel", "rs5\nrs6"))


def test_contigs_and_chromosome_0_pass_for_human(tmp_path):
    found = read_text(tmp_path, "SNP CHR BP P\nrs1 0 5 0.1\nrs2 1A 5 0.1\nrs3 GL000192.1 5 0.1\nrs4 26 5 0.1")
    assert found.chrom.fillna("").tolist() == ["", "1A", "GL000192.1", "MT"]


@pytest.mark.parametrize("columns", [{"p": "bC_pval"}, {"beta": "bC"}])
def test_the_conditional_effect_goes_with_its_p(columns):
    found = read_sumstats(FAULTS / "mtcojo_conditional_effect.tsv", columns=columns)
    np.testing.assert_allclose(found.z, [4, -0.9, -2.5])
    np.testing.assert_allclose(10**-found.neglog10p, [6.334e-05, 0.3681, 0.01242])
    assert not found.attrs["warnings"]


@pytest.mark.parametrize("letter", ["C", "J"])
def test_cojo(tmp_path, letter):
    text = "Chr SNP bp refA freq b se p n freq_geno b@ b@_se p@\n1 rs1 5 G 0.3 0.2 0.1 0.0455 900 0.3 -0.11 0.11 0.3173"
    for columns, z in (({"p": f"p{letter}"}, -1), (None, 2)):
        found = read_text(tmp_path, text.replace("@", letter), columns=columns)
        assert (found.effect_allele[0], found.z[0], found.attrs["warnings"]) == ("G", pytest.approx(z), [])


@pytest.mark.parametrize("columns", [None, {"eaf": "EAF(%)"}])
def test_a_frequency_in_per_cent(columns):
    found = read_sumstats(FAULTS / "frequency_in_per_cent.tsv", columns=columns)
    np.testing.assert_allclose(found.eaf, [0.004, 0.0008, 0.006, 0.35])
    assert not found.attrs["warnings"]


@pytest.mark.parametrize("columns", [None, {"eaf": "EAF"}])
@pytest.mark.parametrize("first_common", [0, 1200])
def test_per_cent_that_the_name_does_not_admit_is_never_used(tmp_path, columns, first_common):
    frame = simulated(1300)[0].assign(EAF=np.where(np.arange(1300) < first_common, 0.4, 35.5))
    found = read_sumstats(save(tmp_path / "s", frame), columns=columns)
    (warning,) = found.attrs["warnings"]
    assert found.eaf.isna().all() and "in per cent, rename it EAF(%)" in warning


def test_a_frequency_with_a_decimal_comma():
    assert read_sumstats(FAULTS / "decimal_comma_three_digit_frequency.csv").eaf.tolist() == [0.215, 0.004, 0.672]


@pytest.mark.parametrize(
    ("names", "cells", "n"),
    [("N", "3", np.nan), ("N Neff", "45 9000", 9000), ("N Direction", "12 ++++++?------", np.nan)],
)
def test_an_n_that_counts_studies(tmp_path, names, cells, n):
    found = read_text(tmp_path, f"SNP P {names}\nrs1 0.1 {cells}")
    np.testing.assert_equal(found.n[0], n)
    assert "count studies" in found.attrs["warnings"][0]
    named = read_sumstats(tmp_path / "s", columns={"n": "N"})
    assert named.n[0] == int(cells.split()[0]) and not named.attrs["warnings"]


@pytest.mark.parametrize(
    ("names", "cells", "wanted"),
    [
        ("AL1 AL2 FREQ1", "G A 0.3", {"effect_allele": "G", "other_allele": "A", "eaf": 0.3}),
        ("A1 FCAS FCON NCAS NCON NEFF", "G 0.4 0.3 100 900 360", {"eaf": 0.3, "n": 1000}),
        ("A1 F_A F_U Neff", "G 0.4 0.3 360", {"eaf": 0.3, "n": 360}),
        ("SNPChr SNPPos GeneChr GenePos NrSamples", "2 50 3 70 80", {"chrom": "2", "pos": 50, "n": 80}),
        ("A1 Freq_percent", "G 50", {"eaf": 0.5}),
        ("A1 Freq", "G 0.5%", {"eaf": 0.005}),
    ],
)
def test_names_that_real_files_use(tmp_path, names, cells, wanted):
    found = read_text(tmp_path, f"SNP P {names}\nrs1 0.1 {cells}")
    assert found.loc[0, list(wanted)].to_dict() == wanted and not found.attrs["warnings"]


def test_digits_are_bases_only_where_all_four_occur(tmp_path):
    found = read_text(tmp_path, "SNP A1 A2 Z\nrs1 1 3 1\nrs2 4 2 1")
    assert found[["effect_allele", "other_allele"]].values.tolist() == [["A", "G"], ["T", "C"]]
    assert read_text(tmp_path, "SNP A1 A2 Z\nrs1 1 2 1\nrs2 3 1 1").effect_allele.isna().all()


def test_a_qtl_files_effect_is_for_the_alt_in_its_variant_id(tmp_path):
    found = read_sumstats(FAULTS / "tensorqtl_slope_and_alleles_in_id.tsv")
    np.testing.assert_allclose(found.z, [-6, 1])
    assert found.effect_allele.tolist() == ["G", "G"] and found.eaf[0] == 0.3 and not found.attrs["warnings"]
    stated = read_text(tmp_path, "variant_id A1 pval_nominal slope slope_se\nchr1_5_A_G_b38 A 0.0455 0.2 0.1")
    assert (stated.effect_allele[0], stated.other_allele[0]) == ("A", "G")


def test_rvtests_keeps_each_variants_own_row(tmp_path):
    path = FAULTS / "rvtests_wald_with_covariate_rows.tsv"
    conditioned = write(tmp_path / "s", path.read_text().replace("sex", "1:500"))
    for found in map(read_sumstats, (path, conditioned)):
        np.testing.assert_allclose(found.z, [6, -1])
        assert found.attrs["dropped"] == {"other_test": 4} and not found.attrs["warnings"]


def test_a_qtl_file_with_two_genes_is_told_to_choose_one():
    path = FAULTS / "qtl_file_with_two_genes.tsv"
    (warning,) = read_sumstats(path).attrs["warnings"]
    assert "`where: {molecular_trait_id: ENSG90000000001}`" in warning
    found = read_sumstats(path, where=advice(warning, "where"))
    np.testing.assert_allclose(found.z, [6, 1, -0.5, 0.3, 2])
    assert found.attrs["dropped"] == {"other_test": 4} and not found.attrs["warnings"]


@pytest.mark.parametrize("rows", [3, 1500])
def test_a_named_z_is_not_tested_by_an_unrelated_p(tmp_path, rows):
    frame, z = simulated(rows)[0], simulated(rows, seed=1)[1][::-1]
    path = save(tmp_path / "s", frame.assign(other=z))
    found = read_sumstats(path, columns={"z": "other"})
    np.testing.assert_allclose(10**-found.neglog10p, two_sided(z), rtol=1e-3)
    assert "P does not fit other" in found.attrs["warnings"][0]
    insisted = read_sumstats(path, columns=advice(found.attrs["warnings"][0]))
    np.testing.assert_allclose(10**-insisted.neglog10p, frame.P, rtol=1e-3)


def test_a_named_z_keeps_the_p_that_belongs_to_it(tmp_path):
    (frame, z), other = simulated(50), simulated(50, seed=1)[1]
    path = save(tmp_path / "s", frame.assign(score=z, Z_rep=other, P_rep=two_sided(other)))
    for name, p in (("score", "P"), ("Z_rep", "P_rep")):
        found = read_sumstats(path, columns={"z": name})
        assert found.attrs["columns"]["p"] == p and not found.attrs["warnings"]


@pytest.mark.parametrize(
    ("names", "cells", "columns", "message"),
    [
        ("a_beta b_beta", "1 2", None, "a_beta and b_beta could each be the effect"),
        ("N n_total", "100 200", None, "N and n_total could each be the sample size"),
        ("coef SE", "1 2", None, "SE was not used, as no column was found for the effect"),
        ("CHR place", "1 2000000", None, "CHR was not used, as no column was found for the position"),
        ("INFO", "good", None, "INFO was not used: it holds text such as 'good'"),
        ("BETA low", "1 0", {"ci_lower": "low"}, "low was not used, as no column was found for the other end"),
    ],
)
def test_a_column_that_goes_unused_is_reported(tmp_path, names, cells, columns, message):
    (warning,) = read_text(tmp_path, f"SNP P {names}\nrs1 0.1 {cells}", columns=columns).attrs["warnings"]
    assert message in warning


@pytest.mark.parametrize("row", ["22 rs1000112 5 A G 0.2 0.04", "22 rs1000112 5 A B 0.2 0.04", "rs7 1e-8"])
def test_a_file_without_a_header_is_told_so(tmp_path, row):
    with pytest.raises(InputError, match="has no header"):
        read_text(tmp_path, f"{row}\n{row}")


@pytest.mark.parametrize("title", ["# a comment", "Each SNP"])
def test_the_limit_on_title_lines_is_named(tmp_path, title):
    path = tmp_path / "s"
    path.write_text(f"{title}\n" * 200 + "SNP\tZ\tP\nrs1\t2\t0.0455\n")
    assert read_sumstats(path).z.tolist() == [2]
    for count in (201, 900, 3000):
        path.write_text(f"{title}\n" * count + "SNP\tZ\tP\nrs1\t2\t0.0455\n")
        with pytest.raises(InputError, match=r"limit of 200|at most 200 lines"):
            read_sumstats(path)


def test_a_padded_key_in_a_vcfs_format(tmp_path):
    header = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT t\n".replace(" ", "\t")
    (tmp_path / "s").write_text(header + "1\t5\t.\tA\tG\t.\t.\t.\tES:SE:LP:AF:SS: ID\t0.2:0.1:1.342:0.3:900: rs7\n")
    assert read_sumstats(tmp_path / "s")[["rsid", "z"]].values.tolist() == [["rs7", 2]]


@pytest.mark.parametrize("separator", ["\t", ",", " "])
@pytest.mark.parametrize("cell", ['a"b', '"a""b"', '"a\\"b"'])
def test_a_quote_inside_an_id_stays(tmp_path, separator, cell):
    (tmp_path / "s").write_text(f'"SNP" "P"\n{cell} 0.1\n"ab" 0.01\n'.replace(" ", separator))
    assert read_sumstats(tmp_path / "s").rsid.tolist() == ['a"b', "ab"]


@pytest.mark.parametrize(("analysis", "allele"), [("exposure", "A"), ("outcome", "G")])
def test_alleles_follow_the_analysis(tmp_path, analysis, allele):
    names = [
        f"{name}.{of}" for of in ("exposure", "outcome") for name in ("effect_allele", "other_allele", "beta", "pval")
    ]
    found = read_text(tmp_path, f"SNP {' '.join(names)}\nrs1 A G .1 .5 G A .1 .5", columns={"p": f"pval.{analysis}"})
    assert found.effect_allele.tolist() == [allele]


@pytest.mark.parametrize("same_variants", [False, True])
def test_variants_that_have_only_another_test_are_reported(tmp_path, same_variants):
    rows = [f"rs{1 + (i % 30 if same_variants else i)} {'ADD' if i < 30 else 'ADD-CONDTL'} 0.5" for i in range(60)]
    warnings = read_text(tmp_path, "\n".join(["SNP TEST P", *rows])).attrs["warnings"]
    said = ["30 of its 60 variants" in text and "`where: {TEST: ADD-CONDTL}`" in text for text in warnings]
    assert said == [True] * (not same_variants)


def test_sheep_are_told_by_a_chromosome_26_that_is_no_mitochondrion(tmp_path):
    assert read_text(tmp_path, "SNP CHR BP P\nrs1 26 16000 .5").chrom.tolist() == ["MT"]
    rows = [f"rs{i} {26 if i == 1500 else 1} {1000 * i} 0.5" for i in range(1, 2001)]
    with pytest.raises(InputError, match=r"chromosome 26.*`species: other`"):
        read_text(tmp_path, "\n".join(["SNP CHR BP P", *rows]), panel=write(tmp_path / "panel", "rs5\nrs6"))


def test_random_effects_follow_their_p(tmp_path):
    text = "SNP Effect StdErr Pvalue EffectARE StdErrARE PvalueARE\nrs1 .2 .1 .0455 .22 .11 .0455"
    found = read_text(tmp_path, text, columns={"p": "PvalueARE"})
    assert (found.beta[0], found.se[0]) == pytest.approx((0.22, 0.11))


def test_the_n_of_plinks_meta_analysis_counts_studies(tmp_path):
    found = read_text(tmp_path, "SNP N P P(R) Q I\nrs1 12 .5 .5 .5 0\nrs2 15 .5 .5 .5 0")
    assert "n" not in found.attrs["columns"] and "count studies" in found.attrs["warnings"][0]
