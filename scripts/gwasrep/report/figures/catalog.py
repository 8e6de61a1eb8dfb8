"""Which figures a run gets, and the data of each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gwasrep import plotting
from gwasrep.report.figures import locus, manhattan, methods, overlap, pathways, qq
from gwasrep.report.figures.font import light_font
from gwasrep.report.run import Run
from gwasrep.stats.support import strength
from gwasrep.words import shortened

_DRAWN_BY_THE_PAGE = ("forest", "regional")


@dataclass(frozen=True)
class Picture:
    png: bytes
    inches: float  # wide


def write_figures(run: Run, paths: Mapping[str, list[Path]]) -> dict[str, Picture]:
    """Write each named figure to its paths, and return the PNGs for the page.

    A figure with nothing to draw is still written, and says why it is empty.
    """
    pictures = {}
    with plotting.styled(), light_font():
        for name, own in paths.items():
            drawn = FIGURES[name](run)
            plotting.save(plotting.notice(run.titled(drawn)) if isinstance(drawn, str) else drawn, own)
            png = next((path for path in own if path.suffix == ".png"), None)
            if png and isinstance(drawn, Figure):
                pictures[name] = Picture(png.read_bytes(), drawn.get_figwidth())
    return pictures


def draw_pictures(run: Run) -> dict[str, Picture]:
    """The page's PNGs, with no file written."""
    pictures = {}
    with plotting.styled():
        for name in (name for name in FIGURES if name not in _DRAWN_BY_THE_PAGE):
            if isinstance(drawn := FIGURES[name](run), Figure):
                plotting.save(drawn, [png := BytesIO()])
                pictures[name] = Picture(png.getvalue(), drawn.get_figwidth())
    return pictures


def _manhattan(run: Run) -> Figure | str:
    height = strength(run.neglog10p, run.r)
    if not (run.places["pos"].notna() & ~np.isnan(height)).any():
        return "No Manhattan plot: the variants have no positions"
    top = run.headline_loci.head(manhattan.NAMED_LOCI).to_dict("records")
    names = {row["row"]: row["lead"] if pd.isna(row["nearest_gene"]) else row["nearest_gene"] for row in top}
    title = run.titled(f"Replication in at least {run.r} of {len(run.studies)} studies")
    return manhattan.manhattan(run.places, height, run.replicates, names, method=run.method, r=run.r, title=title)


def _agreement(run: Run) -> Figure | str:
    found = run.found[run.found["r"] == run.r]
    if found.empty or len(run.methods) < 2:
        return "No agreement plot: it takes two methods and a discovery"
    title = run.titled(f"Agreement between methods at r = {run.r}")
    return methods.agreement(found, run.methods, unit=f"{run.unit}s", title=title)


def _overlap(run: Run) -> Figure | str:
    if not any(pair.known for pair in run.overlap.pairs):
        return "No overlap matrix: no pair could be estimated"
    return overlap.overlap(
        pd.DataFrame(run.overlap.pairs), run.studies, title=run.titled("Correlation of null z-scores")
    )


def _calibration(run: Run) -> Figure:
    testing, title = run.settings.testing, "Each method on simulated studies with this overlap"
    return methods.calibration(
        pd.DataFrame(run.calibration.rows), run.methods, error=testing.error, alpha=testing.alpha, title=title
    )


def _pathways(run: Run) -> Figure | str:
    if run.pathways is None or run.pathways.terms.empty:
        return "No pathway plot: no pathway holds a gene of the discoveries"
    order, title = list(run.pathways.ratios["pathway"]), run.titled(f"Pathways at r = {run.r}")
    return pathways.pathways(run.pathways.terms, order, run.methods, title=title)


def _qq(run: Run) -> Figure:
    lambdas = [study.lambda_gc for study in run.overlap.inflation]
    return qq.qq(run.neglog10p, run.studies, lambdas, title=run.titled(f"QQ plots of the tested {run.unit}s"))


def _forest(run: Run) -> Figure | str:
    if not run.top_effects:
        return "No forest plot: there is no discovery"
    title = run.titled(shortened(run.top_effects[0].title, 70))
    return locus.forest(run.top_effects[0], run.studies, colour=plotting.look(run.method)["color"], title=title)


def _regional(run: Run) -> Figure | str:
    if not run.top_regions:
        return "No regional plot: there is no discovery with a position"
    title = run.titled(f"Around {shortened(run.top_effects[0].name, 60)}")
    return locus.regional(
        run.top_regions[0], run.studies, method=run.method, build=run.provenance["build"], title=title
    )


# Each gives its figure, or the reason that there is none.
FIGURES: dict[str, Callable[[Run], Figure | str]] = {
    "manhattan": _manhattan,
    "agreement": _agreement,
    "overlap": _overlap,
    "calibration": _calibration,
    "pathways": _pathways,
    "qq": _qq,
    "forest": _forest,
    "regional": _regional,
}
