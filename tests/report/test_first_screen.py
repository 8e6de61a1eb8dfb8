"""The report of a whole analysis, as it opens on a laptop and on a phone."""

import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest

import gwasrep
from tests.report.runs import METHODS, gene_table, joined_table, simulated_run, write_page
from tests.support.browser import PHONE, opened, resize
from tests.support.studies import frames

# The parts of the page that can be scrolled sideways.
SIDEWAYS = """() => [...document.querySelectorAll('.scroll, pre, figure')]
  .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.firstElementChild?.id)"""


def first_screen(page, *selectors):
    """The text of each part, having checked that all of it shows at 1366 × 900."""
    page.set_viewport_size({"width": 1366, "height": 900})
    for selector in selectors:
        box = page.locator(selector).bounding_box()
        assert 0 <= box["y"] < box["y"] + box["height"] <= 900, selector
    return [page.inner_text(selector) for selector in selectors]


@pytest.mark.slow
def test_the_height_pair_opens_with_its_loci_its_grade_and_the_manhattan_plot(data, tmp_path, browser):
    folder = data / "gwas/height-chr22"
    result = gwasrep.replicate_studies(
        {"UKB": folder / "height_ukb_fastgwa.tsv.gz", "GIANT": folder / "height_giant2014.tsv.gz"},
        ld_scores=data / "annotation/eur_w_ld_chr/22.l2.ldscore.gz",
        genes=data / "annotation/ensembl_grch37_genes.tsv.gz",
    )
    result.save_report(tmp_path / "report.html")
    loci = result.loci.sort_values("lead_neglog10p", ascending=False)
    with opened(tmp_path / "report.html", browser) as page:
        headline, verdict, _ = first_screen(page, "#headline", "#verdict", "img.manhattan")
        assert headline == f"{len(loci)} loci replicate in both studies."
        assert verdict.startswith(f"Verdict: conditional, as {result.verdict.reasons[0]}.")
        assert f"{loci.robust.sum()} of the {len(loci)} remain" in verdict
        assert page.locator("#top-table td.gene").all_inner_texts() == loci.coding_gene.tolist()
        assert f"{loci.pooled_beta.iloc[0]:.4f}".replace("-", "−") in page.text_content("#forest .pooled")
        assert page.evaluate(SIDEWAYS) == []


def test_a_run_that_finds_nothing_opens_with_the_nearest_misses(tmp_path, browser):
    z = np.random.default_rng(0).normal(size=(1500, 2))
    z[700] = 3.3
    result = gwasrep.replicate_studies(dict(zip("ab", frames(z), strict=True)))
    with mpl.rc_context({"font.size": 20}):
        result.save_report(tmp_path / "report.html")
        assert mpl.rcParams["font.size"] == 20 and mpl.rcParams["text.parse_math"]
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]
    with opened(tmp_path / "report.html", browser) as page:
        headline, miss = first_screen(page, "#headline", "#miss-table tbody tr >> nth=0")
        assert headline == "No locus replicates in both studies." and miss.startswith("rs701\t")
        assert ".pdf" not in page.inner_text("body"), "no figure was written beside this page"


def test_crossweight_lists_a_variant_without_a_position_as_a_locus(tmp_path, browser):
    z = np.random.default_rng(0).normal(size=(1500, 2))
    z[:2] = [[9], [8]]
    tables = [table.astype({"BP": "Int64"}).assign(BP=lambda own: own.BP.where(own.index > 0)) for table in frames(z)]
    gwasrep.replicate_studies(dict(zip("ab", tables, strict=True))).save_report(tmp_path / "report.html")
    with opened(tmp_path / "report.html", browser) as page:
        assert page.inner_text("#chosen-name") == "rs1" and page.locator("#regional").is_hidden()
        page.get_by_role("button", name="rs2", exact=True).click()
        assert page.locator("#regional .lead:visible").count() == 2


def test_nothing_scrolls_sideways_on_a_phone(tmp_path, browser):
    variants = joined_table([f"UK_Biobank_European_ancestry_{i}" for i in range(8)], m=600, peaks=2)
    variants["rsid"] = "13:32973736_A_ATTTTTTTTTTTT" + variants.index.astype(str)
    terms = [f"Regulation of a rather long pathway, number {i} R-HSA-1234567" for i in range(4)]
    genes = gene_table(variants).assign(gene="LL22NC03-104C7.1")
    run = simulated_run(variants, rs=(2, 3, 4), methods=(*METHODS, "crossweight"), genes=genes, pathways=terms)
    with opened(write_page(run, tmp_path, ["manhattan"]), browser) as page:
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        resize(page, PHONE)
        assert page.evaluate(SIDEWAYS) == []
        assert page.locator("#counts td").first.get_attribute("data-heading") == "Crossweight"
        assert "Position: " in page.inner_text("#chosen-facts")


@pytest.mark.slow
def test_the_summary_for_a_notebook_does_not_load_matplotlib():
    code = "import sys, gwasrep.report.summary; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
