"""Figures that compare the methods: what they agree on, and how they fare in simulation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gwasrep.plotting import GREY, PAGE_WIDTH, label, look, method_legend, nominal_line, panels

_MOST_BARS = 10


def agreement(found: pd.DataFrame, methods: Sequence[str], *, error: str, unit: str, title: str) -> Figure:
    """The largest groups of discoveries that the same methods make. `found` has a method and a row for each."""
    bits = found["method"].map({name: 1 << i for i, name in enumerate(methods)}).astype(int)
    groups = bits.groupby(found["row"]).sum().value_counts().head(_MOST_BARS)
    size = (PAGE_WIDTH, 2.1 + 0.22 * len(methods))
    figure, ((bars,), (dots,)) = panels(2, 1, size, title, height_ratios=[6, len(methods)])
    bars.bar_label(bars.bar(range(len(groups)), groups, width=0.55, color=GREY), fmt="{:,.0f}")
    bars.set_ylabel(unit.capitalize())
    bars.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    bars.margins(y=0.15)
    for i, method in enumerate(methods):
        finds = (groups.index.to_numpy() >> i & 1).astype(bool)
        dots.plot(np.flatnonzero(~finds), [i] * (~finds).sum(), ".", color="#d5d5d5")
        dots.plot(np.flatnonzero(finds), [i] * finds.sum(), linestyle="", markersize=7, **look(method))
    dots.set_yticks(range(len(methods)), [label(method, error) for method in methods])
    dots.set(ylim=(len(methods) - 0.5, -0.5), xlabel="Found by exactly these methods")
    dots.spines[:].set_visible(False)
    dots.tick_params(length=0)
    for axes in (bars, dots):
        axes.set(xlim=(-0.6, max(len(groups), 4) - 0.4), xticks=[])
    return figure


def calibration(table: pd.DataFrame, methods: Sequence[str], *, error: str, alpha: float, title: str) -> Figure:
    """`table` is calibration.tsv. A measure that has a standard error gets bars of twice that."""
    measures = {
        "error_rate_no_signal": f"{error.upper()}, with nothing to find",
        "error_rate": f"{error.upper()}, with signal",
        "recall": "Recall",
    }
    if error != "pfer":  # with nothing to find, a draw either makes an error or does not, so the rate is binomial
        rate = table["error_rate_no_signal"]
        table = table.assign(error_rate_no_signal_se=np.sqrt(rate * (1 - rate) / table["replicates"]))
    figure, (row,) = panels(1, len(measures), (PAGE_WIDTH, 2.9), title)
    rs = np.sort(table["r"].unique())
    for axes, (measure, name) in zip(row, measures.items(), strict=True):
        for place, method in enumerate(methods):
            own = table[table["method"] == method]
            shift = 0.05 * (place - (len(methods) - 1) / 2)
            bars = 2 * own[f"{measure}_se"] if f"{measure}_se" in own else None
            size, bar_width = (4, 0.7) if len(rs) <= 10 else (2, 0.15)
            axes.errorbar(own["r"] + shift, own[measure], bars, elinewidth=bar_width, markersize=size, **look(method))
        axes.set_title(name, y=1)
        axes.set(xlabel="r", xlim=(rs[0] - 0.5, rs[-1] + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        if measure == "recall":
            axes.set_ylim(-0.03, 1)
        else:
            nominal_line(axes, alpha)
            top = 1.1 * max(alpha, (table[measure] + 2 * table.get(f"{measure}_se", 0)).max())
            axes.set_ylim(-0.03 * top, top)
    method_legend(figure, methods, error=error)
    return figure
