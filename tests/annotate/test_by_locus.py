"""Pathways by locus, and the stage that gives them with Enrichr's tables."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import stats

from gwasrep import InputError
from gwasrep.analysis.enrichment import find_pathways
from gwasrep.analysis.loci import find_loci, list_genes
from gwasrep.annotate.by_locus import among_loci, variants_by_gene
from gwasrep.annotate.gene_table import Genes, gene_table
from gwasrep.annotate.genes import nearest_genes
from gwasrep.annotate.library import read_library
from gwasrep.annotate.reader import read_genes
from gwasrep.config import settings
from gwasrep.sources.enrichr import live_service
from tests.annotate.made_up import found, joined, overlap
from tests.support.files import tsv, write

TEST = ("adafilter", 2)
GENES = "symbol chrom start end biotype\nLong 1 1 60 protein_coding\nRNA 1 61 70 lncRNA\nB 2 1 9 protein_coding\n"


def pathways_of(table, rows, genes, library, r=2, distance=500_000):
    testing = settings.Testing((r,), ("adafilter",))
    loci = find_loci(found(table, rows, r=r), table, overlap(table), genes, testing.tests, distance, {})
    return find_pathways(loci.genes, loci.table, table, genes, library, testing, settings.Table6(r))


def pathways_of_genes(names, hits, library, service=None, neglog10p=1, r=2):
    table = joined([None] * len(names), [None] * len(names), "abc", names, neglog10p=neglog10p)
    genes = Genes(gene_table({"name": pa.array(names), "gene": pa.array(names)}), None, "the studies")
    listed, testing = list_genes(found(table, hits, r=r), genes), settings.Testing((r,), ("adafilter",))
    return find_pathways(listed, None, table, genes, library, testing, settings.Table6(r), service)


def test_a_pathways_chance_is_its_share_of_the_variants_tested_at_that_r(tmp_path):
    genes = read_genes(write(tmp_path / "genes", GENES + "C 3 1 9 protein_coding"))
    neglog10p = np.ones((12, 3))
    neglog10p[10, 0] = np.nan  # so not tested at r = 3
    chrom, pos = [*"11112222333", None], [5, 40, 65, 99, 1, 2, 3, 4, 1, 2, 3, None]
    library = {"long": frozenset(["LONG", "RNA"]), "two": frozenset(["LONG", "C"]), "none": frozenset("B")}
    result = pathways_of(joined(chrom, pos, "abc", neglog10p=neglog10p), [0, 2, 8], genes, library, r=3, distance=10)
    wanted = pd.DataFrame(
        [
            ("two", 2, 1.8, 3 * 0.6**2 * 0.4 + 0.6**3, 1, "C;LONG"),
            ("long", 1, 1.2, 1 - 0.6**3, 1, "LONG"),  # two loci have this gene, and it counts once
            ("none", 0, 1.2, 1, 1, None),
        ],
        columns=["pathway", "loci", "expected", "p", "adjusted", "genes"],
    )
    pd.testing.assert_frame_equal(result.by_locus.drop(columns="group"), wanted, check_dtype=False)
    assert result.by_locus.group.isna().all() and not result.findings
    assert result.tables["adafilter", 3].iloc[0, -1] == "the 2 terms with a listed gene"


def test_no_loci_give_every_pathway_a_p_of_1(tmp_path):
    result = pathways_of(joined(["1"], [5]), [], read_genes(write(tmp_path / "g", GENES)), {"a": frozenset("B")})
    assert result.by_locus[["loci", "p", "adjusted"]].values.tolist() == [[0, 1, 1]] and not result.findings


@pytest.mark.parametrize(
    ("genes", "pos", "why"),
    [("#Uploaded_variation Location SYMBOL\n0 2:5 B", 5, "VEP output"), (GENES, None, "no tested variant has a pos")],
)
def test_a_test_that_cannot_be_made_has_no_rows_and_says_why(tmp_path, genes, pos, why):
    result = pathways_of(joined(["2"], [pos]), [0], read_genes(write(tmp_path / "g", genes)), {"a": frozenset("B")})
    assert result.by_locus.shape == (0, 7) and why in str(*result.findings)


def test_genes_as_features_are_adjusted_over_the_whole_library_and_near_copies_are_grouped():
    names = [f"G{i}" for i in range(200)]
    library = {f"missed {i}": frozenset(names[100 + i : 110 + i]) for i in range(7)}
    library |= {"head": frozenset(names[:8]), "copy": frozenset([*names[2:8], "UNTESTED"])}
    library["other"] = frozenset(names[7:12])
    result = pathways_of_genes(names, range(12), library)
    p = [stats.fisher_exact([[k, 12 - k], [0, 188]], alternative="greater").pvalue for k in (8, 6, 5)]
    np.testing.assert_allclose(result.by_locus.adjusted, [p[0] * 10, p[1] * 5, p[2] * 10 / 3, *[1] * 7])
    np.testing.assert_allclose(result.tables[TEST]["Adjusted P-value"][0], p[0] * 3)
    assert result.by_locus.group.dropna().tolist() == ["head", "head", "other"]
    assert (result.record.by_locus["loci"], result.record.pathways, result.record.genes_at_loci) == ([8, 6, 5], 10, 12)
    assert result.by_locus.expected[1] == pytest.approx(12 * 6 / 200)


def test_the_live_service_is_sent_the_genes_tested_at_that_r(providers):
    providers.libraries["Sets"] = b"Term\t\tA\tZ\n"
    providers.background_rows = [[1, "Term", 0.3, np.inf, np.inf, ["A"], 0.3, 0, 0]]
    neglog10p = [[1, 1, 1]] * 3 + [[1, 1, np.nan]]
    result = pathways_of_genes(list("ABCZ"), [0], *live_service("Sets", providers.url), neglog10p, r=3)
    assert providers.backgrounds == [["A", "B", "C"]] and result.tables["adafilter", 3].Overlap.tolist() == ["1/1"]
    assert result.by_locus.p.tolist() == [pytest.approx(1 / 3)]


def test_a_background_too_large_for_the_service_is_never_sent(providers):
    providers.libraries["Sets"] = b"Term\t\tG0\tG1\n"
    library, service = live_service("Sets", providers.url)
    names = [f"G{i}" for i in range(40_001)]
    result = pathways_of_genes(names, [0], library, service)
    assert result.tables[TEST]["P-value"][0] == pytest.approx(2 / 40_001) and "computed here" in str(*result.findings)
    with pytest.raises(InputError, match=r"40,000.*`enrichment: local`"):
        pathways_of_genes(names, [0], {}, service)
    assert not providers.backgrounds


def test_without_the_services_library_the_run_says_what_it_left_undone():
    table = pathways_of_genes(list("AB"), [0], {"Term": frozenset("A")}).tables[TEST]
    result = pathways_of_genes(list("AB"), [0], {}, lambda genes, background: table)
    assert result.by_locus.empty and len(result.table6) == 1 and "did not give its gene sets" in str(*result.findings)


@pytest.fixture(scope="module")
def real(data):
    """HapMap3's SNPs, Ensembl's genes and Reactome."""
    folder = data / "annotation"
    snps = tsv(folder / "hapmap3_db150_hg19.snplist.gz", usecols=["#CHROM", "POS"], dtype={"#CHROM": "str"})
    library, _ = read_library(folder / "Reactome_Pathways_2024.gmt.gz")
    snps = snps.set_axis(["chrom", "pos"], axis=1).assign(rsid="")
    genes = read_genes(folder / "ensembl_grch37_genes.tsv.gz")
    columns = pa.table(snps)
    return snps, genes, library, variants_by_gene(columns["chrom"], columns["pos"], np.ones(len(snps), bool), genes)


def test_glgcs_leads_give_the_lipoprotein_pathways(data, real):
    _, genes, library, near = real
    leads = []
    for snp in tsv(data / "gwas/lead-snps/ldl_lead_snps.tsv.gz").query("pop == 'EUR'").sort_values("pval").itertuples():
        if all(snp.chr != chrom or abs(snp.pos - pos) > 500_000 for _, chrom, pos in leads):
            leads.append((snp.rsid, snp.chr, snp.pos))
    lead_genes = nearest_genes(pd.DataFrame(leads, columns=["rsid", "chrom", "pos"]), genes, coding=True)
    significant = among_loci(lead_genes.tolist(), near, library).query("adjusted <= 0.05")
    top = significant.iloc[0]
    assert (len(leads), len(significant), top.loci) == (374, 4, 13)
    assert top.adjusted == pytest.approx(6.47375e-7, rel=1e-5)  # by a plain search of every gene for every SNP
    assert top.pathway == top.group == "Plasma Lipoprotein Assembly, Remodeling, and Clearance"


def test_one_cluster_of_genes_gives_enrichr_many_pathways_and_the_test_by_locus_none(real):
    snps, genes, library, _ = real
    cluster = np.flatnonzero((snps.chrom == "11") & snps.pos.between(116_650_000, 116_720_000))  # APOA5 to APOA1
    result = pathways_of(joined(snps.chrom, snps.pos), cluster, genes, library)
    assert (result.tables[TEST]["Adjusted P-value"] <= 0.05).sum() > 10
    assert len(result.by_locus) == len(library) and result.by_locus.adjusted.min() > 0.05


@pytest.mark.slow
def test_random_loci_rarely_give_a_pathway(real):
    snps, genes, library, near = real
    rng, sizes = np.random.default_rng(0), np.repeat([5, 20, 100, 400], 50)
    leads = nearest_genes(snps.iloc[rng.choice(len(snps), sizes.sum())], genes, coding=True).to_numpy()
    runs = [among_loci(own, near, library).adjusted.min() <= 0.05 for own in np.split(leads, sizes.cumsum()[:-1])]
    assert np.mean(runs) <= 0.07
