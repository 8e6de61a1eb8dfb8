"""One look for every figure, and one colour and marker for each method throughout."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gwasrep.stats.methods import METHODS

# From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol.
_COLOURS = (
    "#0072B2", "#D55E00", "#222222", "#56B4E9", "#E69F00", "#009E73",
    "#CC79A7", "#999933", "#882255", "#44AA99", "#661100", "#332288",
)  # fmt: skip
_MARKERS = "os^Dv*PX<>ph"
GREY = "#8a8a8a"

mpl.rcParams.update(
    {
        "text.parse_math": False,  # names come from users' files, and may hold dollar signs
        "font.size": 9,
        "axes.titlesize": 9.5,
        "figure.titlesize": 10.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 4.5,
        "pdf.fonttype": 42,
        "savefig.dpi": 200,
    }
)


def look(method: str) -> dict[str, Any]:
    place = list(METHODS).index(method)
    return {"color": _COLOURS[place % len(_COLOURS)], "marker": _MARKERS[place % len(_MARKERS)]}


def label(method: str) -> str:
    return METHODS[method].label


def panels(rows: int, columns: int, size: tuple[float, float], title: str, **options: Any) -> tuple[Figure, np.ndarray]:
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def nominal_line(axes: Axes, level: float) -> None:
    axes.axhline(level, color=GREY, linestyle="--", linewidth=1, zorder=1)


def method_legend(figure: Figure, methods: Iterable[str], nominal: bool = True) -> None:
    handles = [Line2D([], [], label=label(method), **look(method)) for method in methods]
    handles += [Line2D([], [], color=GREY, linestyle="--", label="Nominal level")] * nominal
    columns = len(handles) if len(handles) <= 6 else 4
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, columnspacing=1.4)


def save(figure: Figure, paths: Sequence[str]) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script is still right in the tables
        for path in paths:
            figure.savefig(path, metadata={"CreationDate": None} if path.endswith(".pdf") else None)
            figure.set_layout_engine("none")  # laid out once for all formats
