"""The table of top loci and its plots, in Chromium."""

import re
from dataclasses import replace
from decimal import Decimal
from xml.etree import ElementTree

import numpy as np
import pytest

from gwasrep.findings import Kind
from gwasrep.report import summary
from gwasrep.report.page import render
from tests.report.runs import SPACING, gene_table, joined_table, judged, simulated_run, write_page
from tests.support.browser import LAPTOP, PHONE, opened, resize

STUDIES = ["first", "second", "no sign", "nor this", "absent"]
# Every pair of texts in a plot whose boxes overlap, and every text that sticks out of its plot.
COLLISIONS = """() => [...document.querySelectorAll('#chosen svg')].flatMap(svg => {
  const frame = svg.getBoundingClientRect();
  const boxes = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  const outside = box => box.left < frame.left - 2 || box.right > frame.right + 2 || box.bottom > frame.bottom + 1;
  return boxes.flatMap(([text, box], i) => [
    ...(outside(box) ? [text] : []),
    ...boxes.slice(i + 1).filter(([, other]) => overlap(box, other)).map(([other]) => `${text} | ${other}`),
  ]);
})"""


@pytest.fixture(scope="module")
def variants():
    table = joined_table(STUDIES)
    table[[f"{kind}.{study}" for kind in ("z", "beta", "se") for study in STUDIES[2:4]]] = np.nan
    table[[f"{kind}.absent" for kind in ("neglog10p", "z", "beta", "se")]] = np.nan
    table[["z.second", "beta.second"]] *= -1
    return table


@pytest.fixture(scope="module")
def report(variants, tmp_path_factory):
    folder = tmp_path_factory.mktemp("explorer")
    return write_page(simulated_run(variants, genes=gene_table(variants)), folder)


def leads(page):
    return page.locator("#top-table tbody tr:visible button").all_inner_texts()


def chosen(page):
    """The name of the chosen row, having checked that the heading and both plots are of that row."""
    name = page.inner_text("#top-table tr[aria-current] button")
    assert name == page.inner_text("#chosen-name")
    assert all(name in plot.text_content() for plot in page.locator("#chosen svg").all())
    return name


def numbers(page, selector, *attributes):
    script = "(elements, names) => elements.map(element => names.map(name => +element.getAttribute(name)))"
    return np.array(page.locator(selector).evaluate_all(script, list(attributes)))


def axis_value(page, figure):
    """What a reader would take a horizontal place to mean, from the labels of the axis alone."""
    labels = page.locator(f"{figure} .axis text")
    values = [float(text.replace("−", "-")) for text in labels.all_text_contents()]
    return np.poly1d(np.polyfit(numbers(page, f"{figure} .axis text", "x")[:, 0], values, 1))


def test_the_forest_plot_shows_the_inputs_of_the_chosen_locus(report, variants, browser):
    with opened(report, browser) as page:
        assert len(leads(page)) == 12
        for place in (0, 7):
            page.locator("#top-table tbody tr").nth(place).locator("td").nth(2).click()
            row = variants.set_index("rsid").loc[chosen(page)]
            assert row.name == leads(page)[place]
            assert f"{row.name}, allele A against G" in page.text_content("#forest svg")
            cells = np.reshape(page.locator("#forest .study text").all_text_contents(), (5, 3))
            names, effects, ps = np.char.replace(cells, "−", "-").T.tolist()
            assert names == STUDIES
            beta, se = (row[[f"{kind}.first", f"{kind}.second"]].to_numpy(float) for kind in ("beta", "se"))
            assert effects[:2] == [f"{b:.3f} ({s:.3f})" for b, s in zip(beta, se, strict=True)]
            assert effects[2:] == ["unknown", "unknown", "not in this study"]
            assert ps == [f"{10 ** -Decimal(row[f'neglog10p.{name}']):.1e}" for name in STUDIES[:4]] + ["NA"]

            value, tolerance = axis_value(page, "#forest"), se.min() / 50
            assert value(numbers(page, "#forest .beta", "x", "width") @ [1, 0.5]) == pytest.approx(beta, abs=tolerance)
            intervals = np.column_stack([beta - 1.96 * se, beta + 1.96 * se])
            assert value(numbers(page, "#forest .interval", "x1", "x2")) == pytest.approx(intervals, abs=tolerance)


def test_a_study_with_z_alone_puts_the_forest_plot_on_the_scale_of_z(tmp_path, browser):
    variants = joined_table(["a", "b"], m=600, peaks=2).assign(**{"beta.b": np.nan, "se.b": np.nan})
    with opened(write_page(simulated_run(variants), tmp_path), browser) as page:
        row = variants.set_index("rsid").loc[chosen(page)]
        assert f"z = {row['z.b']:.2f}" in page.text_content("#forest svg") and "z-score" in page.text_content(
            "#forest svg"
        )
        drawn = axis_value(page, "#forest")(numbers(page, "#forest .beta", "x", "width") @ [1, 0.5])
        assert drawn == pytest.approx([row["z.a"], row["z.b"]], abs=0.02)


def test_the_regional_plot_shows_each_studys_variants_and_the_genes(report, variants, browser):
    with opened(report, browser) as page:
        page.locator("#top-table tbody button").nth(3).click()
        lead = variants.set_index("rsid").loc[chosen(page)]
        on_chrom = variants[variants.chrom == lead.chrom]
        strength = np.sort(on_chrom[[f"neglog10p.{name}" for name in STUDIES[:4]]], axis=1)[:, -2]
        found = on_chrom.pos[strength > 5.5]
        start, end = found.min() - 250_000, found.max() + 250_000
        near = on_chrom[on_chrom.pos.between(start, end) & (on_chrom.pos != lead.pos)]
        assert page.locator("#regional .name").all_text_contents() == STUDIES
        assert f"Chromosome {lead.chrom} (Mb, GRCh37)" in page.text_content("#regional svg")

        megabases = axis_value(page, "#regional")
        for i, name in enumerate(STUDIES[:4]):
            panel = f"#regional .study >> nth={i}"
            x, y = np.array(sorted(numbers(page, f"{panel} >> circle", "cx", "cy").tolist())).T
            frame = page.locator(f"{panel} >> path").first.get_attribute("d")
            top_y, zero_y = map(float, re.search(r" ([\d.]+)V([\d.]+)", frame).groups())
            top = float(page.text_content(f"{panel} >> .top"))
            assert 1e6 * megabases(x) == pytest.approx(near.pos, abs=SPACING / 20)
            assert top * (zero_y - y) / (zero_y - top_y) == pytest.approx(near[f"neglog10p.{name}"], abs=top / 400)
            assert page.locator(f"{panel} >> circle[fill='#117733']").count() == len(found) - 1
        assert page.locator("#regional .lead").count() == 4
        assert page.locator("#regional .study >> nth=4 >> circle").count() == 0

        genes = gene_table(variants).query("chrom == @lead.chrom and end >= @start and start <= @end")
        assert page.locator("#regional .gene text").all_text_contents() == [f"{gene} →" for gene in genes.gene]
        spans = 1e6 * megabases(numbers(page, "#regional .gene line", "x1", "x2"))
        assert spans[1:-1] == pytest.approx(genes[["start", "end"]].to_numpy()[1:-1], abs=SPACING / 20)
        assert page.inner_text("#omissions") == ""
        assert page.inner_text("#chosen-facts").endswith(f": SIM{variants.index[variants.rsid == lead.name][0] // 20}")


def test_a_locus_is_chosen_from_the_keyboard_also_after_sorting_and_searching(report, browser):
    with opened(report, browser) as page:
        order, press = leads(page), page.keyboard.press
        assert chosen(page) == order[0]
        page.focus("#top-table thead button:visible >> nth=-1")
        press("Tab")
        for key, place in (
            ("ArrowDown", 1),
            ("ArrowDown", 2),
            ("ArrowUp", 1),
            ("End", 11),
            ("ArrowDown", 11),
            ("Home", 0),
        ):
            press(key)
            assert chosen(page) == order[place] == page.evaluate("document.activeElement.textContent")
        press("Tab")
        assert page.evaluate("document.activeElement.textContent") == "Save the forest plot as SVG"

        page.focus("#top-table thead button >> text=Chr")
        press("Enter")
        assert leads(page) == sorted(order) != order
        page.focus("#top-table tr[aria-current] button")
        press("ArrowDown")
        assert chosen(page) == sorted(order)[sorted(order).index(order[0]) + 1]

        page.fill("#search", order[5].upper())
        page.focus("#top-table thead button:visible >> nth=-1")
        press("Tab")  # reaches the one row that is left, although the chosen row is hidden
        press("Space")
        assert chosen(page) == order[5] and page.inner_text("#shown") == "1 of 12 shown"
        page.fill("#search", order[6])
        press("Enter")
        assert chosen(page) == order[6]


def test_a_plot_is_saved_as_svg_and_printed_alone(report, browser):
    with opened(report, browser) as page:
        page.locator("#top-table tbody button").nth(4).click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Save the regional plot as SVG").press("Enter")
        assert download.value.suggested_filename == f"regional_{chosen(page)}.svg"
        texts = list(ElementTree.parse(download.value.path()).getroot().itertext())
        assert {f"Around {chosen(page)}", "Simulated data", *STUDIES} <= set(texts)

        page.evaluate("window.print = () => { window.printed = true; }; null")
        page.get_by_role("button", name="Print the forest plot").click()
        page.emulate_media(media="print")
        assert page.evaluate("window.printed") and page.locator("#forest svg").is_visible()
        assert page.locator("h1:visible, h2:visible, table:visible, button:visible, #regional:visible").count() == 0
        assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 1
        page.emulate_media(media="screen")
        page.evaluate("window.dispatchEvent(new Event('afterprint'))")
        assert page.locator(".printing").count() == 0


def test_markup_in_any_name_stays_text(tmp_path, browser):
    studies = ["</script><b>", "<!--<script>", "$a_$ & \u2028'\"\\"]
    gene, rsid, allele, term = "<i>G</i>&amp;", "<img src=x onerror=alert(1)>", "<b>A", "</td><script>alert(1)</script>"
    variants = joined_table(studies, m=600, peaks=2).assign(rsid=rsid, effect_allele=allele, chrom="<i>1")
    variants["pos"] = 1 + SPACING * variants.index
    run = simulated_run(variants, genes=gene_table(variants).assign(gene=gene), pathways=[term], name="<b>x")
    calibration = replace(run.calibration, assumptions="<b>assumed")
    run = replace(run, calibration=calibration, joined=replace(run.joined, lifted={studies[0]: "GRCh38"}))
    run = judged(run, [Kind("k", "note")("<b>warning", "`<b>`")], grade="unsafe", reasons=["<b>cut"], remedy="<i>")
    assert not re.search("<(b|i|img|script)[ >]", summary.brief_html(run)) and "&lt;i&gt;G" in summary.brief_html(run)
    with opened(write_page(run, tmp_path, ["manhattan", "calibration", "pathways"]), browser) as page:
        assert page.locator("b, i, img[src=x]").count() == 0 and page.locator("script").count() == 1
        text = page.inner_text("body")
        assert [
            part
            for part in (*studies[:2], gene, term, "<b>x", "<b>cut", "<b>assumed", "<b>warning")
            if part not in text
        ] == []
        assert chosen(page) == rsid and f"allele {allele}" in page.text_content("#forest svg")
        assert page.locator("#forest .study text:first-child").all_text_contents() == studies
        assert page.locator("#regional .name").all_text_contents() == studies
        assert set(page.locator("#regional .gene text").all_text_contents()) == {f"{gene} →"}


@pytest.mark.parametrize("n", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (25, 50))])
def test_no_label_collides_at_either_width(n, tmp_path, browser):
    variants = joined_table([f"A rather long name of a cohort, and its ancestry, number {i}" for i in range(n)], 400, 2)
    genes = gene_table(variants).loc[lambda table: table.index.repeat(2)].assign(gene="A-LONG-GENE-NAME")
    with opened(write_page(simulated_run(variants, genes=genes.reset_index(drop=True)), tmp_path), browser) as page:
        for width in (LAPTOP, 640, PHONE):
            resize(page, width)
            assert page.evaluate(COLLISIONS) == []
            assert len(set(page.locator("#regional .name").all_text_contents())) == n
            assert page.locator("#forest svg").bounding_box()["width"] == float(
                page.get_attribute("#forest svg", "width")
            )


def test_the_page_keeps_to_its_size_by_thinning_and_says_so(tmp_path, browser, monkeypatch):
    variants = joined_table(list("abcdefghij"), m=20_000, peaks=100)
    run = simulated_run(variants)
    limit = write_page(run, tmp_path).stat().st_size - 200_000
    monkeypatch.setattr(render, "LARGEST", limit)
    report = write_page(run, tmp_path)
    assert 0.9 * limit < report.stat().st_size <= limit
    with opened(report, browser) as page:
        panel = page.locator("#regional .study").first
        shown = panel.locator("circle, .lead").count()
        assert f"shows {shown} of the region's {run.top.variants[0] + 166} tested variants" in page.inner_text(
            "#omissions"
        )
        assert panel.locator("circle[fill='#117733'], .lead").count() == run.top.variants[0]
