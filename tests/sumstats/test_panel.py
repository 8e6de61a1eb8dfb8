"""Restriction to a panel, and several rows for one variant."""

import numpy as np
import pandas as pd
import pytest

from gwasrep import InputError, read_sumstats
from tests.support.files import tsv, write


@pytest.fixture
def read(tmp_path):
    def read(study, panel="rsid A1 A2 #CHROM POS\nrs1 G A 1 100\nrs2 C T 1 200\nrs3 A C X 300"):
        found = read_sumstats(write(tmp_path / "s", study), panel and write(tmp_path / "panel", panel))
        found.attrs["values"] = dict(zip(found.rsid, found.neglog10p.round(6), strict=True))
        return found

    return read


def test_no_rsids_swapped_alleles_and_the_other_strand(read):
    found = read("chr pos ea nea LP\n1 100 a g 1\nchr1 200 G A 2\n23 300 A G 3\n2 100 A G 4")
    assert found.attrs["values"] == {"rs1": 1, "rs2": 2}
    assert found.attrs["dropped"] == {"not_on_panel": 1, "allele_mismatch": 1}


def test_a_position_as_the_only_identifier(read):
    assert read("ID LP\n1:100:A:G 1\nchr1_200_A_T 2\nX:300 3").attrs["values"] == {"rs1": 1, "rs3": 3}


def test_no_positions_and_several_rsids(read):
    found = read("SNP LP\nrs7;rs2 2\nRS3 3")
    assert found[["rsid", "chrom", "pos"]].values.tolist() == [["rs2", "1", 200], ["rs3", "X", 300]]


def test_alleles_that_are_not_bases_are_unknown(read):
    found = read("SNP A1 A2 LP\nrs1 1 2 1\nrs2 I D 2\nrs3 A G 3")
    assert (found.attrs["values"], found.attrs["dropped"]) == ({"rs1": 1, "rs2": 2}, {"allele_mismatch": 1})


def test_a_panel_can_write_its_bases_as_digits(read):
    found = read("SNP A1 A2 LP\nrs1 A G 1\nrs2 A C 2", "1 rs1 0 100 1 3\n1 rs2 0 200 2 4")
    assert (found.attrs["values"], found.attrs["dropped"]) == ({"rs1": 1}, {"allele_mismatch": 1})


def test_another_build_with_rsids_takes_the_panels_positions(read):
    found = read("SNP CHR BP A1 A2 LP\nrs1 1 150 A G 1\nrs2 1 250 C T 2\nNA X 300 A C 9\nrs8 1 100 A G 9")
    assert found[["rsid", "pos"]].values.tolist() == [["rs1", 100], ["rs2", 200]]
    assert "another genome build" in found.attrs["warnings"][0]


def test_on_the_same_build_a_row_without_an_rsid_matches_by_position(read):
    assert read("SNP CHR BP A1 A2 LP\nrs1 1 100 A G 1\nNA X 300 A C 3").attrs["values"] == {"rs1": 1, "rs3": 3}


def test_repeats_are_never_settled_by_the_smallest_p(read):
    rows = "SNP A1 A2 LP\nrs1 A C 50\nrs1 A G 1\nrs2 C T 2\nrs2 C T 2\nrs3 A C 3\nrs3 A C 50"
    found = read(rows)
    assert found.attrs["values"] == {"rs1": 1, "rs2": 2}
    assert found.attrs["dropped"] == {"allele_mismatch": 1, "duplicate": 1, "ambiguous": 2}
    assert read(rows, None).neglog10p.tolist() == [50, 1, 2]  # without a panel, rs1 A/C and A/G are two variants


@pytest.mark.parametrize(
    "panel",
    [
        "rs1\nrs2",
        "SNP\nrs1\nrs2\nrs2",
        "1 rs1 0 100 A G\n1 rs2 0 200 C T",
        "SNP CHR BP\nrs1 1 100\nrs2 1 200",
        "chr pos\n1 100\n1 200",
    ],
)
def test_kinds_of_panel(read, panel):
    study = "SNP CHR BP A1 A2 LP\nrs1 1 100 A G 1\nrs2 1 200 C T 2\nrs3 1 300 A C 3"
    assert read(study, panel).attrs["values"] == {"rs1": 1, "rs2": 2}


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        ("rs1\nrs2", "panel has no positions"),
        ("SNP CHR BP\nrs1 1 555", "another genome build"),
        ("SNP CHR BP\nrs1 29 100", "`species: other`"),
        ("gene size\nLDLR 1", "A panel needs a column named rsid"),
        ("SNP CHR BP\nrs1 1 100\nrs2 1\nrs3 1 300", "1 row does not have the table's 3 columns"),
    ],
)
def test_panels_that_cannot_serve(read, panel, message):
    with pytest.raises(InputError, match=message):
        read("CHR BP LP\n1 100 1", panel)


def test_a_real_study_moved_off_the_panels_build_is_refused(data, tmp_path):
    study = tsv(data / "gwas/glgc-ancestries/ldl_EUR.tsv.gz").drop(columns="rsid")
    study.assign(position=study.position + 281_153).to_csv(tmp_path / "s", sep="\t", index=False)
    with pytest.raises(InputError, match="another genome build"):
        read_sumstats(tmp_path / "s", data / "annotation/hapmap3_db150_hg19.snplist.gz")


def test_chance_matches_with_other_alleles_betray_another_build(read):
    sites = pd.Series(np.arange(1, 101)).astype(str)
    panel = "SNP CHR BP A1 A2\n" + "\n".join("rs" + sites + " 1 " + sites + " A G")
    with pytest.raises(InputError, match="another genome build"):
        read("CHR BP A1 A2 LP\n" + "\n".join("1 " + sites + pd.Series([" A G 1", " A C 1"] * 50)), panel)
