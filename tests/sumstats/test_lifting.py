"""Lifting, on a made-up chain whose answers can be worked out by hand, and on the real ones."""

import gzip
import json

import numpy as np
import pytest
from liftover import ChainFile

from gwasrep import InputError, replicate
from gwasrep.errors import DamagedFile
from gwasrep.sumstats.builds.lifting import Lifter
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_study
from tests.support.files import tsv, write
from tests.support.joins import join, stored
from tests.support.workflow import snakemake

# Chromosome 1: bases 1 to 100 move up by 1000, 101 to 110 are deleted, and 111 to 200 move up by 990.
# Chromosome 2: bases 1 to 100 are reversed into 500 down to 401 of X. Chromosome 3 goes to an unplaced contig.
CHAIN = """chain 9 chr1 5000 + 0 200 chr1 5000 + 1000 1190 1
100\t10\t0
90

chain 8 chr2 5000 + 0 100 chrX 500 - 0 100 2
100

chain 7 chr3 5000 + 0 100 chrUn_gl000220 500 + 0 100 3
100
"""
STUDY = """ID CHR BP REF ALT Z
rs1 1 100 A G 1
rs2 1 101 A G 2
1:111:A:AT 1 111 A AT 3
rs4 2 1 A T 4
rs5 2 10 AC GG 5
rs6 2 20 A AT 6
rs7 3 5 A G 7
rs8 4 5 A G 8
rs9 NA NA A G 9"""


@pytest.fixture
def lifter(tmp_path):
    (tmp_path / "chain").write_bytes(gzip.compress(CHAIN.encode()))
    return Lifter(tmp_path / "chain", "GRCh38", "GRCh37")


def test_positions_strands_and_losses(tmp_path, lifter):
    study = read_study(write(tmp_path / "s", STUDY), lifter=lifter)
    assert study.variants.frame().astype(object).fillna("-").values.tolist() == [
        ["rs1", "1", 1100, "G", "A"],
        ["1:1101:A:AT", "1", 1101, "AT", "A"],
        ["rs4", "X", 500, "A", "T"],
        ["rs5", "X", 490, "CC", "GT"],
        ["rs9", "-", "-", "G", "A"],
    ]
    assert (study.values.z.tolist(), study.record.dropped) == ([1, 3, 4, 5, 9], {"not_lifted": 4})


def test_a_palindrome_on_a_reversed_strand_keeps_its_direction(tmp_path, lifter):
    lifted = stored(tmp_path, "lifted", "CHR BP REF ALT Z\n2 1 A T 4", lifter=lifter)
    table = join(tmp_path, "CHR BP REF ALT Z\nX 500 T A 3", lifted).variants
    assert table[["rsid", "effect_allele", "z.a", "z.lifted"]].values.tolist() == [["X:500:T:A", "A", 3, 4]]


def test_lifting_comes_before_the_panel(tmp_path, lifter):
    study = write(tmp_path / "s", "CHR BP A1 A2 Z\n" + "\n".join(f"1 {i} A G {i}" for i in range(1, 101)))
    panel = read_panel(write(tmp_path / "panel", "SNP CHR BP A1 A2\nrs1 1 1050 A G\nrs2 1 60 A G"))
    read = read_study(study, panel, lifter=lifter)
    assert (read.variants.labels().to_pylist(), read.values.z.tolist()) == (["rs1"], [50])


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"SNP\tP\nrs1\t0.5\n", InputError),
        (b"chain 9 chr1 5000 + 0 200\n100\n", InputError),
        (CHAIN[:58].encode(), InputError),
        (gzip.compress(CHAIN.encode(), mtime=0)[:-20], DamagedFile),
    ],
    ids=["a table", "a short header", "cut text", "cut gzip"],
)
def test_a_bad_chain_is_refused(tmp_path, content, kind):
    (tmp_path / "chain").write_bytes(content)
    with pytest.raises(kind, match="chain"):
        Lifter(tmp_path / "chain", "GRCh38", "GRCh37")


def test_the_chain_for_the_other_direction_is_refused(data):
    with pytest.raises(InputError, match="lifts from GRCh37 to GRCh38, and the study needs the reverse"):
        Lifter(data / "annotation/hg19ToHg38.over.chain.gz", "GRCh38", "GRCh37")


@pytest.mark.slow
@pytest.mark.parametrize("backward", [False, True])
def test_hapmap3_lifts_to_the_other_list(data, backward):
    sides = [("GRCh37", "hapmap3_db150_hg19", "hg19ToHg38"), ("GRCh38", "hapmap3_db151_hg38", "hg38ToHg19")]
    (source, listed, chain), (target, other, _) = sides[:: -1 if backward else 1]
    folder = data / "annotation"
    rows = read_panel(folder / f"{listed}.snplist.gz").variants
    lifted, _ = Lifter(folder / f"{chain}.over.chain.gz", source, target).lift(rows)
    both = lifted.frame().merge(tsv(folder / f"{other}.snplist.gz", dtype={"#CHROM": str}), on="rsid")
    right = ((both.pos == both.POS) & (both.chrom == both["#CHROM"])).fillna(False)
    assert len(both) > 1_200_000 and right.mean() >= 0.999


@pytest.fixture(scope="module")
def height(data, tmp_path_factory):
    """The real pair, and UK Biobank's without rsIDs and moved to GRCh38."""
    giant, ukb = (data / f"gwas/height-chr22/height_{name}.tsv.gz" for name in ("giant2014", "ukb_fastgwa"))
    chains = ChainFile(data / "annotation/hg19ToHg38.over.chain.gz", one_based=True)
    table = tsv(ukb, dtype=str)
    table["POS"] = [next((str(pos) for _, pos, _ in chains["22"][int(old)]), None) for old in table.POS]
    moved = tmp_path_factory.mktemp("height") / "moved.tsv"
    table.dropna(subset="POS").drop(columns="SNP").to_csv(moved, sep="\t", index=False)
    table = join(moved.parent, giant, ukb).variants
    return giant, moved, set(table.rsid[replicate(10 ** -table.filter(like="neglog10p"), 2).rejected])


def test_the_height_pair_on_two_builds_is_refused(height, tmp_path):
    giant, moved, _ = height
    with pytest.raises(InputError, match=r"b: .*GRCh38, not GRCh37.*Add `build: GRCh38` to that study"):
        join(tmp_path, giant, moved)


def test_with_its_build_the_height_pair_gives_the_same_discoveries(height, data, tmp_path):
    giant, moved, wanted = height
    studies = [{"name": "giant", "source": str(giant)}, {"name": "ukb", "source": str(moved), "build": "hg38"}]
    config = {"name": "x", "studies": studies, "chain": str(data / "annotation/hg38ToHg19.over.chain.gz")}
    snakemake(tmp_path, config, "results/x/discoveries/efilter_b.r2.tsv")
    found = tsv(tmp_path / "results/x/discoveries/efilter_b.r2.tsv")
    assert len(wanted) > 50 and len(wanted & set(found.rsid)) >= 0.98 * max(len(wanted), len(found))
    assert json.loads((tmp_path / "results/x/work/records/join.json").read_text())["build"] == "GRCh37"
    assert np.array_equal(found.pos, tsv(giant).set_index("SNP").BP[found.rsid])
