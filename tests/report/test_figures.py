"""The figures: what they show, that their labels stay apart, and their PDFs."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg

from gwasrep import plotting
from gwasrep.records.variants import JoinedTable
from gwasrep.report import top_hits
from gwasrep.report.figures import catalog, locus, manhattan, overlap, qq
from gwasrep.stats.methods import METHODS
from tests.report.runs import FIGURES, gene_table, joined_table, simulated_run
from tests.report.runs import METHODS as FOUR


@pytest.fixture(autouse=True)
def styled():
    with plotting.styled():
        yield


def drawn_texts(figure):
    """Each text that the figure really draws, with its box in pixels."""
    renderer, texts = FigureCanvasAgg(figure).get_renderer(), []
    renderer.draw_text = lambda *_, mtext, **__: texts.append(mtext)
    figure.draw(renderer)
    return [(text.get_text(), text.get_window_extent(renderer)) for text in texts if text]


def collisions(figure):
    texts = [(text, box.padded(-1)) for text, box in drawn_texts(figure)]
    assert len(texts) > 5
    outside = [text for text, box in texts if not (figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1))]
    return outside + [(a, b) for (a, one), (b, other) in combinations(texts, 2) if one.overlaps(other)]


def read_off(axes, heights):
    """The two tick labels of the vertical axis that each height lies between."""
    labels = [float(text.get_text().replace(",", "")) for text in axes.get_yticklabels()] + [np.inf]
    above = np.searchsorted(axes.get_yticks(), heights, side="right")
    return np.take(labels, above - 1), np.take(labels, above)


def test_every_method_has_a_colour_and_a_marker_of_its_own():
    for key in ("color", "marker"):
        assert len({plotting.look(method)[key] for method in METHODS}) == len(METHODS)


@pytest.mark.parametrize("with_genes", [True, False])
def test_the_manhattan_plot_names_its_strongest_loci_above_their_peaks(with_genes):
    variants = joined_table(["a", "b"], peaks=40)
    figure = catalog.FIGURES["manhattan"](simulated_run(variants, genes=gene_table(variants) if with_genes else None))
    weaker = variants[["neglog10p.a", "neglog10p.b"]].min(axis=1)
    leads = weaker.groupby(variants.index // 150).idxmax()
    strongest = sorted(weaker[leads].nlargest(15).index)
    axes = figure.axes[0]
    names = [f"SIM{row // 20}" if with_genes else variants.rsid[row] for row in strongest]
    assert [text.get_text() for text in axes.texts] == names
    low, high = read_off(axes, [line.get_ydata()[0] for line in axes.lines[-15:]])
    assert ((low <= weaker[strongest]) & (weaker[strongest] < high)).all()
    assert collisions(figure) == []


def test_one_chromosome_has_an_axis_in_megabases():
    places = pd.DataFrame({"chrom": "22", "pos": [16_000_000, 16_500_000, 40_000_000, 51_000_000]})
    axes = manhattan.manhattan(
        places, np.array([1.0, 2, 9, 1]), np.arange(4) == 2, {2: "G"}, colour="k", legend="found", r=2, title=""
    ).axes[0]
    megabases = np.poly1d(np.polyfit(axes.get_xticks(), [float(text.get_text()) for text in axes.get_xticklabels()], 1))
    assert axes.get_xlabel() == "Chromosome 22 (Mb)" and megabases(axes.lines[2].get_xdata()) == pytest.approx([40])


def test_another_species_keeps_its_chromosomes_names():
    names = [f"scaffold_{i}" for i in range(1, 21)]
    places = pd.DataFrame({"chrom": np.repeat(names, 2), "pos": [1, 10**6] * 20})
    figure = manhattan.manhattan(places, np.ones(40), np.zeros(40, bool), {}, colour="k", legend="", r=2, title="T")
    assert [text.get_text() for text in figure.axes[0].get_xticklabels()] == names and collisions(figure) == []


def test_the_dot_plot_has_a_dot_for_each_significant_pathway_and_method():
    names = ["$x_$", "12", "never significant"]
    run = simulated_run(joined_table(["a", "b"], m=300, peaks=1), methods=("adafilter", "bonferroni"), pathways=names)

    def drawn(adjusted):
        terms = run.enriched.terms | {"adjusted_p": adjusted}
        return catalog.FIGURES["pathways"](replace(run, enriched=replace(run.enriched, terms=terms)))

    figure = drawn([0, 0.2, 1e-3, 1e-5, 0.06, 1])
    axes, dots = figure.axes[0], figure.axes[0].collections[0]
    columns, rows = ([text.get_text() for text in axis.get_ticklabels()] for axis in (axes.xaxis, axes.yaxis))
    shown = {(rows[int(y)], columns[int(x)]): p for (x, y), p in zip(dots.get_offsets(), dots.get_array(), strict=True)}
    assert shown == pytest.approx({("$x_$", "AdaFilter"): 300, ("12", "AdaFilter"): 3, ("12", "Bonferroni–BH"): 5})
    assert {"$x_$", "−log₁₀ adjusted p"} <= {text for text, _ in drawn_texts(figure)}
    assert drawn_texts(drawn([0.01, 1, 1, 1, 1, 1])) and drawn([0.06] * 6).startswith("No pathway plot")


def test_the_qq_plot_of_a_remainder_shows_its_plain_z():
    variants = joined_table(["a", "b"], m=300, peaks=0)
    table = JoinedTable.of(pa.Table.from_pandas(variants), pa.table({"plain_z.b": np.full(300, -1.959964)}))
    first, second = catalog.FIGURES["qq"](replace(simulated_run(variants), variants=table)).axes
    assert second.lines[1].get_ydata() == pytest.approx(-np.log10(0.05))
    assert first.lines[1].get_ydata()[0] == variants["neglog10p.a"].max()


@given(st.lists(st.floats(0, 1), max_size=15))
def test_names_keep_their_order_and_their_distance_however_close_the_peaks(peaks):
    places = manhattan.spaced_apart(np.sort(peaks), 0.02)
    assert (np.diff(places) > 0.02 - 1e-9).all() and ((places >= 0) & (places <= 1 + 1e-9)).all()


def test_a_qq_plot_gives_lambda_and_stays_readable_beside_a_p_of_1e_minus_500():
    uniform = -np.log10((np.arange(100_000) + 0.5) / 100_000)
    values = np.column_stack([np.r_[500, 60, uniform[2:]], uniform, np.full(100_000, np.nan)])
    figure = qq.qq(values.T, ["huge", "null", "empty"], [1.234, 1.0, np.nan], title="QQ")
    assert [axes.texts[0].get_text() for axes in figure.axes] == ["λ = 1.23", "λ = 1.00", "λ = NA"]
    huge, null, _ = figure.axes
    expected, observed = null.lines[1].get_data()
    assert observed == pytest.approx(expected) and observed.max() > 0.3 * null.get_ylim()[1]
    heights = huge.lines[1].get_ydata()[:2]
    assert heights[0] < huge.get_ylim()[1] and heights[0] == pytest.approx(huge.get_yticks()[-1])
    low, high = read_off(huge, heights[1:])
    assert huge.get_yticklabels()[-1].get_text() == "500" and low <= 60 < high


def test_the_overlap_matrix_puts_each_pair_in_its_own_cell():
    pairs = pd.DataFrame({"study_a": list("caa"), "study_b": list("bbc"), "correlation": [0.3, -0.1, np.nan]})
    axes = overlap.overlap(pairs, list("abc"), title="").axes[0]
    columns, rows = ([text.get_text() for text in axis.get_ticklabels()] for axis in (axes.xaxis, axes.yaxis))
    cells = {columns[text.get_position()[0]] + rows[text.get_position()[1]]: text.get_text() for text in axes.texts}
    assert cells == {"bc": "0.30", "ab": "−0.10", "ac": "NA"}


def test_the_forest_plot_of_the_pdf_shows_the_inputs():
    values = np.array([[500.3, 2, np.nan], [48, -2.6, np.nan], [0.123456, -2e-6, np.nan], [0.0026, 1e-6, np.nan]])
    figure = locus.forest(
        top_hits.Effects("rs1", "A", "G", *values, pooled=(0.1, 0.02)), ["a", "b", "c"], colour="k", title="rs1"
    )
    assert [text.get_text() for text in figure.texts[4:]] == [
        *("a", "0.1235 (0.0026)", "5.0e−501"), *("b", "−2.00e−06 (1.0e−06)", "0.010"),
        *("c", "not in this study", "NA"), *("Pooled", "0.100 (0.020)", ""),
    ]  # fmt: skip
    ends = [segment[:, 0] for segment in figure.axes[0].collections[0].get_segments()[:2]]
    assert ends == pytest.approx(np.array([[0.11836, 0.128552], [-3.96e-6, -0.04e-6]]), rel=1e-3)
    assert figure.axes[0].patches[0].get_xy()[:3, 0] == pytest.approx([0.0608, 0.1, 0.1392], rel=1e-3)


def test_a_crowded_region_keeps_the_lead_variants_gene_and_those_of_proteins():
    places = pd.DataFrame({"chrom": ["1", "2", "2", None], "pos": pd.array([10**6, 10**6, 3 * 10**6, None])})
    starts = [999_000, *range(1_001_000, 1_041_000, 1000), 1_200_000, 1_300_000]
    genes = pd.DataFrame({"gene": [f"G{i}" for i in range(43)], "chrom": "2", "start": starts, "strand": "-"})
    genes = genes.assign(end=genes.start + 1500, biotype=["lincRNA"] * 41 + ["protein_coding"] * 2)
    loci = pd.DataFrame({"chrom": ["2"], "start": 10**6, "end": 10**6, "row": 1})
    (region,) = top_hits.regions(loci, places, np.arange(4.0)[:, None], np.ones(4, bool), genes)
    assert (region.start, region.end, region.neglog10p.tolist(), region.genes_left_out) == (
        750_000,
        1_250_000,
        [[1]],
        12,
    )
    assert [gene.label for gene in region.genes] == [f"G{i} ←" for i in (*range(29), 41)]


@pytest.mark.parametrize("n", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (5, 14, 25, 50))])
def test_no_label_collides(n):
    variants = joined_table([f"UK_Biobank_European_ancestry_{i}" for i in range(n)], m=2200, peaks=22)
    terms = [f"Regulation of a rather long pathway, number {i} R-HSA-1234567" for i in range(10)]
    run = simulated_run(
        variants, rs=range(2, n + 1), genes=gene_table(variants), pathways=terms, methods=(*FOUR, "crossweight")
    )
    for name, draw in catalog.FIGURES.items():
        figure = draw(run)
        assert figure.get_figwidth() <= 7.21 and figure.get_figheight() <= 9.7, f"{name} would not fit on a page"
        if name == "pathways" or (
            name == "overlap" and n <= 14
        ):  # the boxes of slanted names overlap although their letters do not
            figure.axes[0].tick_params(labelbottom=False)
        assert collisions(figure) == [], name


def test_a_pdf_has_its_fonts_as_truetype_and_is_the_same_each_time(tmp_path, caplog):
    run = simulated_run(joined_table(["$a_$", "Ünal 研究"], m=600, peaks=2))
    contents = []
    for _ in range(2):
        assert catalog.write_figures(run, {"forest": [tmp_path / "forest.pdf"]}) == {}
        contents.append((tmp_path / "forest.pdf").read_bytes())
    assert contents[0] == contents[1] and len(re.findall(rb"/Type /Page\b", contents[0])) == 1
    assert b"/FontFile2" in contents[0] and b"/Type3" not in contents[0] and b"/Subtype /Image" not in contents[0]
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def test_a_figure_with_nothing_to_draw_says_why(tmp_path):
    run = simulated_run(joined_table(["a", "b"], m=300, peaks=0).assign(chrom=None, pos=np.nan))
    reasons = {name: drawn for name, draw in catalog.FIGURES.items() if isinstance(drawn := draw(run), str)}
    assert reasons.keys() == {*FIGURES, "forest", "regional"} - {"overlap", "calibration", "qq"}
    assert catalog.write_figures(run, {"manhattan": [tmp_path / "m.png"]}) == {} and (tmp_path / "m.png").exists()
