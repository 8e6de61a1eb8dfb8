"""How strongly each method's genes are enriched in the top pathways."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gwasrep.plotting import GREY, PAGE_WIDTH, label, look, panels

_MOST_PATHWAYS = 20
_SMALLEST_P = 1e-300


def pathways(terms: pd.DataFrame, order: Sequence[str], methods: Sequence[str], *, title: str) -> Figure:
    """`terms` has pathway, method, adjusted_p, genes and one_locus. The pathways are drawn in the given order."""
    shown = [term for term in order if term in set(terms["pathway"])][:_MOST_PATHWAYS]
    terms = terms[terms["pathway"].isin(shown)]
    figure, ((axes,),) = panels(1, 1, (PAGE_WIDTH, 1.6 + 0.36 * len(shown)), title)
    most = terms["genes"].max()
    one_locus = terms["one_locus"].eq(True)
    for place, method in enumerate(methods):
        own, style = terms[terms["method"] == method], look(method)
        shift = 0.6 * (place - (len(methods) - 1) / 2) / len(methods)
        axes.scatter(
            -np.log10(own["adjusted_p"].to_numpy(float).clip(_SMALLEST_P)),
            own["pathway"].map(shown.index).to_numpy(float) + shift,
            12 + 45 * own["genes"] / most,
            marker=style["marker"],
            facecolors=np.where(one_locus[own.index], "white", style["color"]),
            edgecolors=style["color"],
        )
    axes.set_yticks(
        range(len(shown)), [textwrap.fill(term, 44, max_lines=2, placeholder="…") for term in shown], size=8
    )
    axes.hlines(np.arange(len(shown) - 1) + 0.5, 0, 1, "#e8e8e8", transform=axes.get_yaxis_transform(), linewidth=0.8)
    axes.tick_params(axis="y", length=0)
    axes.axvline(-np.log10(0.05), color=GREY, linestyle="--", linewidth=1, zorder=0)
    axes.set_xlabel(f"−log₁₀ adjusted p (dashed: 0.05; larger: more genes, up to {most})")
    axes.set(xlim=(min(axes.get_xlim()[0], 0), None), ylim=(len(shown) - 0.5, -0.5))
    key = [Line2D([], [], linestyle="", label=label(method), **look(method)) for method in methods]
    if one_locus.any():
        key.append(
            Line2D([], [], linestyle="", marker="o", color=GREY, markerfacecolor="white", label="Hollow: one locus")
        )
    figure.legend(handles=key, loc="outside lower center", ncols=min(len(key), 5), handletextpad=0, columnspacing=1)
    return figure
