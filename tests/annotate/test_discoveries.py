"""The effects and genes in the results, and the check of builds, through the workflow."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from gwasrep import InputError
from gwasrep.annotate.discoveries import Discoveries
from gwasrep.annotate.reader import read_genes
from scripts import read_genes as read_genes_script
from tests.support.files import tsv, write
from tests.support.workflow import snakemake, studies


def test_the_columns_of_a_discoveries_table(tmp_path):
    genes = read_genes(write(tmp_path / "genes", "symbol chrom start end\nB 1 5 9\nA 1 7 9"))
    table = pd.DataFrame(
        {"rsid": "rs1", "chrom": "1", "pos": [90_000, 8], "effect_allele": ["T", "G"], "other_allele": "A"},
        index=[7, 2],
    ).assign(adjusted=0.01, signs_agree=True)
    for name, z in (("x", [np.nan, 0.1]), ("y", [-0.0, -2])):
        table[[f"neglog10p.{name}", f"beta.{name}", f"se.{name}"]] = [3, 0.25, np.nan]
        table[f"z.{name}"] = np.float32(z)
    discoveries = Discoveries.of(table.sort_index(), ["x", "y"], genes)
    discoveries.write({tmp_path / "all": table, tmp_path / "none": table[:0]})
    pd.testing.assert_frame_equal(
        discoveries.table(table), tsv(tmp_path / "all", dtype={"chrom": str}), check_dtype=False
    )
    header, *rows = (tmp_path / "all").read_text().replace("\t", " ").splitlines()
    assert header == (
        "rsid chrom pos adjusted neglog10p.x neglog10p.y signs_agree "
        "effect_allele other_allele z.x z.y beta.x beta.y se.x se.y genes"
    )
    assert rows == [
        "rs1 1 90000 0.01 3 3 True T A NA 0 0.25 0.25 NA NA NA",
        "rs1 1 8 0.01 3 3 True G A 0.1 -2 0.25 0.25 NA NA A;B",
    ]
    assert (tmp_path / "none").read_text().split() == header.split()


@pytest.fixture(scope="module")
def height(data):
    folder = data / "gwas/height-chr22"
    return {
        "name": "height",
        "studies": studies(UKB=folder / "height_ukb_fastgwa.tsv.gz", GIANT=folder / "height_giant2014.tsv.gz"),
        "methods": ["adafilter"],
        "genes": str(data / "annotation/ensembl_grch37_genes.tsv.gz"),
    }


@pytest.fixture(scope="module")
def results(height, tmp_path_factory):
    folder = tmp_path_factory.mktemp("height")
    snakemake(folder, height, "annotate")
    return folder / "results/height"


@pytest.mark.parametrize("study", [0, 1], ids=["UKB", "GIANT"])
def test_every_beta_and_se_is_its_files_own_for_the_stated_allele(height, results, study):
    name, source = height["studies"][study].values()
    found = tsv(results / "discoveries/adafilter.r2.tsv").set_index("rsid")
    own = tsv(source).rename(columns=str.lower).set_index("snp").loc[found.index]
    is_stated, is_other = own.a1 == found.effect_allele, own.a1 == found.other_allele
    assert len(found) > 100 and (is_stated | is_other).all()
    np.testing.assert_array_equal(found[f"beta.{name}"], own.beta.where(is_stated, -own.beta))
    np.testing.assert_array_equal(found[f"se.{name}"], own.se)
    np.testing.assert_array_equal(np.sign(found[f"z.{name}"]), np.sign(found[f"beta.{name}"]))


def test_each_discovery_has_its_genes_and_each_locus_its_nearest(height, results):
    genes = tsv(height["genes"], dtype={"chrom": str}).query("chrom == '22'")

    def distances(pos):
        return pd.Series(np.clip(pos, genes.start, genes.end).sub(pos).abs().to_numpy(), genes.symbol)

    found = tsv(results / "discoveries/adafilter.r2.tsv")
    wanted = [";".join(sorted(set(near.index[near <= 5000]))) for near in map(distances, found.pos)]
    assert found.genes.fillna("").tolist() == wanted
    loci = tsv(results / "loci/adafilter.r2.tsv")
    assert loci.columns[11] == "nearest_gene" and len(loci) > 5
    for near, gene in zip(map(distances, loci.lead_pos), loci.nearest_gene, strict=True):
        assert gene in near.index[near == near.min()]


def test_the_pooled_effects_in_the_file_follow_from_the_files_own_columns(results):
    loci, rho = tsv(results / "loci/adafilter.r2.tsv"), tsv(results / "overlap.tsv").correlation[0]
    a, b, se_a, se_b = (loci[f"{kind}.{study}"] for kind in ("beta", "se") for study in ("UKB", "GIANT"))
    shared = rho * se_a * se_b
    of_difference = se_a**2 + se_b**2 - 2 * shared
    np.testing.assert_allclose(loci.pooled_beta, a + (b - a) * (se_a**2 - shared) / of_difference, equal_nan=False)
    np.testing.assert_allclose(loci.pooled_se**2, ((se_a * se_b) ** 2 - shared**2) / of_difference)
    np.testing.assert_allclose(loci.heterogeneity_p, chi2.sf((a - b) ** 2 / of_difference, 1))
    assert loci.directions.tolist() == (np.where(a > 0, "+", "-") + np.where(b > 0, "+", "-")).tolist()


def test_real_grch37_hits_are_refused_grch38_genes(data, height, results, tmp_path):
    genes = data / "annotation/ensembl_grch38_genes.tsv.gz"
    with pytest.raises(InputError, match=r"genes are on GRCh38, but the variants' positions are on GRCh37"):
        read_genes_script.main(
            source=genes, symbols=None, join=results / "work/records/join.json", genes=tmp_path / "g"
        )
