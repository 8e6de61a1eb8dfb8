"""One look for every figure, and one colour and marker for each method throughout."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gwasrep.stats.methods import label as method_label

# Each method's colour and marker. The colours are from the colour-blind-safe palettes of Okabe and Ito and of Paul Tol.
_LOOKS = {
    "crossweight": ("#AA3377", "8"),
    "adafilter_overlap": ("#117733", "d"),
    "efilter_b": ("#0072B2", "o"),
    "adafilter": ("#D55E00", "s"),
    "bonferroni": ("#222222", "^"),
    "efilter_c": ("#56B4E9", "D"),
    "cauchy": ("#E69F00", "v"),
    "epch": ("#009E73", "*"),
    "cofilter": ("#CC79A7", "P"),
    "parfilter": ("#999933", "X"),
    "simes": ("#882255", "<"),
    "fisher": ("#44AA99", ">"),
    "adafilter_inflated": ("#661100", "p"),
    "cofilter_adaptive": ("#332288", "h"),
}
PAGE_WIDTH = 7.2  # inches: a journal's two columns, 183 mm
INK = "#222222"
GREY = "#8a8a8a"
_PRINT_DPI = 400  # of the dense clouds of points in a PDF; all else there is vector
_LEGEND_LETTERS = 62  # that fit in one row
_UNDATED = {"CreationDate": None}  # so that the same run gives the same bytes

_STYLE: dict[Any, Any] = {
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


@contextmanager
def styled() -> Iterator[None]:
    """Figures are drawn and saved inside this. It neither follows nor changes the settings of a user's notebook."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        yield


def look(method: str) -> dict[str, Any]:
    """A method with no look of its own is grey."""
    colour, marker = _LOOKS.get(method, (GREY, "."))
    return {"color": colour, "marker": marker}


def label(method: str, error: str = "") -> str:
    """Without an `error`, the name that the papers' own figures use."""
    return method_label(method, error)


def panels(rows: int, columns: int, size: tuple[float, float], title: str, **options: Any) -> tuple[Figure, np.ndarray]:
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def nominal_line(axes: Axes, level: float) -> None:
    axes.axhline(level, color=GREY, linestyle="--", linewidth=1, zorder=1)


def method_legend(figure: Figure, methods: Iterable[str], error: str = "") -> None:
    handles = [Line2D([], [], label=label(method, error), **look(method)) for method in methods]
    handles.append(Line2D([], [], color=GREY, linestyle="--", label="Nominal level"))
    columns = (
        len(handles) if len(handles) <= 6 and sum(len(str(h.get_label())) for h in handles) <= _LEGEND_LETTERS else 4
    )
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, columnspacing=1.4)


def notice(text: str) -> Figure:
    """What stands in a figure's file when there is nothing to draw."""
    figure = Figure(figsize=(PAGE_WIDTH, 1))
    figure.text(0.5, 0.5, text, ha="center", va="center")
    return figure


def save(figure: Figure, paths: Sequence[str | Path | BytesIO]) -> None:
    """Write the figure in the format of each path's suffix, or to memory as a PNG."""
    with warnings.catch_warnings():
        # The font lacks some scripts. A name in one of them is still right in the tables and in the page's own plots.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for path in paths:
            if not isinstance(path, BytesIO) and Path(path).suffix == ".pdf":
                figure.savefig(path, metadata=_UNDATED, dpi=_PRINT_DPI)
            else:
                figure.savefig(path)
            figure.set_layout_engine(None)  # laid out once for all formats
