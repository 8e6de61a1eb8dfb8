"""LD scores that repeat a variant, that have no rsIDs, or that are not human. All the values are made up."""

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
