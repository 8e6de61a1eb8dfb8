"""The correlation of each pair of studies' null z-scores, as a triangle of cells."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gwasrep.plotting import PAGE_WIDTH, panels
from gwasrep.words import shortened

_MOST_WITH_NUMBERS = 14  # studies; with more, the numbers would not fit in their cells
_UNKNOWN = "#c8c8c8"


def overlap(pairs: pd.DataFrame, studies: Sequence[str], *, title: str) -> Figure:
    """`pairs` has study_a, study_b and correlation, which is NaN where it is unknown."""
    n = len(studies)
    place = {name: i for i, name in enumerate(studies)}
    a, b = (pairs[column].map(place).to_numpy(int) for column in ("study_a", "study_b"))
    rows, columns, correlation = np.maximum(a, b) - 1, np.minimum(a, b), pairs["correlation"].to_numpy(float)
    values, unknown = np.full((2, n - 1, n - 1), np.nan)
    values[rows, columns] = correlation
    unknown[rows, columns] = np.where(np.isnan(correlation), 1, np.nan)

    names = [shortened(name) for name in studies]
    font = min(9, 300 / n)
    side = min(1.3 + 0.36 * n + 0.006 * font * max(map(len, names)), PAGE_WIDTH - 0.7)
    figure, ((axes,),) = panels(1, 1, (min(max(side + 1.3, 4.6), PAGE_WIDTH), side), title)
    edges = np.arange(n) - 0.5
    cells = axes.pcolormesh(edges, edges, values, cmap="PuOr_r", vmin=-1, vmax=1, edgecolors="white", linewidth=0.4)
    axes.pcolormesh(edges, edges, unknown, cmap=mpl.colors.ListedColormap([_UNKNOWN]), vmin=0, vmax=1)
    if n <= _MOST_WITH_NUMBERS:
        for row, column, value in zip(rows, columns, correlation, strict=True):
            text = "NA" if np.isnan(value) else f"{value:z.2f}".replace("-", "−")
            colour = "white" if abs(value) > 0.65 else "black"
            axes.text(column, row, text, ha="center", va="center", color=colour, size=min(9, 100 / n), in_layout=False)
    slant = 35 if n <= _MOST_WITH_NUMBERS else 90
    axes.set_xticks(
        range(n - 1), names[:-1], rotation=slant, ha="right", va="center", rotation_mode="anchor", size=font
    )
    axes.set_yticks(range(n - 1), names[1:], size=font)
    axes.set(aspect="equal", ylim=(n - 1.5, -0.5))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, pad=5)
    key = "Correlation (grey: unknown)" if np.isnan(correlation).any() else "Correlation"
    figure.colorbar(cells, shrink=min(0.9, 2.4 / side), ticks=[-1, -0.5, 0, 0.5, 1], label=key)
    return figure
