"""The figures of one run. Each function returns its figure, and whether there was anything to draw."""

import textwrap
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gwasrep.report.run import Run
from gwasrep.report.style import GREY, label, look, method_legend, nominal_line, panels
from gwasrep.stats.support import strength
from gwasrep.stats.types import Floats, Ints

Drawn = tuple[Figure, bool]
_WIDTH = 7.6  # inches
_LONGEST_GAP = 1_000_000  # bases; so that a few dense regions still fill the Manhattan plot


def _titled(run: Run, text: str) -> str:
    return f"{text} (simulated data)" if run.config["simulated"] else text


def _nothing(run: Run, text: str) -> Drawn:
    """The file is still written, and says why it is empty."""
    figure = Figure(figsize=(_WIDTH, 1))
    figure.text(0.5, 0.5, _titled(run, text), ha="center", va="center")
    return figure, False


def _short(name: str, width: int = 22) -> str:
    return name if len(name) <= width else f"{name[: width - 1]}…"


def _thinned(x: Floats, y: Floats) -> Ints:
    """One point from each cell of a grid about as fine as the pixels."""
    column, row = (
        (values / max(values.max(initial=0), 1e-9) * cells).astype(np.int64) for values, cells in ((x, 900), (y, 350))
    )
    return np.flatnonzero(~pd.Index(column * 1000 + row).duplicated())


def manhattan(run: Run) -> Drawn:
    height = strength(run.neglog10p, run.r)
    usable = run.places["pos"].notna().to_numpy() & ~np.isnan(height)
    if not usable.any():
        return _nothing(run, "No Manhattan plot: the variants have no positions")
    codes, names = pd.factorize(run.places["chrom"][usable])
    pos, height = run.places["pos"][usable].to_numpy(float), height[usable]
    steps = np.clip(np.diff(pos, prepend=pos[0]), 0, _LONGEST_GAP)  # the variants are in order of position
    first = np.diff(codes, prepend=-1) != 0
    steps[first] = max(steps.sum() * 0.006, 1)
    x, y = steps.cumsum(), np.log1p(height / 4)
    lefts, rights = x[first], x[np.roll(first, -1)]
    hit = np.isin(np.flatnonzero(usable), run.of(run.found)["row"])

    title = _titled(run, f"Replication in at least {run.r} of {len(run.studies)} studies")
    figure, ((axes,),) = panels(1, 1, (_WIDTH, 3.2), title)
    for left, right in zip(lefts[1::2], rights[1::2], strict=True):
        axes.axvspan(left, right, color="#f3f3f3", zorder=0)
    rest, hits = (np.flatnonzero(part)[_thinned(x[part], y[part])] for part in (~hit, hit))
    for parity, shade in enumerate(("#bdbdbd", GREY)):
        own = rest[codes[rest] % 2 == parity]
        axes.plot(x[own], y[own], ".", color=shade, markersize=3.5, markeredgewidth=0, rasterized=True)
    found = f"Replicates by {label(run.method)} ({hit.sum():,})"
    axes.plot(x[hits], y[hits], linestyle="", markersize=2.2, rasterized=True, label=found, **look(run.method))
    middles, last = [], -np.inf
    for name, middle in zip(names, (lefts + rights) / 2, strict=True):  # leave out labels that would collide
        if middle - last > x[-1] / 36:
            middles.append((middle, _short(name, 5)))
            last = middle
    axes.set_xticks(*zip(*middles, strict=True), fontsize=8)
    ticks = np.array([0, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000])
    ticks = ticks[ticks <= max(1.3 * height.max(), 2)]
    axes.set_yticks(np.log1p(ticks / 4), map(str, ticks))
    order = {2: "2nd", 3: "3rd"}.get(run.r, f"{run.r}th")
    axes.set(xlabel="Chromosome", ylabel=f"−log₁₀ of the {order} smallest p", ylim=(0, None))
    axes.margins(x=0.01)
    figure.legend(loc="outside lower center", markerscale=2)
    return figure, True


def agreement(run: Run) -> Drawn:
    """The largest groups of variants that the same methods find."""
    found = run.found[run.found["r"] == run.r]
    if found.empty or len(run.methods) < 2:
        return _nothing(run, "No agreement plot: it takes two methods and a discovery")
    bits = found["method"].map({name: 1 << i for i, name in enumerate(run.methods)}).astype(int)
    groups = bits.groupby(found["row"]).sum().value_counts().head(10)
    size = (_WIDTH, 2.3 + 0.22 * len(run.methods))
    title = _titled(run, f"Agreement between methods at r = {run.r}")
    figure, ((bars,), (dots,)) = panels(2, 1, size, title, sharex=True, height_ratios=[7, len(run.methods)])
    bars.bar_label(bars.bar(range(len(groups)), groups, width=0.55, color=GREY), fmt="{:,.0f}")
    bars.set(ylabel="Variants", xlim=(-0.6, max(len(groups), 4) - 0.4), xticks=[])
    bars.margins(y=0.15)
    for i, method in enumerate(run.methods):
        has = (groups.index.to_numpy() >> i & 1).astype(bool)
        dots.plot(np.flatnonzero(~has), [i] * (~has).sum(), ".", color="#d5d5d5")
        dots.plot(np.flatnonzero(has), [i] * has.sum(), linestyle="", markersize=7, **look(method))
    dots.set_yticks(range(len(run.methods)), map(label, run.methods))
    dots.set(ylim=(len(run.methods) - 0.5, -0.5), xlabel="Found by exactly these methods")
    dots.spines[:].set_visible(False)
    dots.tick_params(length=0)
    return figure, True


def overlap(run: Run) -> Drawn:
    if run.overlap["correlation"].isna().all():
        return _nothing(run, "No overlap matrix: no pair could be estimated")
    n = len(run.studies)
    values = np.full((n, n), np.nan)
    values.T[np.triu_indices(n, 1)] = run.overlap["correlation"]
    side = min(2.2 + 0.3 * n, _WIDTH)
    figure, ((axes,),) = panels(1, 1, (max(side + 1.6, 5), side), _titled(run, "Correlation of null z-scores"))
    image = axes.imshow(values[1:, :-1], cmap="PuOr_r", vmin=-1, vmax=1)
    for row, column in zip(*np.tril_indices(n, -1), strict=True):
        value = values[row, column]
        text = "NA" if np.isnan(value) else f"{value:z.2f}".replace("-", "−")
        colour = "white" if abs(value) > 0.65 else "black"
        axes.text(column, row - 1, text, ha="center", va="center", color=colour, fontsize=min(9, 110 / n))
    names = [_short(name) for name in run.studies]
    axes.set_xticks(range(n - 1), names[:-1], rotation=30, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(n - 1), names[1:])
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    figure.colorbar(image, shrink=0.8, ticks=[-1, -0.5, 0, 0.5, 1])
    return figure, True


def calibration(run: Run) -> Drawn:
    table = run.calibration
    figure, (row,) = panels(
        1, 2, (_WIDTH, 3.2), "Calibration at the estimated overlap (simulated; ± 2 standard errors)"
    )
    for axes, measure, name in zip(row, ("error_rate", "recall"), (run.config["error"].upper(), "Recall"), strict=True):
        for place, method in enumerate(run.methods):
            own = table[table["method"] == method]
            shift = 0.04 * (place - (len(run.methods) - 1) / 2)
            axes.errorbar(own["r"] + shift, own[measure], 2 * own[f"{measure}_se"], elinewidth=0.7, **look(method))
        rs = run.config["r"]
        axes.set(xlabel="r", ylabel=f"Realised {name}" if measure == "error_rate" else name, xticks=rs)
        axes.set_xlim(rs[0] - 0.5, rs[-1] + 0.5)
    nominal_line(row[0], run.config["alpha"])
    row[0].set_ylim(top=max(row[0].get_ylim()[1], 1.15 * run.config["alpha"]))
    row[1].set_ylim(0, 1)
    method_legend(figure, run.methods)
    return figure, True


def pathways(run: Run) -> Drawn:
    terms = run.terms
    if terms.empty:
        return _nothing(run, "No pathway plot: none of its terms holds a gene of the discoveries")
    order = [term for term in run.notes["enrich"]["table6"]["pathway"] if term in set(terms["pathway"])][:25]
    terms = terms[terms["pathway"].isin(order)]
    figure, ((axes,),) = panels(1, 1, (_WIDTH, 1.6 + 0.38 * len(order)), _titled(run, f"Pathways at r = {run.r}"))
    most = terms["genes"].max()
    for place, method in enumerate(run.methods):
        own, style = terms[terms["method"] == method], look(method)
        y = own["pathway"].map(order.index).to_numpy(float) + (place - (len(run.methods) - 1) / 2) * 0.6 / len(
            run.methods
        )
        faces = ["white" if one else style["color"] for one in own["one_locus"]]
        x = -np.log10(own["adjusted_p"].clip(lower=1e-300))
        axes.scatter(
            x, y, 12 + 60 * own["genes"] / most, marker=style["marker"], facecolors=faces, edgecolors=style["color"]
        )
    axes.set_yticks(
        range(len(order)), [textwrap.fill(term, 44, max_lines=2, placeholder="…") for term in order], fontsize=8
    )
    axes.set_yticks(np.arange(len(order) - 1) + 0.5, minor=True)
    axes.grid(axis="y", which="minor", color="#e8e8e8")
    axes.tick_params(axis="y", which="both", length=0)
    axes.axvline(-np.log10(0.05), color=GREY, linestyle="--", linewidth=1, zorder=0)
    axes.set(
        xlabel=f"−log₁₀ adjusted p (dashed: 0.05; larger: more genes, up to {most})", ylim=(len(order) - 0.5, -0.5)
    )
    axes.set_xlim(left=min(axes.get_xlim()[0], 0))
    handles = [Line2D([], [], linestyle="", label=label(method), **look(method)) for method in run.methods]
    handles.append(
        Line2D([], [], linestyle="", marker="o", color=GREY, markerfacecolor="white", label="Hollow: one locus")
    )
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 4))
    return figure, True


def qq(run: Run) -> Drawn:
    n = len(run.studies)
    columns = min(n, 5)
    rows = -(-n // columns)
    figure, grid = panels(rows, columns, (_WIDTH, 0.7 + 1.7 * rows), _titled(run, "QQ plots of the tested variants"))
    for axes, name, values in zip(grid.flat, run.studies, run.neglog10p.T, strict=False):
        observed = -np.sort(-values[~np.isnan(values)])
        ranks = np.unique(np.geomspace(1, len(observed), 1500).astype(int)) if len(observed) else np.arange(0)
        expected = np.log10(len(observed) / (ranks - 0.5))
        axes.plot(expected, expected, color=GREY, linewidth=0.8)
        axes.plot(expected, observed[ranks - 1], ".", color="#222222", markersize=2.5, rasterized=True)
        axes.set_title(_short(name, 80 // columns))
        axes.tick_params(labelsize=8)
    for axes in grid.flat[n:]:
        axes.set_axis_off()
    figure.supxlabel("Expected −log₁₀ p", fontsize=9)
    figure.supylabel("Observed −log₁₀ p", fontsize=9)
    return figure, True


FIGURES: dict[str, Callable[[Run], Drawn]] = {
    draw.__name__: draw for draw in (manhattan, agreement, overlap, calibration, pathways, qq)
}
