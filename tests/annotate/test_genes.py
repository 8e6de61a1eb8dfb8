import gzip
import json
from itertools import pairwise

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gwasrep import InputError, map_genes, read_sumstats
from gwasrep.annotate.gene_table import Genes, gene_table
from gwasrep.annotate.genes import gene_pairs, nearest_genes
from gwasrep.annotate.loci import number_loci
from gwasrep.annotate.reader import read_genes
from gwasrep.annotate.symbols import updated
from tests.support.files import REPO, tsv, write

FAULTS = REPO / "tests/data/faults"


def variants(*rows):
    return pd.DataFrame(rows, columns=["rsid", "chrom", "pos"])


def pairs(table, column="gene"):
    return set(zip(table.rsid, table[column], strict=True))


def test_vep_table_is_read_and_reproduced_from_spans(data):
    path = data / "annotation/vep/bloodtraits.vep.tsv.gz"
    vep = tsv(path, dtype=str).rename(columns={"Uploaded_variation": "rsid"}).query("Gene != '-'")
    assert len(pairs(vep, "Gene")) == 3731
    where = vep.Location.str.extract(r"(?P<chrom>.+):(?P<pos>\d+)-(?P<end>\d+)")
    ends = pd.concat([where.assign(rsid=vep.rsid), where.assign(rsid=vep.rsid, pos=where.end)]).drop_duplicates()
    assert pairs(map_genes(ends, path)) == pairs(vep, "SYMBOL")
    spans = gene_pairs(ends, read_genes(data / "annotation/ensembl_grch37_genes.tsv.gz"))
    assert (pairs(spans, "gene_id"), pairs(spans)) == (pairs(vep, "Gene"), pairs(vep, "SYMBOL"))


def test_vep_vcf_is_read_and_reproduced_from_spans(data):
    path = data / "annotation/vep/scout_snvs.vep.vcf.gz"
    rows = [line.split("\t") for line in gzip.decompress(path.read_bytes()).decode().splitlines() if line[0] != "#"]
    sites = variants(*((f"v{i}", row[0], int(row[1])) for i, row in enumerate(rows)))
    wanted = {
        (f"v{i}", csq.split("|")[4]) for i, row in enumerate(rows) for csq in row[7].split(",") if csq.split("|")[4]
    }
    assert len(wanted) == 613
    assert pairs(gene_pairs(sites, read_genes(path)), "gene_id") == wanted
    assert pairs(gene_pairs(sites, read_genes(data / "annotation/ensembl_grch37_genes.tsv.gz")), "gene_id") == wanted


@pytest.mark.parametrize(("name", "gene"), [("rest_hgvs_fbn1.json", "FBN1"), ("rest_region_prdm16.json", "PRDM16")])
def test_vep_json_is_read_and_reproduced_from_spans(data, name, gene):
    (record,) = json.loads((data / "annotation/vep" / name).read_text())
    site = variants(("v", record["seq_region_name"], record["start"]))
    for path in (f"vep/{name}", "ensembl_grch37_genes.tsv.gz"):
        assert map_genes(site, data / "annotation" / path).gene.tolist() == [gene]


def test_a_real_gtf_gives_the_gene_tables_genes(data):
    sites = variants(
        *((f"v{pos}", 19, pos) for pos in range(100_000, 59_000_000, 9973)), ("rs6511720", "19", 11_202_306)
    )
    from_gtf = gene_pairs(sites, read_genes(data / "annotation/gencode.v19.annotation.chr19.gtf.gz"))
    from_table = gene_pairs(sites, read_genes(data / "annotation/ensembl_grch37_genes.tsv.gz"))
    assert pairs(from_gtf.assign(gene_id=from_gtf.gene_id.str[:15]), "gene_id") == pairs(from_table, "gene_id")
    assert ("rs6511720", "LDLR") in pairs(from_gtf)


GENE_FILES = {
    "table": "Gene name\tChromosome/scaffold name\tGene start (bp)\tGene end (bp)\nA\t1\t10,000\t20,000\n",
    "genes.bed": "chr1\t9999\t20000\tA\n",
    "gtf": '#!genome-build x\n1\tx\tgene\t10000\t20000\t.\t+\t.\tgene_id "G"; gene_name "A";\n',
    "exons only": "".join(
        f'chr1\tx\texon\t{a}\t{b}\t.\t+\t.\tgene_id "A";\n' for a, b in ((10000, 10100), (19000, 20000))
    ),
    "gff3": "##gff-version 3\n1\tx\tgene\t10000\t20000\t.\t+\t.\tID=gene:G;Name=A;gene_id=G\n###\n",
}


@pytest.mark.parametrize("name", GENE_FILES)
def test_the_window_is_inclusive_at_both_ends(tmp_path, name):
    (tmp_path / name).write_text(GENE_FILES[name])
    sites = variants(
        *((str(pos), "chr1", pos) for pos in (4999, 5000, 25_000, 25_001)), ("other", 2, 15_000), ("none", None, None)
    )
    assert map_genes(sites, tmp_path / name).values.tolist() == [["5000", "A"], ["25000", "A"]]
    assert map_genes(sites, tmp_path / name, window=0).empty and map_genes(sites[:0], tmp_path / name).empty


def test_veps_default_table_is_matched_by_id_when_there_are_no_positions(tmp_path, caplog):
    vep = """##VEP
        #Uploaded_variation Location Gene Existing_variation Extra
        rs1 1:5 G1 - SYMBOL=A
        x 1:9 G2 rs7,rs2 IMPACT=LOW;SYMBOL=B
        rs3 1:20 - - -"""
    found = map_genes(variants(*((f"rs{i}", None, None) for i in (1, 2, 3, 4))), write(tmp_path / "vep", vep))
    assert found.values.tolist() == [["rs1", "A"], ["rs2", "B"]]
    assert "1 of 4 variants are not in this VEP output, such as rs4" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("symbol chrom start\nA 1 5", "no column for end"),
        ("symbol chrom start end\n1-Mar 1 5 9", "into dates, such as '1-Mar'"),
        ("symbol chrom start end\nA 1 9 5", "no usable span, such as A"),
        ("symbol chrom start end\nA 1 five 9", "no usable span"),
        ("#Uploaded_variation Location Gene\nrs1 1:5 G1", "--symbol"),
        ("#CHROM POS ID INFO\n1 5 rs1 .", "no CSQ"),
        ('[{"a":1}]', "not VEP's output"),
        ('[{"id":7,"seq_region_name":1,"start":5}]', "not VEP's output"),
        pytest.param("[" * 100_000, "not VEP's output", id="nested"),
    ],
)
def test_gene_files_that_cannot_serve(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        map_genes(variants(("rs1", 1, 5)), write(tmp_path / "genes", text))


def test_old_symbols_are_brought_up_to_date(data):
    old = pd.DataFrame(
        {"gene": ["C19orf80", "C19orf80", "LDLR", "RP11-1"], "gene_id": ["ENSG00000130173.9", None, None, None]}
    )
    assert updated(old, data / "annotation/hgnc_symbols.tsv.gz").tolist() == ["ANGPTL8", "ANGPTL8", "LDLR", "RP11-1"]


def test_an_ambiguous_or_current_symbol_is_left_alone(tmp_path):
    hgnc = write(tmp_path / "hgnc", "symbol prev_symbol\nA OLD|B|GONE\nB OLD\nC ~")
    old = pd.DataFrame({"gene": ["OLD", "B", "GONE"], "gene_id": None}, dtype="str")
    assert updated(old, hgnc).tolist() == ["OLD", "B", "A"]


@given(st.lists(st.tuples(st.sampled_from("12X"), st.integers(1, 60)), max_size=25), st.integers(0, 8))
def test_loci_are_the_connected_groups_of_neighbours(sites, distance):
    locus = number_loci(variants(*(("v", *site) for site in sites)), distance)
    for i, (chrom, start) in enumerate(sites):
        for j, (other, end) in enumerate(sites):
            between = sorted(pos for own, pos in sites if own == chrom and min(start, end) <= pos <= max(start, end))
            linked = chrom == other and all(b - a <= distance for a, b in pairwise(between))
            assert (locus[i] == locus[j]) == linked


@pytest.mark.parametrize("name", ["refseq_accession_chromosomes.gtf", "magma_gene_loc_no_header.gene.loc"])
def test_refseq_chromosomes_and_magmas_gene_loc(name):
    found = map_genes(variants(("a", 1, 110_000), ("b", 2, 220_000), ("c", 2, 110_000)), FAULTS / name)
    assert found.values.tolist() == [["a", "GENEA"], ["b", "GENEB"]]


def test_every_code_for_the_pseudoautosomal_region_gets_its_gene_on_x():
    path, genes = FAULTS / "par_chromosome_codes.tsv", FAULTS / "par_chromosome_codes.genes.tsv"
    as_written = tsv(path, dtype=str).rename(columns={"ID": "rsid", "#CHROM": "chrom", "POS": "pos"})
    for table in (as_written, read_sumstats(path)):
        assert pairs(map_genes(table, genes)) == {(f"rs{i}", "PARGENE") for i in (1, 2, 3, 4)}


SPANS = st.tuples(st.sampled_from("12"), st.integers(1, 60), st.integers(0, 15))


@given(
    st.lists(SPANS, min_size=1, max_size=8),
    st.lists(st.tuples(st.sampled_from("12X"), st.integers(1, 80)), max_size=8),
    st.integers(0, 9),
)
def test_pairs_and_nearest_genes_are_those_of_a_plain_search(spans, sites, window):
    rows = [(f"G{i}", chrom, start, start + length) for i, (chrom, start, length) in enumerate(spans)]
    columns = zip(("gene", "chrom", "start", "end"), map(pa.array, zip(*rows, strict=True)), strict=True)
    genes = Genes(gene_table(dict(columns)), None, "made up")
    table = variants(*((f"v{i}", *site) for i, site in enumerate(sites)))
    distances = [
        {gene: min(abs(pos - base) for base in range(start, end + 1)) for gene, own, start, end in rows if own == chrom}
        for chrom, pos in sites
    ]
    wanted = {(f"v{i}", gene) for i, near in enumerate(distances) for gene in near if near[gene] <= window}
    assert pairs(gene_pairs(table, genes, window)) == wanted
    for near, gene in zip(distances, nearest_genes(table, genes), strict=True):
        assert near[gene] == min(near.values()) if near else pd.isna(gene)


def test_of_genes_that_hold_a_variant_the_nearest_is_protein_coding(tmp_path):
    text = (
        "symbol chrom start end biotype\nAS1 1 40 60 lncRNA\nLONG 1 1 900 protein_coding\nSHORT 1 9 90 protein_coding"
    )
    genes = read_genes(write(tmp_path / "genes", text))
    assert nearest_genes(variants(("v", 1, 50)), genes).tolist() == ["SHORT"]


def test_vep_output_gives_a_nearest_gene_only_where_it_lists_one(tmp_path):
    genes = read_genes(write(tmp_path / "vep", "#Uploaded_variation Location SYMBOL\nrs1 1:5 A\nrs2 1:9 A\nrs2 1:9 B"))
    assert nearest_genes(variants(("rs1", 1, 5), ("rs2", 1, 9)), genes).fillna("").tolist() == ["A", ""]


def test_ensembl_and_entrez_ids_become_symbols(tmp_path):
    hgnc = write(tmp_path / "hgnc", "symbol entrez_id ensembl_gene_id\nA 7 ENSG01\nB 8.0 ENSG02")
    genes = pd.DataFrame({"gene": ["ENSG01.4", "8", "KEPT", "9"], "gene_id": [None, "8", "7", "9"]}, dtype="str")
    assert updated(genes, hgnc).tolist() == ["A", "B", "KEPT", "9"]
