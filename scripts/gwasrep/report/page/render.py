"""Fill the page's templates."""

import base64
import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import jinja2
import pandas as pd
from jinja2.utils import htmlsafe_json_dumps

from gwasrep.plotting import look
from gwasrep.records.annotation import SIGNIFICANT
from gwasrep.report import prose
from gwasrep.report.figures.catalog import Picture, draw_pictures
from gwasrep.report.figures.locus import LEAD_COLOUR
from gwasrep.report.figures.manhattan import NAMED_LOCI
from gwasrep.report.figures.qq import LINEAR_UP_TO
from gwasrep.report.methods_paragraph import methods_paragraph
from gwasrep.report.page import plot_data
from gwasrep.report.run import Run
from gwasrep.report.top_hits import with_error
from gwasrep.stats.methods import LOCUS_TEST, OVERLAP_TEST
from gwasrep.words import counted, listed, number, ordinal, p_value

LARGEST = 4_500_000  # bytes; the regional plots are thinned to keep the page to this
_HERE = Path(__file__).parent
_MACROS = "macros.html"
_PAPER_SECTION = "paper.html"
_SECTIONS = (
    "top.html", "findings.html", "pathways.html", "comparison.html", "trust.html", "studies.html", "provenance.html",
)  # fmt: skip
_SCRIPTS = ("svg.js", "plots.js", "explorer.js", "tables.js")


def render(run: Run, pictures: Mapping[str, Picture] | None = None) -> str:
    """The page's HTML. Unless its `pictures` are given, they are drawn here, in memory."""
    has_files = pictures is not None  # then the page can point to the files beside it
    pictures = draw_pictures(run) if pictures is None else pictures
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE), autoescape=True, undefined=jinja2.StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    environment.filters |= {"number": number, "counted": counted, "listed": listed}
    environment.filters |= {
        "ordinal": ordinal,
        "label": run.label,
        "p_value": p_value,
        "probability": prose.probability,
        "rows": _rows,
        "cells": _cells,
    }
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.tests["known"] = pd.notna
    published = {} if run.versus_paper is None else _cells(run.versus_paper, ["row", "column"], "published")
    environment.globals |= {"run": run, "settings": run.settings, "pictures": pictures, "published": published}
    environment.globals |= {"NAMED_LOCI": NAMED_LOCI, "LINEAR_UP_TO": LINEAR_UP_TO, "OVERLAP_TEST": OVERLAP_TEST}
    environment.globals |= {
        "LOCUS_TEST": LOCUS_TEST,
        "SIGNIFICANT": SIGNIFICANT,
        "prose": prose,
        "with_error": with_error,
    }
    environment.globals["has_files"] = has_files
    environment.globals["show"] = environment.get_template(_MACROS).module
    context = {
        "qc": pd.DataFrame(run.joined.qc),
        "methods_paragraph": methods_paragraph(run),
        "config_text": json.dumps(run.provenance["config"], indent=2, ensure_ascii=False),
    }
    sections = (_PAPER_SECTION, *_SECTIONS) if run.is_paper else _SECTIONS
    page = partial(
        environment.get_template("page.html").render,
        context,
        sections=[environment.get_template(name).render(context) for name in sections],
        stylesheet=(_HERE / "page.css").read_text(encoding="utf-8"),
        scripts=[(_HERE / name).read_text(encoding="utf-8") for name in _SCRIPTS],
    )
    with_leads_only = page(plots=_plots(run, most_variants=1))
    room = LARGEST - len(with_leads_only.encode())
    regions = [region for region in run.top_regions if region]
    return page(plots=_plots(run, plot_data.variants_per_region(regions, len(run.studies), room)))


def _plots(run: Run, most_variants: int) -> str:
    """What the scripts know as RUN. The characters that could end the script element are written as escapes."""
    build = run.joined.build
    data = {
        "studies": run.as_tested,
        "method": run.label(run.method),
        "colour": look(run.method)["color"],
        "leadColour": LEAD_COLOUR,
        "mark": "Simulated data" if run.settings.simulated else "",
        "scale": f"Mb, {build}" if build else "Mb",
        "effects": [plot_data.packed_effects(effects, run.studies) for effects in run.top_effects],
        "regions": [region and plot_data.packed_region(region, most_variants) for region in run.top_regions],
    }
    return htmlsafe_json_dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def _rows(table: pd.DataFrame) -> list[dict[str, object]]:
    """With None for a missing value."""
    rows = table.astype(object).where(table.notna(), None).to_numpy()
    return [dict(zip(table.columns, row, strict=True)) for row in rows]


def _cells(table: pd.DataFrame, keys: list[str], column: str) -> dict[tuple[object, ...], object]:
    """One column's values, looked up by those of `keys`."""
    return {tuple(row[key] for key in keys): row[column] for row in _rows(table)}
