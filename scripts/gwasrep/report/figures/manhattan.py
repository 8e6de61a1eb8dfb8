"""The Manhattan plot of replication, with its top loci named."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gwasrep.plotting import GREY, INK, PAGE_WIDTH, panels
from gwasrep.report.figures.points import thinned
from gwasrep.stats.types import Bools, Floats
from gwasrep.words import ordinal, shortened

NAMED_LOCI = 15
_LONGEST_GAP = 1_000_000  # bases; longer gaps are shortened to this, so that a few dense regions still fill the plot
_LONGEST_FLAT_NAME = 4  # characters of a chromosome's name
_GRID = (900, 350)  # about as fine as the points are wide
_TICKS = np.array([0.0, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000])
# As shares of the plot's width:
_CHROMOSOME_GAP = 0.006
_NAME_SPACING = 0.022
_DIGIT_WIDTH = 0.0115


def manhattan(
    places: pd.DataFrame,
    height: Floats,
    found: Bools,
    names: Mapping[int, str],
    *,
    colour: str,
    legend: str,
    r: int,
    title: str,
) -> Figure:
    """`places` has chrom and pos, in order of position. `names` are the labels to show, by row of `places`."""
    rows = np.flatnonzero(places["pos"].notna().to_numpy() & ~np.isnan(height))
    codes, chromosomes = pd.factorize(places["chrom"].iloc[rows])
    pos = places["pos"].iloc[rows].to_numpy(float)
    starts_chromosome = np.diff(codes, prepend=-1) != 0
    steps = np.clip(np.diff(pos, prepend=pos[0]), 0, _LONGEST_GAP if len(chromosomes) > 1 else None)
    steps[starts_chromosome] = max(steps.sum() * _CHROMOSOME_GAP, 1)
    x, y, found = steps.cumsum() / steps.sum(), _compressed(height[rows]), found[rows]
    lefts, rights = x[starts_chromosome], x[np.roll(starts_chromosome, -1)]

    figure, ((axes,),) = panels(1, 1, (PAGE_WIDTH, 3.6 if names else 3), title)
    for left, right in zip(lefts[1::2], rights[1::2], strict=True):
        axes.axvspan(left, right, color="#f3f3f3", zorder=0)
    rest, hits = (np.flatnonzero(part)[thinned(x[part], y[part], *_GRID)] for part in (~found, found))
    for parity, shade in enumerate(("#bdbdbd", GREY)):
        own = rest[codes[rest] % 2 == parity]
        axes.plot(x[own], y[own], ".", color=shade, markersize=3.5, markeredgewidth=0, rasterized=True)
    axes.plot(x[hits], y[hits], "o", color=colour, markersize=2.8, markeredgewidth=0, label=legend)
    if found.any():
        figure.legend(loc="outside lower center", markerscale=2, handletextpad=0.2)

    if len(chromosomes) > 1:
        _label_chromosomes(axes, [shortened(name, 14) for name in chromosomes], (lefts + rights) / 2)
    else:
        _label_megabases(axes, chromosomes[0], pos[-1] - steps.sum(), pos[-1])
    top = max(1.05 * y.max(), float(_compressed(np.array(2.0))))
    ticks = _TICKS if top > _compressed(np.array(5.0)) else np.arange(6.0)
    ticks = ticks[_compressed(ticks) <= top]
    axes.set_yticks(_compressed(ticks), [f"{tick:,.0f}" for tick in ticks])
    axes.set(ylabel=f"−log₁₀ of the {ordinal(r)} smallest p", xlim=(-0.005, 1.01), ylim=(0, top))
    named = np.searchsorted(rows, sorted(names))
    _name_loci(axes, x[named], y[named], [names[row] for row in sorted(names)], top)
    return figure


def _compressed(neglog10p: Floats) -> Floats:
    """Nearly linear up to 4 and logarithmic beyond, so that one huge signal does not flatten the rest."""
    return np.log1p(neglog10p / 4)


def _label_chromosomes(axes: Axes, names: list[str], middles: Floats) -> None:
    """A label that would touch the one before it is left out. Long names, as of scaffolds, stand upright."""
    shown, free_from = {}, -np.inf
    upright = max(map(len, names)) > _LONGEST_FLAT_NAME
    for name, middle in zip(names, middles, strict=True):
        half = ((1.4 if upright else len(name)) + 0.4) * _DIGIT_WIDTH / 2
        if middle - half >= free_from:
            shown[middle], free_from = name, middle + half
    axes.set_xticks(list(shown), list(shown.values()), fontsize=7.5, rotation=90 * upright)
    axes.set_xlabel("Chromosome")


def _label_megabases(axes: Axes, chromosome: str, first: float, last: float) -> None:
    """`first` and `last` are the positions, in bases, at 0 and 1 of the axis."""
    ticks = np.array(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(first, last))
    ticks = ticks[(first <= ticks) & (ticks <= last)]
    axes.set_xticks((ticks - first) / (last - first), [f"{tick / 1e6:.9g}" for tick in ticks], fontsize=7.5)
    axes.set_xlabel(f"Chromosome {shortened(chromosome, 40)} (Mb)")


def _name_loci(axes: Axes, x: Floats, y: Floats, names: list[str], top: float) -> None:
    """The names stand in a row above the plot, each joined to its peak by a line."""
    for peak_x, peak_y, name_x, name in zip(x, y, spaced_apart(x, _NAME_SPACING), names, strict=True):
        line = ([peak_x, peak_x, name_x], [peak_y, top, 1.05 * top])
        axes.plot(*line, color=GREY, linewidth=0.4, clip_on=False, scalex=False, scaley=False, zorder=1)
        axes.text(name_x, 1.06 * top, shortened(name, 14), rotation=90, ha="center", va="bottom", size=7.5, color=INK)


def spaced_apart(wanted: Floats, spacing: float) -> Floats:
    """Places between 0 and 1, in the order of the ascending `wanted` and near them, at least `spacing` apart."""
    offsets = spacing * np.arange(len(wanted))
    pushed_right = np.maximum.accumulate(wanted - offsets)
    pushed_left = np.minimum.accumulate((wanted - offsets)[::-1])[::-1]
    return np.clip((pushed_right + pushed_left) / 2, 0, 1 - offsets.max(initial=0)) + offsets
