"""The figures of the overlap study."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gwasrep.plotting import GREY, INK, PAGE_WIDTH, label, look, panels
from gwasrep.simulate.groups import OVERLAP_SCENARIOS
from gwasrep.simulate.locus_study import EFFECTS, LOOK_UP, METHODS
from gwasrep.simulate.overlap_study import LD, MISTAKES, NOT_USED, RHOS, RIVALS, scenario_means
from gwasrep.simulate.paper_figures import PARAMETER_LABELS, SCENARIO_NAMES
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST

Lines = dict[tuple[str, str], dict[str, Any]]  # by method and what it is told of the correlations, how it is drawn

_OVERLAP_AXIS = "Overlap: correlation ρ"
_RIVAL_LINES: Lines = {(name, NOT_USED): {"label": label(name), **look(name)} for name in RIVALS}
_MEASURES = {"error_rate": "False discovery rate", "recall": "Recall"}


def figures(cells: pd.DataFrame, loci: pd.DataFrame) -> Iterator[Figure]:
    """In the order of `OVERLAP_FIGURES`."""
    independent, ld = (cells[cells["scenario"] == noise] for noise in ("independent", "ld"))
    yield overview(independent)
    yield _sweep(independent, "Independent variants", _own_line("true") | _RIVAL_LINES)
    own = _own_line("true", ", true ρ") | _own_line("estimated", ", estimated ρ", linestyle="--", mfc="white")
    yield _sweep(ld, f"Variants in LD: neighbours' noise correlates at {LD}", own | _RIVAL_LINES)
    own = (
        _own_line("true", ", true ρ")
        | _own_line("too_low", f", told ρ − {-MISTAKES['too_low']}", linestyle="--", marker="v", mfc="white")
        | _own_line("too_high", f", told ρ + {MISTAKES['too_high']}", linestyle=":", marker="^", mfc="white")
    )
    yield _sweep(independent, "A wrong correlation, given as one value in place of a range", own)
    yield _scenarios(cells)
    yield locus_figure(loci)


def locus_figure(loci: pd.DataFrame) -> Figure:
    """The share of false loci, over the true loci found, for each kind of effect."""
    alpha, replicates = loci["alpha"].iloc[0], loci["replicates"].iloc[0]
    title = f"Simulated: two studies with LD, FDR level {alpha:g}, mean of {replicates} replicates"
    figure, grid = panels(2, 3, (PAGE_WIDTH, 4.8), title)
    styles = {name: {"label": label(name), **look(name)} for name in METHODS}
    styles[LOCUS_TEST] |= {"linewidth": 2.2, "zorder": 3}
    styles[LOOK_UP] = {"label": "Look-up of leads", "color": INK, "marker": "x"}
    for (top, bottom), (effects, design) in zip(grid.T, EFFECTS.items(), strict=True):
        for name, style in styles.items():
            line = loci[(loci["effects"] == effects) & (loci["method"] == name)]
            top.plot(line["rho"], line["error_rate"], clip_on=False, **style)
            if design.shared:
                bottom.plot(line["rho"], line["true_loci_found"], clip_on=False, **style)
        top.axhline(alpha, color=GREY, linestyle="--", linewidth=1, zorder=1, label="Nominal level")
        _square_root_scale(top)
        top.set(
            title=f"{effects.capitalize()} effects" if design.shared else "No effects",
            ylabel="Share of false loci",
        )
        for axes in (top, bottom):
            axes.set_xticks(RHOS, [f"{rho:g}" for rho in RHOS], fontsize="small")
        if design.shared:
            bottom.set(xlabel=_OVERLAP_AXIS, ylabel=f"True loci found, of {design.shared}", ylim=(0, design.shared))
        else:
            top.set_xlabel(_OVERLAP_AXIS)
            bottom.set_axis_off()
            note = "Nothing to find.\n\nThe upper panels have\na square-root scale."
            bottom.text(0.5, 0.5, note, ha="center", va="center", color=GREY)
    _legend(figure)
    return figure


def overview(cells: pd.DataFrame) -> Figure:
    """Errors with nothing to find, then errors and recall with the most to find."""
    share, lines = cells["replicating"].max(), _own_line("true") | _RIVAL_LINES
    figure, (row,) = panels(1, 3, (PAGE_WIDTH, 3.1), _design(cells))
    for axes, replicating, measure in zip(row, (0, share, share), ("error_rate", "error_rate", "recall"), strict=True):
        _draw(axes, cells[cells["replicating"] == replicating], measure, lines)
        axes.set(title=_share_title(replicating), xlabel=_OVERLAP_AXIS, ylim=(-0.03, 1.03))
    _legend(figure)
    return figure


def _sweep(cells: pd.DataFrame, title: str, lines: Lines) -> Figure:
    figure, grid = panels(2, 3, (PAGE_WIDTH, 5.6), f"{title}\n{_design(cells)}")
    for (top, bottom), (_, part) in zip(grid.T, cells.groupby("replicating"), strict=True):
        _draw(top, part, "error_rate", lines)
        _square_root_scale(top)
        top.set(title=_share_title(part["replicating"].iloc[0]), xlabel=_OVERLAP_AXIS)
        if part["recall"].isna().all():
            bottom.set_axis_off()
            bottom.text(0.5, 0.5, "No recall, as there is\nnothing to find", ha="center", va="center", color=GREY)
        else:
            _draw(bottom, part, "recall", lines)
            bottom.set(xlabel=_OVERLAP_AXIS, ylim=(0, 1))
    _legend(figure)
    return figure


def _scenarios(cells: pd.DataFrame) -> Figure:
    means = scenario_means(cells)
    title = (
        "Scenarios of Dey et al. (2025), averaged over the number of studies and r\n"
        f"Simulated: {cells['replicates'].iloc[0]} replicates a cell, FDR level {means['alpha'].iloc[0]:g}"
    )
    figure, grid = panels(2, 3, (PAGE_WIDTH, 5.6), title)
    for (top, bottom), scenario in zip(grid.T, OVERLAP_SCENARIOS, strict=True):
        part = means[means["scenario"] == scenario]
        for axes, measure in zip((top, bottom), _MEASURES, strict=True):
            _draw(axes, part, measure, _own_line("true") | _RIVAL_LINES)
        _square_root_scale(top)
        top.set_title(f"{scenario}: {SCENARIO_NAMES[scenario]}")
        bottom.set(ylim=(0, 1))
        bottom.set_xlabel(PARAMETER_LABELS[part["parameter"].iloc[0]], fontsize="small")
    _legend(figure)
    return figure


def _own_line(told: str, suffix: str = "", **changes: str) -> Lines:
    style = {"label": label(OVERLAP_TEST) + suffix, "linewidth": 1.8, "zorder": 3, **look(OVERLAP_TEST), **changes}
    return {(OVERLAP_TEST, told): style}


def _draw(axes: Axes, cells: pd.DataFrame, measure: str, lines: Lines) -> None:
    for (method, told), style in lines.items():
        line = cells[(cells["method"] == method) & (cells["correlation"] == told)].sort_values("value")
        axes.plot(line["value"], line[measure], clip_on=False, **style)
    if measure == "error_rate":
        axes.axhline(cells["alpha"].iloc[0], color=GREY, linestyle="--", linewidth=1, zorder=1, label="Nominal level")
    values = cells["value"].unique()
    axes.set_xticks(values, [f"{value:g}" for value in values], fontsize="small")
    axes.set_ylabel(_MEASURES[measure])


def _square_root_scale(axes: Axes) -> None:
    """Spread out the rates near the nominal level, and still show those near 1."""
    ticks = [0, 0.01, 0.05, 0.2, 0.5, 1]
    axes.set_yscale("function", functions=(lambda y: abs(y) ** 0.5, lambda y: y**2))
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set(ylim=(0, 1), ylabel="FDR (square-root scale)")


def _legend(figure: Figure) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    columns = len(labels) if sum(map(len, labels)) < 70 else (len(labels) + 1) // 2  # as many letters fit a line
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, columnspacing=1.4)


def _design(cells: pd.DataFrame) -> str:
    first = cells.iloc[0]
    return (
        f"Simulated: {first['n']} studies, r = {first['r']}, FDR level {first['alpha']:g}, "
        f"mean of {first['replicates']} replicates"
    )


def _share_title(share: float) -> str:
    return f"{100 * share:g}% of variants replicate" if share else "No variant has an effect"
