"""The forest plot of a lead variant, and the regional plot of each study around it.

Both are laid out in inches on one set of axes, which is many times quicker than axes for each study.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from gwasrep.plotting import GREY, INK, PAGE_WIDTH
from gwasrep.report.figures.points import thinned
from gwasrep.report.top_hits import GENOME_WIDE, Effects, Region
from gwasrep.words import counted, shortened

LEAD_COLOUR = "#f0e442"  # with a dark edge; no method has it
_LEAD: dict[str, Any] = {"marker": "D", "color": LEAD_COLOUR, "markeredgecolor": INK, "markeredgewidth": 0.7}
_TALLEST = 9.4  # inches: a journal's page
_LETTER = 0.0095  # inches for each point of font size: a generous mean width of a character
_GENE_FONT = 6.5
_GENE_ROW = 0.2  # inches
_GRID = (400, 60)  # of one study's panel
_ROUND_STEPS = [1, 2, 5, 10]


def forest(effects: Effects, studies: Sequence[str], *, colour: str, title: str) -> Figure:
    """Each study's effect with its 95% confidence interval, and the numbers beside it."""
    described, (middle, reach) = effects.described(studies), effects.intervals()
    n, top, bottom = len(described), 0.6, 0.5
    row = min(0.24, (_TALLEST - top - bottom) / n)
    font = min(8.5, 55 * row)
    height = top + bottom + n * row
    figure = Figure(figsize=(PAGE_WIDTH, height))
    figure.suptitle(title, y=1 - 0.08 / height)
    names = [shortened(name, 26) for name, *_ in described]
    left = (0.25 + _LETTER * font * max(5, *map(len, names))) / PAGE_WIDTH
    axes = figure.add_axes((left, bottom / height, 0.62 - left, n * row / height))
    axes.axvline(0, color=GREY, linewidth=0.8, linestyle="--")
    own = np.arange(len(studies))
    axes.hlines(own, (middle - reach)[own], (middle + reach)[own], color=colour)
    axes.plot(middle[own], own, "s", color=colour, markersize=4)
    if n > len(studies):  # the pooled effect
        axes.fill(middle[-1] + reach[-1] * np.array([-1, 0, 1, 0]), n - 1 + np.array([0, -0.3, 0, 0.3]), color=INK)
    axes.set(ylim=(n - 0.5, -0.5), yticks=[], xlabel=effects.axis)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=_ROUND_STEPS))
    axes.spines["left"].set_visible(False)
    axes.set_visible(not np.isnan(middle).all())
    lines = [
        ("Study", "Beta (se)", "p"),
        *((name, effect, p) for name, (_, effect, p) in zip(names, described, strict=True)),
    ]
    for y, line in enumerate(lines, start=-1):
        for text, x, side in zip(line, (0.015, 0.86, 0.985), ("left", "right", "right"), strict=True):
            figure.text(x, (bottom + (n - y - 0.5) * row) / height, text, ha=side, va="center", size=font)
    heading_rule = (bottom + n * row) / height
    figure.add_artist(Line2D([0.015, 0.985], [heading_rule] * 2, color=INK, linewidth=0.6))
    return figure


def regional(
    region: Region, studies: Sequence[str], *, colour: str, legend: str, build: str | None, title: str
) -> Figure:
    """A panel for each study, in as few columns as fit on a page, with the genes under each column."""
    n, top, bottom, gutter = len(studies), 0.35, 0.8, 0.45
    columns = 1 if n <= 8 else 2 if n <= 26 else 3
    rows = -(-n // columns)
    width = (PAGE_WIDTH - 0.35) / columns - gutter
    genes = _gene_rows(region, width)
    genes_height = _GENE_ROW * max((row + 1 for *_, row in genes), default=0)
    panel = min(1.2, max(_TALLEST - top - bottom - genes_height, 5) / rows)
    height = top + rows * panel + genes_height + bottom
    figure = Figure(figsize=(PAGE_WIDTH, height))
    figure.suptitle(title, y=1 - 0.08 / height)
    figure.supylabel("−log₁₀ p", size=9, x=0.008)
    for column in range(columns):
        left = 0.2 + gutter + column * (width + gutter)
        axes = figure.add_axes((left / PAGE_WIDTH, bottom / height, width / PAGE_WIDTH, 1 - (top + bottom) / height))
        own = range(column * rows, min((column + 1) * rows, n))
        _panels(axes, region, {i: shortened(studies[i], 90 // columns) for i in own}, panel, rows, colour)
        for name, start, end, middle, row in genes:
            y = -(row + 0.85) * _GENE_ROW
            axes.plot([start, end], [y, y], color=INK, linewidth=2, solid_capstyle="projecting")
            axes.text(middle, y + 0.025, name, ha="center", va="bottom", size=_GENE_FONT, style="italic")
        axes.set(xlim=(region.start / 1e6, region.end / 1e6), ylim=(-genes_height - 0.05, rows * panel))
        axes.set_xlabel(f"Chromosome {region.chrom} (Mb{f', {build}' if build else ''})")
        axes.xaxis.set_major_locator(MaxNLocator(10 // columns + 1, steps=_ROUND_STEPS))
        axes.ticklabel_format(axis="x", useOffset=False)
        axes.tick_params(labelsize=7, length=2.5)
        axes.spines["left"].set_visible(False)
    key = [
        Line2D([], [], linestyle="", label="Lead variant", **_LEAD),
        Line2D([], [], linestyle="", marker="o", color=colour, label=legend),
        Line2D([], [], linestyle=":", color=GREY, label="p = 5e−8"),
    ]
    if region.genes_left_out:
        key.append(Line2D([], [], linestyle="", label=f"{counted(region.genes_left_out, 'gene')} not shown"))
    figure.legend(handles=key, loc="lower center", ncols=len(key), fontsize=8, handletextpad=0.3, borderaxespad=0.1)
    return figure


def _panels(axes: Axes, region: Region, names: dict[int, str], panel: float, rows: int, colour: str) -> None:
    """Stack the studies, given by their numbers, from the top of the axes down. Each is `panel` inches high."""
    x, ends, tops = region.pos / 1e6, (region.start / 1e6, region.end / 1e6), region.tops
    reach = panel - min(0.22, 0.42 * panel)  # the rest holds the study's name
    ticks: dict[float, str] = {}
    for place, (study, name) in enumerate(names.items()):
        base, scale = (rows - 1 - place) * panel, reach / tops[study]
        y = region.neglog10p[:, study] * scale
        for part, shade in ((~region.found, "#a8a8a8"), (region.found, colour)):
            own = np.flatnonzero(part & ~np.isnan(y))
            own = own[thinned(x[own] - ends[0], y[own], *_GRID)]
            axes.plot(x[own], base + y[own], "o", color=shade, markersize=2.8, markeredgewidth=0, clip_on=False)
        axes.plot(x[region.lead], base + y[region.lead], markersize=4.5, clip_on=False, **_LEAD)
        frame = ([ends[0], *ends], [base + reach, base, base])
        axes.plot(*frame, color=INK, linewidth=0.6, clip_on=False, zorder=1)
        axes.plot(ends, [base + GENOME_WIDE * scale] * 2, ":", color=GREY, linewidth=0.7, zorder=1)
        axes.text(ends[0], base + reach + 0.025, f" {name}", va="bottom", size=min(8, 16 * panel))
        ticks |= {base: "0", base + reach: f"{tops[study]:,.0f}"}
    axes.set_yticks(list(ticks), list(ticks.values()))


def _gene_rows(region: Region, width: float) -> list[tuple[str, float, float, float, int]]:
    """Each gene's name, its start, its end and its name's middle in Mb, and the first row with room for it."""
    first, last = region.start / 1e6, region.end / 1e6
    free_from: list[float] = []
    placed = []
    for gene in region.genes:
        name, start, end = shortened(gene.label, 18), max(gene.start / 1e6, first), min(gene.end / 1e6, last)
        half = (len(name) + 1) * _LETTER * _GENE_FONT / width * (last - first) / 2
        middle = min(max((start + end) / 2, first + half), last - half)
        row = next((i for i, free in enumerate(free_from) if free <= min(start, middle - half)), len(free_from))
        free_from[row : row + 1] = [max(end, middle + half) + 0.01 * (last - first)]
        placed.append((name, start, end, middle, row))
    return placed
