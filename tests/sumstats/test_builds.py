"""Telling genome builds, and refusing a mix that would give a wrong answer."""

from pathlib import Path

import pytest

from gwasrep import InputError, read_sumstats
from gwasrep.config.settings import Study
from gwasrep.sumstats.builds import telling
from gwasrep.sumstats.builds.run_build import builds_of_studies, choose_build
from gwasrep.sumstats.panel import read_panel
from gwasrep.sumstats.reader import read_study
from tests.support.files import REPO, tsv, write
from tests.support.joins import found, join, said, stored

FAULTS = REPO / "tests/data/faults"
LANDMARKS = tsv(Path(telling.__file__).with_name("landmarks.tsv"), comment="#")
HAPMAP3 = {"GRCh37": "hapmap3_db150_hg19.snplist.gz", "GRCh38": "hapmap3_db151_hg38.snplist.gz"}


def on(build, path, rsids=True, shift=0, rows=slice(None)):
    """A made-up study of the landmarks."""
    table = LANDMARKS[rows]
    table = table.assign(pos=table[build] + shift, A1=table["first"], A2=table["second"], P=0.5)
    table[[*["rsid"] * rsids, "chrom", "pos", "A1", "A2", "P"]].to_csv(path, sep="\t", index=False)
    return path


def study_build(path):
    return builds_of_studies({"s": ([path], {})})["s"]


def unmarked(path, shift=0, column="BP"):
    """A made-up study without rsIDs or landmarks."""
    return write(path, f"CHR {column} A1 A2 P\n" + "\n".join(f"1 {1000 * i + shift} A G 0.5" for i in range(1, 400)))


@pytest.mark.slow
@pytest.mark.parametrize("build", HAPMAP3)
def test_the_landmarks_are_where_hapmap3_has_them(data, build):
    listed = tsv(data / "annotation" / HAPMAP3[build]).set_index("rsid").loc[LANDMARKS.rsid]
    assert listed[["#CHROM", "POS"]].values.tolist() == LANDMARKS[["chrom", build]].values.tolist()
    assert read_panel(data / "annotation" / HAPMAP3[build]).told.build == build


@pytest.mark.parametrize(
    ("name", "build"),
    [
        ("height-chr22/height_giant2014.tsv.gz", "GRCh37"),
        ("height-chr22/height_ukb_fastgwa.tsv.gz", "GRCh37"),
        ("layouts/fastgwa_ukb_height.fastGWA.gz", "GRCh37"),
        ("layouts/opengwas_ebi-a-GCST005647.vcf", "GRCh37"),  # its command line names hg38
        ("layouts/opengwas_ieu-b-38.vcf.gz", "GRCh37"),
        ("teslovich-metabochip/ldl_teslovich_2010.tsv.gz", None),  # no positions
    ],
)
def test_real_studies(data, name, build):
    assert study_build(data / "gwas" / name) == build


@pytest.mark.parametrize("build", HAPMAP3)
@pytest.mark.parametrize("rsids", [True, False])
def test_any_one_chromosome_tells_the_build(tmp_path, build, rsids):
    for chrom in (1, 9, 22):
        assert study_build(on(build, tmp_path / "s", rsids, rows=LANDMARKS.chrom == chrom)) == build


def test_a_chance_hit_tells_nothing(tmp_path):
    assert study_build(on("GRCh38", tmp_path / "s", rsids=False, rows=slice(2))) is None


@pytest.mark.parametrize(
    ("column", "lines", "build"),
    [
        ("POS_b37", [], "GRCh37"),
        ("pos_hg38", [], "GRCh38"),
        ("chr_pos_(b36)", [], "NCBI36"),
        ("POS", ["##contig=<ID=chr1,length=248956422>", "##reference=hg19.fa"], "GRCh38"),
        ("POS", ["##reference=ftp://host/human_g1k_v37.fasta"], "GRCh37"),
        ("POS", ["##command=lift hg19.vcf", "##contig=<ID=1,assembly=ukb38>"], None),
    ],
)
def test_what_a_file_says(column, lines, build):
    assert telling.said_by_file({"pos": column}, lines) == build


def test_landmarks_outrank_a_stale_header(tmp_path):
    path = on("GRCh38", tmp_path / "s")
    path.write_text(path.read_text().replace("pos", "pos_b37"))
    assert study_build(path) == "GRCh38"


def test_an_older_build_is_not_taken_for_either(tmp_path):
    assert read_study(FAULTS / "position_in_chr_pos_b36.tsv").record.build == "NCBI36"
    old = on("GRCh37", tmp_path / "old", shift=-10_137)
    assert join(tmp_path, old, old).record.build == "NCBI36"
    assert join(tmp_path, old, on("GRCh38", tmp_path / "new")).record.build == "GRCh38"


def test_a_study_takes_the_build_of_one_whose_positions_it_shares(tmp_path):
    files = [unmarked(tmp_path / "a", column="BP_hg38"), unmarked(tmp_path / "b"), unmarked(tmp_path / "c", 17)]
    builds = builds_of_studies({path.name: ([path], {}) for path in files})
    assert builds == {"a": "GRCh38", "b": "GRCh38", "c": None}


def test_the_runs_build(tmp_path):
    old, new = ([on(build, tmp_path / build)] for build in HAPMAP3)
    plain, moved = [unmarked(tmp_path / "plain")], [unmarked(tmp_path / "moved", 17)]

    def chosen(*files, panel=None, **stated):
        return choose_build(panel, [Study(name, build=stated.get(name)) for name in "ab"], files)

    assert chosen(old, old, panel=new[0]) == chosen(new, new) == chosen(new, old, b="GRCh37") == "GRCh38"
    assert chosen(plain, plain, b="GRCh38") == "GRCh38"
    assert chosen(plain, moved, b="GRCh38") == chosen(old, new, a="GRCh37", b="GRCh38") == "GRCh37"
    assert chosen(plain, plain) == chosen(new, old) == "GRCh37"


def test_with_rsids_another_build_is_matched_by_them_in_either_order(tmp_path):
    old, new = (on(build, tmp_path / build) for build in HAPMAP3)
    for studies, run_build, build in (
        ((old, new), None, "GRCh37"),
        ((new, old), None, "GRCh37"),
        ((old, new), "GRCh38", "GRCh38"),
    ):
        joined = join(tmp_path, *studies, run_build=run_build)
        assert (joined.record.build, joined.variants.pos.tolist()) == (build, LANDMARKS[build].tolist())
        assert ["another genome build" in warning for warning in said(joined)] == [True]


@pytest.mark.parametrize("with_panel", [False, True])
def test_without_rsids_another_build_is_refused(tmp_path, with_panel):
    old, new = on("GRCh37", tmp_path / "old"), on("GRCh38", tmp_path / "new", rsids=False)
    with pytest.raises(InputError, match=r"another genome build.*Add `build: GRCh38` to that study"):
        join(tmp_path, old, new, panel=old if with_panel else None)


def test_positions_that_share_nothing_are_refused_even_without_landmarks(tmp_path):
    plain = unmarked(tmp_path / "plain")
    with pytest.raises(InputError, match=r"c: its positions are on another genome build.*`build: GRCh38`"):
        join(tmp_path, plain, plain, unmarked(tmp_path / "moved", 17), fewest=2)


def test_studies_that_state_one_build_are_believed(tmp_path):
    files = unmarked(tmp_path / "x"), unmarked(tmp_path / "y"), unmarked(tmp_path / "z", 17)
    studies = [stored(tmp_path, name, path, build="GRCh37") for name, path in zip("abc", files, strict=True)]
    assert len(join(tmp_path, *studies, fewest=2).variants) == 399


def test_in_small_files_the_build_is_named_as_a_cause(tmp_path):
    joined = join(tmp_path, FAULTS / "mixed_builds_no_rsids.a.tsv", FAULTS / "mixed_builds_no_rsids.b.tsv")
    assert joined.record.build is None and ["genome build" in warning for warning in said(joined)] == [True, True]


def test_a_config_that_contradicts_the_positions_is_refused(tmp_path):
    new = on("GRCh38", tmp_path / "new")
    with pytest.raises(InputError, match=r"says `build: GRCh37`, but its positions are on GRCh38"):
        read_study(new, build="GRCh37")
    with pytest.raises(InputError, match=r"GRCh38, not GRCh37.*Add `build: GRCh38`"):
        join(tmp_path, new, new, run_build="GRCh37")
    with pytest.raises(InputError, match=r"the panel is on GRCh38 .* set `build: GRCh38`"):
        read_panel(new, "GRCh37")


def test_the_build_is_told_beside_a_panel_that_has_no_landmark(tmp_path):
    study, panel = on("GRCh38", tmp_path / "s"), write(tmp_path / "panel", f"{LANDMARKS.rsid[0]}\nrs1")
    assert join(tmp_path, study, study, panel=panel).record.build == "GRCh38"


def test_a_missing_autosome_is_a_warning_only_for_several_parts(tmp_path):
    rest = LANDMARKS.chrom.between(2, 21) & (LANDMARKS.chrom != 7)
    parts = [on("GRCh37", tmp_path / "1", rows=LANDMARKS.chrom == 1), on("GRCh37", tmp_path / "rest", rows=rest)]
    for panel in (None, on("GRCh37", tmp_path / "panel")):
        (warning,) = read_sumstats(parts, panel).attrs["warnings"]
        assert "no variant on chromosomes 7, 22." in warning
    assert read_sumstats(parts[1]).attrs["warnings"] == read_sumstats(parts, parts[1]).attrs["warnings"] == []


def test_a_study_can_show_that_the_panel_is_not_on_the_runs_build(tmp_path):
    study, panel = unmarked(tmp_path / "s", column="BP_hg38"), unmarked(tmp_path / "panel")
    assert join(tmp_path, study, study, panel=panel).record.build == "GRCh38"
    with pytest.raises(InputError, match="those of a, which is on GRCh38, and the run is on GRCh37"):
        join(tmp_path, study, study, panel=panel, run_build="GRCh37")


def test_studies_of_other_variants_are_not_on_another_build(tmp_path):
    def study(numbers):
        return "SNP CHR BP P\n" + "\n".join(f"rs{i} 1 {i} 0.5" for i in numbers)

    even, odd = study(range(2, 1000, 2)), study(range(1, 900, 2))
    joined = join(tmp_path, even, even, odd, odd, fewest=2)
    assert joined.variants.pos.notna().all() and not [w for w in said(joined) if "another genome build" in w]


@pytest.mark.parametrize(
    ("column", "stated", "run_build", "words"),
    [
        ("BP", None, None, "could not be told"),
        ("BP", None, "GRCh38", "taken to be on GRCh38"),
        ("BP", "GRCh37", "GRCh37", "taken to be on GRCh37"),
        ("BP_b37", None, None, "taken to be on GRCh37"),
        ("BP_b36", None, None, "taken to be on NCBI36"),
    ],
)
def test_a_stated_build_is_not_a_checked_one(tmp_path, column, stated, run_build, words):
    studies = [stored(tmp_path, name, f"SNP CHR {column} P\nrs1 1 5 0.5", build=stated) for name in "ab"]
    joined = join(tmp_path, *studies, run_build=run_build)
    (finding,) = found(joined, "build_not_checked")
    assert words in finding.message and "`build" not in finding.remedy and not joined.record.build_checked
    assert joined.record.notes[-1] == finding.message


def test_landmarks_check_the_build_and_without_positions_there_is_none_to_check(tmp_path):
    marked = on("GRCh38", tmp_path / "s")
    joined = join(tmp_path, marked, marked)
    assert joined.record.build_checked and joined.findings == []
    assert join(tmp_path, "SNP P\nrs1 0.5", "SNP P\nrs1 0.5").findings == []


@pytest.mark.parametrize("against", ["panel", "study"])
def test_a_wrongly_stated_build_gives_way_to_a_checked_one(tmp_path, against):
    def rows(shift, size):
        return "".join(f"rs{10**9 + i}\t1\t{1000 * i + shift}\tA\tG\t0.5\n" for i in range(1, size))

    right, old = on("GRCh37", tmp_path / "right"), tmp_path / "old"
    old.write_text(right.read_text().splitlines(keepends=True)[0] + rows(17, 900))
    right.write_text(right.read_text() + rows(0, 50))
    if against == "panel":
        study = read_study(old, read_panel(right), build="GRCh37", run_build="GRCh37")
        assert "`build: GRCh37` is wrong" in found(study, "matched_across_builds")[0].message
        studies = [stored(tmp_path, name, old, read_panel(right), build="GRCh37") for name in "ab"]
    else:
        studies = [stored(tmp_path, "a", old, build="GRCh37"), right]
    joined = join(tmp_path, *studies, run_build="GRCh37")
    assert joined.record.build_checked and not found(joined, "build_not_checked")
    assert joined.variants.pos.tolist() == list(range(1000, 50_000, 1000))
