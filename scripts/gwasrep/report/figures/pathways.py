"""Enrichr's results for each method's gene list, as gseapy's dot plot."""

import re
import textwrap
from collections.abc import Mapping, Sequence

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure

from gwasrep.plotting import PAGE_WIDTH, panels
from gwasrep.stats.types import SMALLEST_P

_MOST_PATHWAYS = 20


def dot_plot(
    terms: pd.DataFrame, order: Sequence[str], labels: Mapping[str, str], *, cutoff: float, title: str
) -> Figure:
    """`terms` has pathway, method, adjusted_p and Overlap, and a row within `cutoff`. `labels` are by method."""
    from gseapy import dotplot  # takes a second to import

    terms = terms[terms["adjusted_p"] <= cutoff]
    shown = [term for term in dict.fromkeys(order) if term in set(terms["pathway"])][:_MOST_PATHWAYS]
    terms = terms[terms["pathway"].isin(shown)]
    # gseapy is given keys in place of names, as it takes a name that looks like a number for one.
    rows = {term: f"row {i}" for i, term in enumerate(shown)}
    table = pd.DataFrame(
        {
            "Term": terms["pathway"].map(rows),
            "Method": terms["method"],
            "Overlap": terms["Overlap"],
            "Adjusted P-value": terms["adjusted_p"].astype(float).clip(lower=SMALLEST_P),
        }
    )
    figure, ((axes,),) = panels(1, 1, (PAGE_WIDTH, max(1.5 + 0.33 * len(shown), 3.4)), title)
    with mpl.rc_context():  # gseapy changes the settings
        dotplot(
            table, x="Method", x_order=list(labels), y_order=list(rows.values()), cutoff=cutoff, top_term=len(shown),
            size=3.5, ax=axes,
        )  # fmt: skip
    axes.set_xticks(range(len(labels)), labels.values(), rotation=35, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(shown)), [textwrap.fill(term, 48, max_lines=2, placeholder="…") for term in shown])
    axes.set(xlabel="", xlim=(-0.5, len(labels) - 0.5), ylim=(len(shown) - 0.5, -0.5))
    axes.tick_params(labelsize=8)
    axes.grid(axis="y", color="#e8e8e8")
    dots = axes.collections[0]
    dots.set_clim(-np.log10(cutoff), max(-np.log10(table["Adjusted P-value"].min()), 2))
    _redraw_keys(figure, axes, dots)
    return figure


def _redraw_keys(figure: Figure, axes: Axes, dots: Collection) -> None:
    """Those of gseapy are laid out for a poster, and one has its title in TeX, which is off here."""
    figure.axes[-1].remove()
    figure.colorbar(dots, shrink=min(0.9, 2 / figure.get_figheight()), aspect=12, label="−log₁₀ adjusted p")
    if sizes := axes.get_legend():
        texts = [re.sub(r"[^\d.]", "", text.get_text()) + "%" for text in sizes.get_texts()]
        handles = [handle for handle in sizes.legend_handles if handle]
        sizes.remove()
        title = "Share of the pathway's genes that are in the list"
        figure.legend(handles, texts, title=title, loc="outside lower center", ncols=max(len(texts), 1))
