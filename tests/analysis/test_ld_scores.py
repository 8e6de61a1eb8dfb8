"""Reading LD scores, and matching them to the tested variants. All the values are made up."""

import gzip
import io
import tarfile

import numpy as np
import pyarrow as pa
import pytest

from gwasrep import InputError
from gwasrep.analysis.ld_scores import ld_scores_for
from gwasrep.records.variants import JoinedTable
from tests.support.files import REPO

SIZE = 2500
POS = 1000 + 7 * np.arange(SIZE)
RSIDS = [f"rs{i}" for i in range(SIZE)]
SCORES = 1.0 + np.arange(SIZE)
PAIRS = np.random.default_rng(0).choice(["AG", "CT", "AC", "GT"], SIZE, p=[0.4, 0.4, 0.1, 0.1])
SITES = [f"chr1:{pos}:{a}:{b}" for pos, (a, b) in zip(POS, PAIRS, strict=True)]


def joined(names=RSIDS, pairs=PAIRS):
    effect, other = (pa.array([pair and pair[i] for pair in pairs], pa.string()) for i in (1, 0))
    columns = {"rsid": names, "chrom": ["1"] * SIZE, "pos": POS, "effect_allele": effect, "other_allele": other}
    return JoinedTable.of(pa.table(columns))


def text(names=RSIDS, scores=SCORES, pos=POS, chrom=1):
    return "CHR\tSNP\tBP\tL2\n" + "".join(
        f"{chrom}\t{a}\t{b}\t{c}\n" for a, b, c in zip(names, pos, scores, strict=False)
    )


@pytest.fixture
def scores_for(tmp_path):
    def scores_for(files, table=None, species="human"):
        with tarfile.open(tmp_path / "ld.tar", "w") as archive:
            for name, content in files.items():
                member = tarfile.TarInfo(f"ld/{name}.l2.ldscore")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content.encode()))
        ld, findings = ld_scores_for([tmp_path / "ld.tar"], table or joined(), species)
        return dict(zip(ld.rows.tolist(), ld.scores.tolist(), strict=True)), findings

    return scores_for


def test_two_ancestries_are_refused_with_their_repeats():
    paths = sorted((REPO / "tests/data/more-faults").glob("ld_two_ancestries.*.l2.ldscore.gz"))
    with pytest.raises(InputError, match=r"rs900000001, rs900000002.*21\.8 in \S*AFR.* and 90 in \S*EUR"):
        ld_scores_for(paths, joined())


def test_so_are_two_in_one_file_and_one_chromosome_of_another(scores_for):
    with pytest.raises(InputError, match="2,500 repeated variants"):
        scores_for({"both": text() + text(scores=2 * SCORES)})
    with pytest.raises(InputError, match="9 repeated variants"):
        scores_for({"EUR": text(), "AFR.22": text(scores=2 * SCORES[:9])})


@pytest.mark.parametrize("order", [1, -1])
def test_an_old_copy_gives_way_and_a_true_copy_does_no_harm(scores_for, order):
    files = [("6_old", text(scores=2 * SCORES)), ("6", text()), ("again", text())]
    assert scores_for(dict(files[::order])) == (dict(enumerate(SCORES)), [])


def test_a_stray_repeat_is_left_out(scores_for):
    found, (finding,) = scores_for({"1": text() + "1\trs3\t5\t99\n"})
    assert found == {i: score for i, score in enumerate(SCORES) if i != 3} and "rs3" in finding.message


def test_scores_without_rsids_are_matched_by_position_and_alleles(scores_for):
    pairs = [pair.translate(str.maketrans("ACGT", "TGCA")) if i % 2 else pair for i, pair in enumerate(PAIRS)]
    pairs[0] = "AT"
    assert scores_for({"1": text(SITES)}, joined(pairs=pairs)) == (dict(list(enumerate(SCORES))[1:]), [])


def test_any_name_matches_itself(scores_for):
    names = [f"ARS-BFGL-{i}" for i in range(SIZE)]
    assert scores_for({"1": text(names)}, joined(names)) == (dict(enumerate(SCORES)), [])


@pytest.mark.parametrize(
    ("scores", "table", "cause"),
    [
        (text(SITES, pos=POS + 7), joined(), "The scores have names such as CHR1:1000:"),
        (text(SITES), joined(pairs=[None] * SIZE), "The scores have names such as"),
        (text([f"1:{pos}" for pos in POS]), joined(), "The scores have names such as 1:1000"),
        (text(), joined(SITES), "the studies have none"),
    ],
    ids=["another build", "studies without alleles", "scores without alleles", "studies without rsIDs"],
)
def test_what_cannot_be_matched_safely_is_not_and_the_cause_is_named(scores_for, scores, table, cause):
    found, (finding,) = scores_for({"1": scores}, table)
    assert not found and cause in finding.message and ("panel" in finding.remedy) == ("studies" in cause)


def test_only_humans_have_their_mhc_there_and_one_chromosome_for_23_and_25(scores_for):
    files = {"6": text(pos=POS + 30_000_000, chrom=6)}
    assert (len(scores_for(files)[0]), len(scores_for(files, species="other")[0])) == (0, SIZE)
    files = {"23": text(RSIDS[:2], pos=[1, 3], chrom=23), "25": text(RSIDS[2:4], pos=[2, 4], chrom=25)}
    assert (list(scores_for(files)[0]), list(scores_for(files, species="other")[0])) == ([0, 2, 1, 3], [0, 1, 2, 3])


FEW = """CHR SNP BP L2
2 rs1 50 1.5
1 rs2 900 2.5
1 rs3 80 3.5
6 rs4 30000000 4.5
6 rs5 40000000 5.5
""".replace(" ", "\t")


def matched(*paths):
    rsids = pa.chunked_array([["rs1", "rs2", None], ["rs3", "rs4", "rs5", "rs9"]])
    found, _ = ld_scores_for(paths, JoinedTable.of(pa.table({"rsid": rsids})))
    return found.rows.tolist(), found.scores.tolist()


@pytest.mark.parametrize(
    "text",
    [
        FEW,
        FEW.replace("\t", " ").replace("rs", "RS").replace("\n", "\r\n"),
        FEW.replace("\t", ";").replace(".", ","),
        FEW.replace("L2", "baseL2").replace("\n6", "\nchr6"),
        FEW + "3\trs9\t5\tNA\n3\t.\t6\t7.5\n1\trs2\t900\t2.5\n",
    ],
    ids=["plain", "spaces", "decimal commas", "partitioned", "missing and copied"],
)
def test_scores_are_matched_by_rsid_in_genome_order_without_the_mhc(tmp_path, text):
    (tmp_path / "scores").write_bytes(text.encode())
    assert matched(tmp_path / "scores") == ([3, 1, 0, 5], [3.5, 2.5, 1.5, 5.5])


def test_ldscs_folder_is_read_whole_or_as_its_archive(tmp_path):
    header, *rows = FEW.splitlines(keepends=True)
    files = {
        "1.l2.ldscore.gz": gzip.compress("".join([header, *rows[:2]]).encode()),
        "1.l2.M_5_50": b"456\n",
        "2.l2.ldscore.gz": gzip.compress("".join([header, *rows[2:]]).encode()),
        "w_hm3.snplist": b"SNP\tA1\tA2\nrs1\tA\tG\n",
        "README": b"European LD scores.\n",
    }
    with tarfile.open(tmp_path / "scores.tar.bz2", "w:bz2") as archive:
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
            archive.add(tmp_path / name, f"eur_w_ld_chr/{name}")
    wanted = [3, 1, 0, 5], [3.5, 2.5, 1.5, 5.5]
    assert matched(*(tmp_path / name for name in files)) == matched(tmp_path / "scores.tar.bz2") == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FEW.replace("L2", "MAF"), "lacks L2"),
        (FEW.replace("2.5", "high"), "the LD score of rs2 is 'high'"),
        (FEW.replace("\t2.5", ""), "not have the table's 4 columns"),
        ("CHR\tSNP\tBP\tL2\n", "no rows"),
    ],
    ids=["no scores", "a word", "a short row", "no rows"],
)
def test_bad_ld_scores_are_refused_by_name(tmp_path, text, message):
    (tmp_path / "scores").write_text(text)
    with pytest.raises(InputError, match=f"scores.*{message}"):
        matched(tmp_path / "scores")
