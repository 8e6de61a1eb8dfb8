"""Real studies through the whole workflow, against the authors' R."""

import hashlib
import json

import pytest

from tests.support.both_ways import assert_same_tables
from tests.support.browser import opened
from tests.support.files import tsv
from tests.support.studies import ANCESTRIES, real_config
from tests.support.workflow import snakemake, studies


@pytest.fixture(scope="module")
def results(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    snakemake(folder, real_config(data))
    return folder / "results/real"


def assert_same_snps_as_r(results, data, name):
    oracle = tsv(data / "oracle/real_studies.tsv.gz").fillna({"rsids": ""}).query("studies == @name")
    provenance = json.loads((results / "provenance.json").read_text())
    assert len(oracle) == len(list((results / "discoveries").iterdir()))
    for row in oracle.itertuples():
        assert set(tsv(results / f"discoveries/{row.method}.r{row.r}.tsv").rsid) == set(row.rsids.split(",")) - {""}
        assert provenance["m"] == row.m
        assert row.method != "efilter_b" or provenance["kappa"]["efilter_b"][str(row.r)] == row.kappa


def test_five_ancestries_give_the_snps_and_genes_of_the_authors_r(results, data):
    table5 = tsv(results / "table5_replicated.tsv")
    assert table5.columns.tolist() == ["r", "adafilter", "efilter_b", "bonferroni"]
    assert table5.values.tolist() == [[2, 193, 60, 117], [3, 7, 4, 3], [4, 8, 0, 0], [5, 4, 0, 0]]
    assert_same_snps_as_r(results, data, "glgc-ancestries")
    for row in tsv(data / "oracle/real_genes_r2.tsv").itertuples():
        assert (results / f"genes/{row.method}.r2.txt").read_text().split() == row.genes.split(",")


def test_a_notebook_gets_the_same_tables(results, data, tmp_path):
    defaults = {"r": [2, 3, 4, 5], "methods": ["adafilter", "efilter_b", "bonferroni"]}
    assert_same_tables(results, real_config(data) | defaults, "efilter_b.r2", tmp_path, as_frames=False)


def test_every_row_and_input_is_accounted_for(results, data):
    qc = tsv(results / "qc.tsv")
    assert qc.rows.tolist() == [39_280, 19_619, 25_810, 25_845, 21_888] == qc.iloc[:, 2:].sum(axis=1).tolist()
    assert (qc.kept == 2710).all() and not (results / "versus_paper.tsv").exists()
    columns = tsv(results / "discoveries/efilter_b.r5.tsv").columns.tolist()
    assert columns[:9] == ["rsid", "chrom", "pos", "adjusted", *(f"neglog10p.{name}" for name in ANCESTRIES)]
    inputs = json.loads((results / "provenance.json").read_text())["inputs"]
    assert [item["sha256"] for item in inputs] == [
        hashlib.sha256((data / item["source"]).read_bytes()).hexdigest() for item in inputs
    ]
    assert len(inputs) == 8


def test_the_top_term_rests_on_one_gene_cluster(results):
    top = tsv(results / "enrichment/adafilter.r2.tsv").iloc[0]
    assert top.Genes == "SLC22A1;SLC22A2;SLC22A3"
    (row,) = (
        tsv(results / "pathway_loci.tsv")
        .query("method == 'adafilter' and r == 2 and pathway == @top.Term")
        .itertuples()
    )
    assert (row.loci, row.one_locus) == (1, True)
    assert len(tsv(results / "table6_pathways.tsv")) == 10


def test_loci_and_largest_r_follow_from_the_discoveries(results):
    found = {r: tsv(results / f"discoveries/adafilter.r{r}.tsv") for r in (2, 3, 4, 5)}
    loci = tsv(results / "loci/adafilter.r2.tsv")
    assert len(loci) == tsv(results / "table5_loci.tsv").adafilter[0] and loci.variants.sum() == 193
    for locus in loci.itertuples():
        members = found[2].query("chrom == @locus.chrom and @locus.start <= pos <= @locus.end")
        second = members.filter(like="neglog10p").apply(lambda row: sorted(row)[-2], axis=1)
        assert (len(members), members.rsid[second.idxmax()]) == (locus.variants, locus.lead)
    largest = tsv(results / "largest_r.tsv").set_index("rsid")["largest_r.adafilter"].dropna()
    assert largest.to_dict() == {rsid: r for r, table in found.items() for rsid in table.rsid}


def test_the_report_sorts_and_searches(results):
    with opened(results / "report.html") as page:
        assert page.inner_text("#headline").startswith("60 variants in ")
        assert "rests on one locus" in page.text_content("body") and "Simulated data" not in page.inner_text("body")
        rows = page.locator("#top-table tbody tr:visible")
        positions = sorted(tsv(results / "loci/efilter_b.r2.tsv").lead_pos)
        for wanted in (positions, positions[::-1]):
            page.get_by_role("button", name="Position").click()
            assert rows.locator("td:nth-child(3)").all_inner_texts() == [f"{pos:,}" for pos in wanted]
        page.fill("#search", "slc22a1")
        assert len(positions) > rows.count() == 1 and "LPA" in rows.inner_text()


@pytest.mark.slow
def test_two_studies_without_a_panel_positions_or_genes(data, tmp_path):
    folder = data / "gwas/teslovich-metabochip"
    given = studies(**{"2010": folder / "ldl_teslovich_2010.tsv.gz", "no": folder / "ldl_metabochip_2013.tsv.gz"})
    snakemake(tmp_path, {"name": "two", "studies": given})
    results = tmp_path / "results/two"
    assert tsv(results / "table5_replicated.tsv").values.tolist() == [[2, 176, 134, 144]]
    assert_same_snps_as_r(results, data, "teslovich-metabochip")
    assert tsv(results / "table5_loci.tsv").adafilter.isna().all() and not (results / "genes").exists()
    with opened(results / "report.html") as page:
        assert "no positions, so there is no Manhattan plot" in page.inner_text("body")
        assert page.locator("#top-table tbody tr").count() == 134
