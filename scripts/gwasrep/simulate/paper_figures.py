"""The e-Filter paper's figures, drawn from our own simulations."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gwasrep.plotting import GREY, label, look, method_legend, nominal_line, panels
from gwasrep.simulate.designs import LEVELS, SHAPES
from gwasrep.simulate.regions import Regions

SCENARIO_NAMES = {
    "1": "equally correlated studies", "2": "common subjects", "3": "negative dependence",
    "4": "common controls", "5": "unequal variances",
}  # fmt: skip
PARAMETER_LABELS = {
    "rho": "Correlation ρ",
    "q": "Subjects shared by studies 2 and 5, q",
    "pi00": "Global-null share π₀₀",
}


def _curves(axes: Axes, cells: pd.DataFrame, measure: str, bars: bool = True) -> None:
    """A line for each method. Error bars are one standard deviation, and are set side by side to stay readable."""
    values = np.sort(cells["value"].unique())
    methods = cells["method"].unique()
    for place, method in enumerate(methods):
        own = cells[cells["method"] == method].sort_values("value")
        shift = (place - (len(methods) - 1) / 2) * 0.055 * (values[1] - values[0]) * bars
        spread = own[f"{measure}_sd"] if bars else None
        axes.errorbar(own["value"] + shift, own[measure], spread, elinewidth=0.7, markersize=3.8, **look(method))
    axes.set_xticks(values, [f"{value:g}".replace("-", "−") for value in values])
    if measure.startswith("error_rate"):
        nominal_line(axes, LEVELS[cells["error"].iloc[0]])
    top = axes.get_ylim()[1]
    axes.set_ylim(bottom=max(axes.get_ylim()[0], -0.03 * top))


def _title(cells: pd.DataFrame) -> str:
    first = cells.iloc[0]
    return (
        f"Scenario {first['scenario']}: {SCENARIO_NAMES[first['scenario']]}\n"
        f"Simulated; mean ± 1 SD of {first['replicates']} replicates"
    )


def toy_study(cells: pd.DataFrame) -> Figure:
    """Figure 1."""
    title = f"Five correlated studies, r = 2\nSimulated; mean of {cells['replicates'].iloc[0]} replicates"
    figure, ((left, right),) = panels(1, 2, (7.2, 3.6), title)
    baseline = cells["value"].map(cells[cells["method"] == "bonferroni"].set_index("value")["recall"])
    _curves(left, cells, "error_rate", bars=False)
    _curves(right, cells.assign(gain=100 * (cells["recall"] / baseline - 1)), "gain", bars=False)
    right.autoscale(axis="y")
    left.set(xlabel=PARAMETER_LABELS["rho"], ylabel="FDR")
    right.set(xlabel=PARAMETER_LABELS["rho"], ylabel="Gain in recall over Bonferroni (%)")
    method_legend(figure, cells["method"].unique())
    return figure


def common_subjects(cells: pd.DataFrame) -> Figure:
    """Figures 6 and 7."""
    figure, (row,) = panels(1, 2, (7.2, 3.8), _title(cells))
    for axes, measure, name in zip(
        row, ("error_rate", "recall"), (cells["error"].iloc[0].upper(), "Recall"), strict=True
    ):
        _curves(axes, cells, measure)
        axes.set(xlabel=PARAMETER_LABELS["q"], ylabel=name)
    method_legend(figure, cells["method"].unique())
    return figure


def by_shape(cells: pd.DataFrame) -> Figure:
    """Figures 8 to 15: the error rate in the upper two rows and recall in the lower two, for each (n, r)."""
    figure, grid = panels(4, 3, (7.2, 8.6), _title(cells), sharex=True)
    for half, measure, name in zip(
        (grid[:2], grid[2:]), ("error_rate", "recall"), (cells["error"].iloc[0].upper(), "Recall"), strict=True
    ):
        for axes, (n, r) in zip(half.flat, SHAPES, strict=True):
            _curves(axes, cells[(cells["n"] == n) & (cells["r"] == r)], measure)
            axes.set_title(f"n = {n}, r = {r}")
        for axes in half[:, 0]:
            axes.set_ylabel(name)
    for axes in grid[-1]:
        axes.set_xlabel(PARAMETER_LABELS[cells["parameter"].iloc[0]])
    method_legend(figure, cells["method"].unique())
    return figure


def scenario5_versions(table: pd.DataFrame) -> Figure:
    title = "Scenario 5 by the authors' code and by the paper's text\nSimulated; mean over the six (n, r)"
    figure, grid = panels(2, 2, (7.2, 5.6), title, sharex=True)
    for row, error in zip(grid, LEVELS, strict=True):
        for axes, version in zip(row, ("code", "text"), strict=True):
            _curves(axes, table[table["error"] == error], f"error_rate.{version}", bars=False)
            axes.set_title("Code: variances by study" if version == "code" else "Text: a mixture in every study")
        row[0].set_ylabel(error.upper())
    for axes in grid[0]:
        axes.set_ylim(-0.03, 1)
    for axes in grid[-1]:
        axes.set_xlabel(PARAMETER_LABELS["rho"])
    method_legend(figure, table["method"].unique())
    return figure


def kappa_star(curves: pd.DataFrame) -> Figure:
    """Figure 5."""
    title = "The least κ for which e-Filter's guarantee holds, n = r = 4\nExact values, by quadrature"
    figure, grid = panels(2, 2, (7.2, 5.2), title, sharex=True, sharey=True)
    for axes, (means, curve) in zip(grid.flat, curves.groupby("mu", sort=False), strict=True):
        axes.plot(curve["rho"], curve["kappa_star"], markersize=3, **look("efilter_b"))
        axes.set(
            title=f"μ = ({str(means).replace(',', ', ')})", xlabel=PARAMETER_LABELS["rho"], ylabel="κ*", ylim=(-0.04, 1)
        )
        axes.label_outer()
    return figure


def false_discoveries(draws: Sequence[Regions]) -> Figure:
    """Figure 3."""
    title = "False discoveries among the variants that do not replicate\nSimulated; one draw, n = r = 2, PFER 1"
    return _regions(draws, title, replicating=False, other="adafilter")


def true_discoveries(draws: Sequence[Regions]) -> Figure:
    """Figure 4."""
    title = "Discoveries among the variants that replicate\nSimulated; one draw, n = r = 2, PFER 1"
    return _regions(draws, title, replicating=True, other="bonferroni")


def _regions(draws: Sequence[Regions], title: str, replicating: bool, other: str) -> Figure:
    """Points are coloured by the stricter method if it rejects them, else by the looser."""
    figure, (row,) = panels(1, len(draws), (7.2, 5.0), title)
    strict, loose = (other, "efilter_b") if replicating else ("efilter_b", other)
    for axes, draw in zip(row, draws, strict=True):
        shown = draw.replicates == replicating
        x, y = -np.log10(draw.p.T)
        top = 1.04 * max(x[shown].max(), y[shown].max())
        both, only = shown & draw.rejected[strict], shown & draw.rejected[loose] & ~draw.rejected[strict]
        rest = shown & ~both & ~only
        axes.scatter(x[rest], y[rest], s=7, color=GREY, linewidths=0, rasterized=True, label="Not rejected")
        axes.scatter(x[both], y[both], s=14, label=f"Rejected by both ({both.sum()})", **look(strict))
        axes.scatter(x[only], y[only], s=14, label=f"By {label(loose)} only ({only.sum()})", **look(loose))
        for method, line in ((other, "-"), ("efilter_b", ":")):
            edge = -np.log10(draw.threshold[method])
            colour = look(method)["color"]
            axes.plot([edge, edge, top], [top, edge, edge], line, color=colour, label=f"{label(method)}'s region")
        axes.set(title=f"ρ = {draw.rho}", xlabel="−log₁₀ p, study 1", ylabel="−log₁₀ p, study 2")
        axes.set(xlim=(0, top), ylim=(0, top))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), labelspacing=0.3)
    return figure
