"""A QQ plot of each study, on an axis that stays readable beside p = 1e-500."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.figure import Figure

from gwasrep.plotting import GREY, INK, PAGE_WIDTH
from gwasrep.report.figures.points import thinned
from gwasrep.stats.types import Floats
from gwasrep.words import shortened

LINEAR_UP_TO = 10  # −log10 p; the axis is logarithmic above
_MOST_HEIGHT_ABOVE = 6  # in the units of the linear part, which so keeps over half of the axis
_RANKS = 1500  # points taken from each study, densest among its smallest p-values
_GRID = (150, 150)
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.68, 0.1, 0.55, 0.48  # margins, in inches


def qq(neglog10p: Iterable[Floats], studies: Sequence[str], lambdas: Sequence[float], *, title: str) -> Figure:
    """`neglog10p` has each study's values, with NaN for missing. The panels share their axes."""
    n = len(studies)
    rows = -(-n // (5 if n <= 25 else 7))
    columns = -(-n // rows)
    panel_height = 2.3 if n <= 3 else min(1.6, 8.4 / rows)
    width, height = min(PAGE_WIDTH, 0.8 + 2.4 * columns), _TOP + _BOTTOM + rows * panel_height - 0.25
    figure = Figure(figsize=(width, height))
    figure.suptitle(title, y=1 - 0.08 / height)
    figure.subplots_adjust(_LEFT / width, _BOTTOM / height, 1 - _RIGHT / width, 1 - _TOP / height, 0.12, 0.34)

    curves = [_quantiles(column) for column in neglog10p]
    right = 1.05 * max(expected.max(initial=1) for expected, _ in curves)
    largest = max(observed.max(initial=right) for _, observed in curves)
    ticks = _ticks(largest, spacing=1.6 if n <= 5 else 2.5)
    for i, (name, inflation, (expected, observed)) in enumerate(zip(studies, lambdas, curves, strict=True)):
        axes = figure.add_subplot(rows, columns, i + 1)
        y = axis_height(observed, largest)
        kept = thinned(expected, y, *_GRID)
        axes.plot([0, right], [0, right], color=GREY, linewidth=0.8)
        axes.plot(expected[kept], y[kept], ".", color=INK, markersize=3.5, markeredgewidth=0)
        if largest > LINEAR_UP_TO:
            axes.axhspan(LINEAR_UP_TO, 2 * LINEAR_UP_TO, color="#f3f3f3", zorder=0)
        text = "λ = NA" if np.isnan(inflation) else f"λ = {inflation:.2f}"
        axes.text(0.04, 0.97, text, transform=axes.transAxes, va="top", size=8 if columns <= 5 else 7)
        # Giving y spares matplotlib the search for a place that clears the ticks, which is slow.
        axes.set_title(shortened(name, int(12.5 * width / columns)), size=8 if columns <= 5 else 6.5, y=1, pad=3)
        axes.set_xticks(np.arange(0, right, 2 if right > 4 else 1))
        axes.set_yticks(axis_height(ticks, largest), [f"{tick:,.0f}" for tick in ticks])
        axes.set(xlim=(0, right), ylim=(0, 1.06 * axis_height(np.array(largest), largest)))
        axes.tick_params(labelsize=7.5, length=2.5, labelleft=i % columns == 0, labelbottom=i + columns >= n)
    figure.supxlabel("Expected −log₁₀ p", size=9, y=0.05 / height)
    figure.supylabel("Observed −log₁₀ p", size=9, x=0.05 / width)
    return figure


def axis_height(neglog10p: Floats, largest: float) -> Floats:
    """Where a value is drawn, on an axis that must reach `largest`."""
    if largest <= LINEAR_UP_TO:
        return neglog10p
    per_log = min(LINEAR_UP_TO, _MOST_HEIGHT_ABOVE / np.log(largest / LINEAR_UP_TO))
    return np.minimum(neglog10p, LINEAR_UP_TO) + per_log * np.log(np.maximum(neglog10p / LINEAR_UP_TO, 1))


def _quantiles(neglog10p: Floats) -> tuple[Floats, Floats]:
    """Expected and observed −log10 p, from the largest down."""
    observed = np.sort(neglog10p[~np.isnan(neglog10p)])[::-1]
    if not len(observed):
        return observed, observed
    ranks = np.unique(np.geomspace(1, len(observed), _RANKS).round().astype(int))
    return np.log10(len(observed) / (ranks - 0.5)), observed[ranks - 1]


def _ticks(largest: float, spacing: float) -> Floats:
    """Even steps on the linear part, and round numbers above it that are `spacing` apart or more."""
    if largest <= LINEAR_UP_TO:
        return np.arange(0, largest, 2 if largest > 4 else 1, dtype=float)
    round_numbers = np.outer(10.0 ** np.arange(1, np.log10(largest) + 1), [1, 2, 5]).ravel()
    ticks: list[float] = []
    free_below = np.inf
    for value in round_numbers[round_numbers <= largest][::-1]:
        if LINEAR_UP_TO + spacing <= (height := float(axis_height(value, largest))) <= free_below:
            ticks.append(value)
            free_below = height - spacing
    return np.array([0, LINEAR_UP_TO / 2, LINEAR_UP_TO, *ticks[::-1]])
