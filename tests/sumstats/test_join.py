import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwasrep import InputError, replicate
from tests.support.joins import found, join, said


def signs(joined, name):
    """Relative to study a, so that it does not matter which allele the join chose."""
    table = joined.variants.set_index("rsid")
    return np.sign(table["z.a"] * table[f"z.{name}"]).fillna(0).to_dict()


def test_effects_are_aligned_across_swaps_and_strands(tmp_path):
    a = "SNP A1 A2 Z\nrs1 A G 1\nrs2 A G 1\nrs3 A G 1\nrs4 A G 1\nrs5 A AT 1\nrs6 A G 1\nrs7 A G 1"
    b = "SNP A1 A2 Z\nrs1 A G 1\nrs2 G A 1\nrs3 T C 1\nrs4 C T 1\nrs5 AT A 1\nrs6 1 2 1\nrs7 A C 1"
    joined = join(tmp_path, a, b)
    assert signs(joined, "b") == {"rs1": 1, "rs2": -1, "rs3": 1, "rs4": -1, "rs5": -1, "rs6": 0}
    assert joined.qc[["kept", "allele_mismatch", "not_shared"]].values.tolist() == [[6, 1, 0], [6, 1, 0]]


def test_a_palindrome_has_a_direction_only_on_the_reference_strand(tmp_path):
    joined = join(tmp_path, "SNP REF ALT Z\nrs1 A T 1", "SNP REF ALT Z\nrs1 T A 1", "SNP A1 A2 Z\nrs1 T A 1")
    assert (signs(joined, "b"), signs(joined, "c")) == ({"rs1": -1}, {"rs1": 0})


def test_one_known_allele_is_enough_for_a_direction(tmp_path):
    joined = join(tmp_path, "SNP A1 Z\nrs1 A 1\nrs2 A 1\nrs3 A 1", "SNP A1 A2 Z\nrs1 G A 1\nrs2 T C 1\nrs3 A T 1")
    assert signs(joined, "b") == {"rs1": -1, "rs2": 1, "rs3": 0}


def test_one_study_ties_rsids_to_positions(tmp_path):
    both = "SNP CHR BP A1 A2 LP\nrs1 1 5 A G 1\nrs2 1 5 A C 2"
    joined = join(tmp_path, both, "SNP LP\nrs2 3\nrs1 4", "CHR BP A1 A2 LP\n1 5 C A 5\n1 5 G A 6\n1 5 A T 7")
    wanted = {"rs1": [5, 1, 4, 6], "rs2": [5, 2, 3, 5]}
    assert joined.variants.set_index("rsid").filter(regex="^pos|^neglog").T.to_dict("list") == wanted


def test_positions_come_from_another_study_and_builds_are_not_mixed(tmp_path):
    joined = join(
        tmp_path,
        "SNP LP\nrs1 1",
        "SNP CHR BP LP\nrs1 2 50 1\nrs2 2 60 1\nrs4 2 90 1",
        "SNP CHR BP LP\nrs1 2 70 1\nrs3 2 80 1\nNA 2 60 1",
    )
    assert joined.variants[["rsid", "chrom", "pos"]].values.tolist() == [["rs1", "2", 50]]
    assert "another genome build" in said(joined)[0]


def test_row_numbers_as_names_do_not_match_other_positions(tmp_path):
    joined = join(tmp_path, "ID CHR BP LP\n1 1 10 1\n2 1 20 2", "ID CHR BP LP\n1 1 20 3")
    assert joined.variants.filter(regex="^pos|^neglog").values.tolist() == [[20, 2, 3]]


def test_missing_keep(tmp_path):
    joined = join(tmp_path, "SNP LP\nrs1 1\nrs2 1", "SNP LP\nrs1 1\nrs3 1", "SNP LP\nrs3 1\nrs4 1", fewest=2)
    assert joined.variants.rsid.tolist() == ["rs1", "rs3"]
    assert joined.qc.not_shared.tolist() == [1, 0, 1]


def test_coverage_is_of_what_all_the_other_studies_share(tmp_path):
    def study(*numbers):
        return "SNP LP\n" + "\n".join(f"rs{number} 1" for number in numbers)

    joined = join(tmp_path, study(1, 7), study(1, 2, 3, 4), study(1, 2, 3, 4, 8), study(1, 2, 3, 4, 8, 9))
    (poor,) = found(joined, "poor_coverage")
    assert poor.studies == ("a",) and "(25%)" in poor.message
    assert joined.qc.not_shared.tolist() == [1, 3, 4, 5]


def test_nothing_shared_shows_each_studys_count_and_identifiers(tmp_path):
    with pytest.raises(
        InputError, match=r"(?s)a: 2 usable of 2 rows, such as rs1, rs2.*b: 1 usable of 1 rows, such as 1:5"
    ):
        join(tmp_path, "SNP P\nrs1 0.1\nrs2 0.1", "CHR BP P\n1 5 0.1")


ROW = st.tuples(
    st.sampled_from([*(f"rs{i}" for i in range(1, 9)), "NA", "snp1"]),
    st.sampled_from(["A G", "A G", "G A", "T C", "A C", "I D"]),
    st.sampled_from(["1e-9", "1e-9", "1e-12", "0.3", "NA"]),
    st.sampled_from(["", "", "", "", "", " extra extra"]),
)


@settings(max_examples=20)
@given(st.lists(st.lists(ROW, max_size=14), min_size=2, max_size=3), st.booleans(), st.randoms(use_true_random=False))
def test_qc_adds_up_and_row_order_changes_no_discovery(tmp_path_factory, studies, with_panel, random):
    folder = tmp_path_factory.mktemp("join")
    panel = "SNP A1 A2\n" + "\n".join(f"rs{i} A G" for i in [*range(1, 7), *range(100, 120)]) if with_panel else None
    lines = [[f"{rsid} {pair} {p}{tail}" for rsid, pair, p, tail in rows] for rows in studies]
    lines = [rows + [f"rs{i} A G 0.5" for i in range(100, 120)] for rows in lines]

    def outcome(parts):
        joined = join(folder, *("\n".join(["SNP A1 A2 P", *rows]) for rows in parts), fewest=2, panel=panel)
        rejected = replicate(10 ** -joined.variants.filter(like="neglog10p"), 2).rejected
        return joined.qc, joined.variants.rsid[rejected].tolist()

    qc, rsids = outcome(lines)
    assert qc.rows.tolist() == [len(rows) for rows in lines] == qc.iloc[:, 2:].sum(axis=1).tolist()
    assert outcome([random.sample(rows, len(rows)) for rows in lines])[1] == rsids
