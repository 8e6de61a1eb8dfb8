"""Which figures a run gets, and the data of each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gwasrep import plotting
from gwasrep.records.annotation import SIGNIFICANT
from gwasrep.report import prose
from gwasrep.report.figures import locus, manhattan, methods, overlap, pathways, qq
from gwasrep.report.figures.font import light_font
from gwasrep.report.run import Run
from gwasrep.stats.normal import neglog10p_from_z
from gwasrep.stats.support import strength
from gwasrep.words import counted, shortened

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
    top = [row for row in run.top.to_dict("records") if pd.notna(row.get("lead_pos"))][: manhattan.NAMED_LOCI]
    names = {row["row"]: row["lead"] if pd.isna(row["gene"]) else row["gene"] for row in top}
    title = run.titled(f"Replication in {prose.enough_studies(run)}")
    legend = f"Replicates by {run.label(run.method)} ({counted(len(run.discoveries()), 'variant')})"
    legend += f". {prose.UNCHECKED_BUILD}" * (run.build_unchecked and bool(names))
    return manhattan.manhattan(
        run.places, height, run.replicates, names, colour=_colour(run), legend=legend, r=run.r, title=title
    )


def _agreement(run: Run) -> Figure | str:
    found = run.found[run.found["r"] == run.r]
    if found.empty or len(run.methods) < 2:
        return "No agreement plot: it takes two methods and a discovery"
    title = run.titled(f"Agreement between methods at r = {run.r}")
    return methods.agreement(found, run.methods, error=run.settings.testing.error, unit=f"{run.unit}s", title=title)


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
    terms = run.pathways.terms
    if not (terms["adjusted_p"] <= SIGNIFICANT).any():
        return f"No pathway plot: none of these pathways has an adjusted p of {SIGNIFICANT} or less by Enrichr's test"
    order, title = list(run.pathways.ratios["pathway"]), run.titled(f"Enrichr's test of the gene lists at r = {run.r}")
    labels = {method: run.label(method) for method in run.methods}
    return pathways.dot_plot(terms, order, labels, cutoff=SIGNIFICANT, title=title)


def _qq(run: Run) -> Figure:
    """A remainder's tested z is shrunk toward 0, which would hide any inflation. So this shows its plain z."""
    plain = (run.variants.values("plain_z", study) for study in run.studies)
    columns = (own if z is None else neglog10p_from_z(z) for own, z in zip(run.neglog10p.T, plain, strict=True))
    lambdas = [study.lambda_gc for study in run.overlap.inflation]
    return qq.qq(columns, run.as_tested, lambdas, title=run.titled(f"QQ plots of the tested {run.unit}s"))


def _forest(run: Run) -> Figure | str:
    if not run.top_effects:
        return "No forest plot: there is no discovery"
    title = run.titled(shortened(run.top_effects[0].title, 70))
    return locus.forest(run.top_effects[0], run.as_tested, colour=_colour(run), title=title)


def _regional(run: Run) -> Figure | str:
    for region, effects in zip(run.top_regions, run.top_effects, strict=False):
        if region:
            return locus.regional(
                region, run.as_tested, colour=_colour(run), legend=f"Replicates by {run.label(run.method)}",
                build=run.joined.build, title=run.titled(f"Around {shortened(effects.name, 60)}"),
            )  # fmt: skip
    return "No regional plot: there is no discovery with a position"


def _colour(run: Run) -> str:
    return str(plotting.look(run.method)["color"])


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
