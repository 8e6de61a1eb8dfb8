import numpy as np
import pandas as pd
import pytest

from gwasrep import InputError, map_genes
from gwasrep.annotate.builds import OTHER_BUILD, for_build
from gwasrep.annotate.gene_table import Genes
from gwasrep.annotate.genes import gene_pairs
from gwasrep.annotate.reader import genes_for_run, read_genes
from gwasrep.records.studies import JoinRecord
from tests.support.files import REPO, tsv, write

LANDMARKS = tsv(REPO / "scripts/gwasrep/annotate/landmark_genes.tsv", comment="#", dtype={"chrom": str})
LINES = {
    "genes.tsv": "{gene}\t{chrom}\t{start}\t{end}",
    "genes.bed": "chr{chrom}\t{start}\t{end}\t{gene}",
    "gene.loc": "7\t{chrom}\t{start}\t{end}\t+\t{gene}",
    "genes.gtf": '{chrom}\tx\tgene\t{start}\t{end}\t.\t+\t.\tgene_id "{gene_id}.3";',
    "genes.gff3": "{chrom}\tx\tgene\t{start}\t{end}\t.\t+\t.\tID=gene:{gene_id};Name={gene}",
    "vep.txt": "rs{start}\t{chrom}:{end}\t{gene}",
}
HEADERS = {"genes.tsv": "symbol\tchrom\tstart\tend\n", "vep.txt": "#Uploaded_variation\tLocation\tSYMBOL\n"}
MADE_UP_GENE = '1\tx\tgene\t1000\t2000\t.\t+\t.\tgene_id "A";\n'


def gene_file(path, build, shift=0, above=""):
    rows = LANDMARKS.assign(start=LANDMARKS[f"start.{build}"] + shift, end=LANDMARKS[f"end.{build}"] + shift)
    lines = [LINES[path.name].format(**row) for row in rows.to_dict("records")]
    path.write_text(above + HEADERS.get(path.name, "") + "\n".join(lines) + "\n")
    return path


@pytest.mark.parametrize("build", ["GRCh37", "GRCh38"])
@pytest.mark.parametrize("name", LINES)
def test_each_kind_of_file_shows_its_build_by_where_its_genes_lie(tmp_path, name, build):
    assert read_genes(gene_file(tmp_path / name, build)).build == build


@pytest.mark.parametrize(
    ("above", "build"),
    [
        ("#!genome-build GRCh38.p14\n", "GRCh38"),
        ("##description: annotation of the human genome (GRCh37), version 19\n", "GRCh37"),
        ("##description: annotation of the human genome (GRCh38), version 28, mapped to GRCh37\n", "GRCh37"),
        ("# from hg19\n", "GRCh37"),
        ("# lifted from hg19 to hg38\n", None),
        ("#!genome-build GRCm39\n", OTHER_BUILD),
        ("#!genome-build NCBI36\n", "NCBI36"),
        ("# run ab37f\n", None),
        ("", None),
    ],
)
def test_without_landmarks_the_header_tells(tmp_path, above, build):
    (tmp_path / "gtf").write_text(above + MADE_UP_GENE)
    assert read_genes(tmp_path / "gtf").build == build


@pytest.mark.parametrize(
    ("name", "build"), [("NC_000019.9", "GRCh37"), ("NC_000019.10", "GRCh38"), ("NC_000001.10", "GRCh37")]
)
def test_a_refseq_chromosome_name_tells(tmp_path, name, build):
    (tmp_path / "gtf").write_text(name + MADE_UP_GENE[1:])
    assert read_genes(tmp_path / "gtf").build == build


def test_positions_count_for_more_than_a_header(tmp_path):
    header = "#!genome-build GRCh38\n"
    assert read_genes(gene_file(tmp_path / "genes.gtf", "GRCh37", above=header)).build == "GRCh37"
    elsewhere = read_genes(gene_file(tmp_path / "genes.gtf", "GRCh38", shift=9_000_000, above=header))
    with pytest.raises(InputError, match="neither GRCh37 nor GRCh38"):
        for_build(elsewhere, "GRCh38")


def test_a_mix_is_refused_and_a_doubt_is_voiced(tmp_path):
    genes = read_genes(gene_file(tmp_path / "genes.tsv", "GRCh37"))
    assert for_build(genes, "GRCh37") == (genes, [])
    with pytest.raises(InputError, match=r"on GRCh37, but .* on GRCh38.*reference:ensembl.*`build: GRCh37`"):
        for_build(genes, "GRCh38")
    mouse = read_genes(write(tmp_path / "mouse", "# GRCm39\nsymbol chrom start end\nA 1 5 9"))
    assert "`species: other`" in str(*for_build(mouse, None)[1])
    unknown = read_genes(write(tmp_path / "few", "symbol chrom start end\nA 1 5 9"))
    assert "Check that it is GRCh38" in str(*for_build(unknown, "GRCh38")[1])


def test_vep_output_on_the_other_build_serves_by_rsid_alone(tmp_path):
    text = "##assembly=GRCh38\n#Uploaded_variation Location SYMBOL\n{} 1:500 A\n{} 1:900 B"
    genes, findings = for_build(read_genes(write(tmp_path / "vep", text.format("rs1", "rs2"))), "GRCh37")
    variants = pd.DataFrame({"rsid": ["rs1", "rs3"], "chrom": "1", "pos": [400, 900]})
    assert gene_pairs(variants, genes).gene.tolist() == ["A"] and "by rsID only" in str(*findings)
    with pytest.raises(InputError, match="wrong genes"):
        for_build(read_genes(write(tmp_path / "vep", text.format("1_500_A/G", "1_900_A/G"))), "GRCh37")


@pytest.mark.parametrize("build", ["GRCh37", "GRCh38"])
def test_the_landmarks_are_ensembls_and_any_chromosome_is_enough(data, tmp_path, build):
    ensembl = tsv(data / f"annotation/ensembl_{build.lower()}_genes.tsv.gz", dtype={"chrom": str})
    own = ensembl.set_index("gene_id").loc[LANDMARKS.gene_id, ["symbol", "chrom", "start", "end"]]
    np.testing.assert_array_equal(own, LANDMARKS[["gene", "chrom", f"start.{build}", f"end.{build}"]])
    assert set(LANDMARKS.chrom) == {*map(str, range(1, 23)), "X"}
    for chrom in ("1", "21", "X"):
        ensembl[ensembl.chrom == chrom].to_csv(tmp_path / "genes", index=False)
        assert read_genes(tmp_path / "genes").build == build


@pytest.mark.parametrize(
    "name",
    [
        "gencode.v19.annotation.chr19.gtf.gz",
        "vep/bloodtraits.vep.tsv.gz",
        "vep/scout_snvs.vep.vcf.gz",
        "vep/rest_hgvs_fbn1.json",
    ],
)
def test_real_files_on_grch37(data, name):
    assert read_genes(data / "annotation" / name).build == "GRCh37"


CATTLE = "symbol chrom start end\nA 23 5 9\nB 25 5 9\nC X 5 9\n"


def test_another_species_keeps_its_chromosomes_and_needs_no_build(tmp_path):
    path = write(tmp_path / "genes", CATTLE)
    genes, findings = genes_for_run(path, None, JoinRecord(3, []), "other")
    genes.save(tmp_path / "stored")
    variants = pd.DataFrame({"rsid": list("abc"), "chrom": ["chr23", "25", "X"], "pos": 7})
    assert gene_pairs(variants, Genes.load(tmp_path / "stored")).gene.tolist() == list("ABC") and not findings
    assert map_genes(variants, path).gene.tolist() == list("ABC") * 3  # in humans, all three are X


def test_genes_on_a_chromosome_over_26_are_not_taken_for_human_ones(tmp_path):
    path = write(tmp_path / "genes", CATTLE + "D 29 5 9")
    variants = pd.DataFrame({"rsid": list("abcd"), "chrom": [23, 25, "X", 29], "pos": 7})
    assert map_genes(variants, path).gene.tolist() == list("ABCD")
    with pytest.raises(InputError, match=r"numbered over 26.*`species: other`"):
        genes_for_run(path, None, JoinRecord(4, []))
