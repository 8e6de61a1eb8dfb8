"""Which rows are one variant: within a file, against a panel, and between studies."""

from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from gwasrep import map_genes, read_sumstats
from tests.support.files import REPO, write
from tests.support.joins import dropped, join, said, stored

FAULTS = REPO / "tests/data/faults"


def p_values(joined):
    """Each variant's label, with −log10 p in each study, and 0 where the study lacks it."""
    table = joined.variants
    return list(zip(table.rsid, table.filter(like="neglog10p").fillna(0).round(2).values.tolist(), strict=True))


def test_opengwas_wrong_rsids_match_the_panel_by_position(data):
    found = read_sumstats(
        data / "gwas/layouts/opengwas_ieu-b-38.vcf.gz", data / "annotation/hapmap3_db150_hg19.snplist.gz"
    )
    assert len(found) == 25
    assert found.rsid[found.pos == 1_021_415].tolist() == ["rs3737728"]


def test_a_merged_rsid_is_one_variant_under_the_older_name(tmp_path):
    joined = join(tmp_path, FAULTS / "merged_rsid.b.tsv", FAULTS / "merged_rsid.a.tsv")
    assert joined.variants.rsid.tolist() == ["rs101", "rs102", "rs103"]
    assert joined.record.other_rsid == {"a": 1, "b": 0}


def test_position_and_alleles_beat_an_rsid_that_belongs_to_another_variant(tmp_path):
    header = "SNP CHR BP A1 A2 LP\n"
    right, wrong = header + "rs1 1 10 A G 1\nrs2 1 20 A G 2", header + "rs2 1 10 A G 3\nrs1 1 20 A G 4"
    wanted = [("rs1", [1, 3, 1]), ("rs2", [2, 4, 2])]
    for panel in (None, right):
        joined = join(tmp_path, right, wrong, right, panel=panel)
        assert (p_values(joined), joined.record.other_rsid, said(joined)) == (wanted, {"a": 0, "b": 2, "c": 0}, [])


def test_a_wrong_rsid_does_not_tie_two_positions_together(tmp_path):
    header, both = "SNP CHR BP A1 A2 LP\n", "\nrs7 1 70 A G 9\nrs8 1 80 A G 9"
    studies = [header + row + both for row in ("rs1 1 10 A G 1", "rs2 1 10 A G 2", "rs2 1 20 A G 3")]
    assert p_values(join(tmp_path, *studies, fewest=2))[0] == ("rs1", [1, 2, 0])


def test_one_rsid_at_two_positions_is_one_variant_where_most_put_it(tmp_path):
    header, both = "SNP CHR BP A1 A2 LP\n", "\nrs7 1 70 A G 9\nrs8 1 80 A G 9"
    joined = join(tmp_path, *(f"{header}rs1 1 {pos} A G 1{both}" for pos in (10, 11, 11)))
    assert joined.variants.pos.tolist() == [11, 70, 80]


def test_without_alleles_a_position_does_not_overrule_rsids(tmp_path):
    joined = join(tmp_path, "SNP CHR BP LP\nrs1 1 10 1\nrs3 1 30 1", "SNP CHR BP LP\nrs2 1 10 2\nrs3 1 30 2")
    assert p_values(joined) == [("rs3", [1, 2])]


def test_an_insertion_does_not_join_a_deletion(tmp_path):
    joined = join(tmp_path, FAULTS / "insertion_vs_deletion.a.tsv", FAULTS / "insertion_vs_deletion.b.tsv")
    assert joined.variants.rsid.tolist() == ["2:220000:C:T", "3:330000:G:A"]
    assert dropped(joined) == [{"not_shared": 1}] * 2


def test_an_indel_without_ref_joins_only_where_there_is_no_doubt(tmp_path):
    with_ref = "CHR BP REF ALT LP\n1 10 A AT 1\n1 10 AT A 2\n1 20 A AT 3"
    joined = join(tmp_path, with_ref, "CHR BP A1 A2 LP\n1 10 A AT 4\n1 20 A AT 5")
    assert p_values(joined) == [("1:20:A:AT", [3, 5])]
    assert dropped(joined) == [{"not_shared": 2}, {"ambiguous": 1}]


def test_rsids_tell_an_insertion_from_a_deletion_without_ref(tmp_path):
    with_ref = "SNP CHR BP REF ALT LP\nrs1 1 10 A AT 1\nrs2 1 10 AT A 2"
    without = "SNP CHR BP A1 A2 LP\nrs2 1 10 A AT 4\nrs1 1 10 AT A 3"
    assert p_values(join(tmp_path, with_ref, without)) == [("rs1", [1, 3]), ("rs2", [2, 4])]
    assert p_values(join(tmp_path, without, without)) == [("rs1", [3, 3]), ("rs2", [4, 4])]


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("insertion_and_deletion_in_one_file.tsv", [["1:110000:A:AT", "AT", -6], ["1:110000:AT:A", "A", 5]]),
        ("multiallelic_one_rsid.tsv", [["rs101", "G", -6], ["rs101", "T", 0.5]]),
    ],
)
def test_two_variants_at_one_site_are_both_kept(tmp_path, name, wanted):
    found = read_sumstats(FAULTS / name)
    assert found[["rsid", "effect_allele", "z"]].round(4).values.tolist()[:2] == wanted
    table = join(tmp_path, FAULTS / name, FAULTS / name).variants
    assert sorted(table[["rsid", "effect_allele", "z.b"]].round(4).values.tolist()[:2]) == wanted


def test_a_row_without_alleles_cannot_choose_between_two_alts(tmp_path):
    joined = join(tmp_path, FAULTS / "multiallelic_one_rsid.tsv", "SNP LP\nrs101 5\nrs102 6")
    assert (joined.variants.rsid.tolist(), dropped(joined)[1]) == (["rs102"], {"ambiguous": 1})


def test_a_panel_can_list_both_alts(tmp_path):
    panel = write(tmp_path / "panel", "SNP CHR BP A1 A2\nrs101 1 110000 T A\nrs101 1 110000 G A\nrs101 1 110000 C T")
    assert read_sumstats(FAULTS / "multiallelic_one_rsid.tsv", panel).effect_allele.tolist() == ["G", "T"]


def test_one_study_with_other_alleles_removes_nothing_wherever_it_is_listed(tmp_path):
    for studies in set(permutations(["A G", "A G", "G A", "A C"])):
        joined = join(tmp_path, *(f"SNP A1 A2 LP\nrs1 {pair} 1" for pair in studies), fewest=3)
        assert joined.variants[["rsid", "effect_allele", "other_allele"]].values.tolist() == [["rs1", "A", "G"]]
        assert dropped(joined) == [{"allele_mismatch": 1} if pair == "A C" else {} for pair in studies]


def test_a_study_with_rsids_and_positions_ties_the_others_even_without_alleles(tmp_path):
    studies = "SNP CHR BP LP\nrs1 1 5 1", "SNP A1 A2 LP\nrs1 A G 2", "CHR BP A1 A2 LP\n1 5 G A 3"
    assert p_values(join(tmp_path, *studies)) == [("rs1", [1, 2, 3])]


@pytest.mark.parametrize("panel", [None, "SNP\nrs1\nrs2\nrs3"])
def test_repeats_are_compared_with_their_signs_aligned(tmp_path, panel):
    rows = "SNP A1 A2 Z\nrs1 A G 2\nrs1 G A -2\nrs1 T C 2\nrs2 A G 3\nrs2 G A 3\nrs3 A T 1\nrs3 T A -1"
    found = read_sumstats(write(tmp_path / "s", rows), panel and write(tmp_path / "panel", panel))
    assert found[["rsid", "z"]].values.tolist() == [["rs1", 2], ["rs3", 1]]
    assert found.attrs["dropped"] == {"duplicate": 3, "ambiguous": 2}


def test_a_copy_under_another_rsid_counts_once_whichever_comes_first(tmp_path):
    for rows in permutations(["rs9 1 5 A G 1", "rs2 1 5 A G 1", "NA 1 5 A G 1"]):
        found = read_sumstats(write(tmp_path / "s", "\n".join(["SNP CHR BP A1 A2 LP", *rows])))
        assert (found.rsid.tolist(), found.attrs["dropped"]) == (["rs2"], {"duplicate": 2})


def test_effects_are_for_the_stated_allele(tmp_path):
    a = "SNP A1 A2 BETA SE N\nrs1 G A 0.25 0.1 900\nrs2 A T 0.25 0.1 800"
    b = "SNP A1 A2 OR SE\nrs1 T C 2 0.5\nrs2 A T 2 0.5"
    table = join(tmp_path, a, b).variants.set_index("rsid")
    assert table.loc["rs1", ["effect_allele", "beta.a", "se.a", "z.a", "n.a"]].tolist() == ["A", -0.25, 0.1, -2.5, 900]
    assert table.loc["rs1", ["beta.b", "se.b"]].tolist() == [np.log(2), 0.5]
    assert table.loc["rs2"].filter(regex="^(z|beta|se)").isna().all() and "n.b" not in table


def test_the_pseudoautosomal_codes_are_chromosome_x():
    found = map_genes(read_sumstats(FAULTS / "par_chromosome_codes.tsv"), FAULTS / "par_chromosome_codes.genes.tsv")
    assert found[["rsid", "gene"]].values.tolist() == [[f"rs{i}", "PARGENE"] for i in range(1, 5)]


def test_effects_that_were_set_aside_are_gone_and_the_reason_is_kept(tmp_path):
    z = np.random.default_rng(0).normal(scale=3, size=200)  # simulated, with the variance given as SE
    rows = [f"rs{i + 1} A G {score / 10:.5f} 0.01000 {2 * stats.norm.sf(abs(score)):.4g}" for i, score in enumerate(z)]
    study = stored(tmp_path, "a", "\n".join(["SNP A1 A2 BETA SE P", *rows]))
    assert "BETA" in study.record.effects_set_aside and not any(map(study.has, ("z", "beta", "se")))


def test_an_insertion_is_not_the_panels_deletion_or_one_under_its_rsid(tmp_path):
    study, deletion = FAULTS / "insertion_and_deletion_in_one_file.tsv", "SNP CHR BP REF ALT LP\nrs1 1 110000 AT A 1"
    found = read_sumstats(study, write(tmp_path / "panel", deletion + "\nrs2 2 220000 C T 1"))
    assert (found.effect_allele.tolist(), found.attrs["dropped"]) == (["A", "T"], {"allele_mismatch": 1})
    joined = join(tmp_path, deletion + "\nrs2 2 5 C T 1", "SNP REF ALT LP\nrs1 A AT 2\nrs2 C T 2")
    assert joined.variants.rsid.tolist() == ["rs2"]


def test_of_copies_on_both_strands_the_same_one_stays_whichever_comes_first(tmp_path):
    for rows in permutations(["rs1 A G 2", "rs1 T C 2", "rs1 G A -2"]):
        found = read_sumstats(write(tmp_path / "s", "\n".join(["SNP A1 A2 Z", *rows])))
        assert found[["effect_allele", "z"]].values.tolist() == [["A", 2]]
