"""The run in plain text, for the terminal: the answer and the verdict, the tables, the warnings."""

import html
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gwasrep.report import prose
from gwasrep.report.run import Pathways, Run
from gwasrep.stats.methods import METHODS
from gwasrep.words import counted, shortened

WIDTH = 110
LINES = 42  # the pathways give way to keep to this; the verdict and the warnings are never cut
_MOST_RS = 6
_FEWEST_PATHWAYS = 3
_PATHWAY_WIDTH = 42
# What a reader may search a log for, or copy into a config, stays on one line.
_UNBROKEN = re.compile(r"cannot be confirmed|can be trusted|`[^`]{1,60}`")
_NO_BREAK = "\N{NO-BREAK SPACE}"

Column = tuple[str, Sequence[str]]  # a heading and its cells


def brief(run: Run) -> str:
    """For a notebook, as text."""
    return "\n".join(line for text in (prose.answer(run)[0], *run.verdict) for line in _wrapped(text, "  "))


def brief_html(run: Run) -> str:
    return f"<pre>{html.escape(brief(run))}</pre>"


def render(run: Run, report: Path) -> str:
    """The last line names `report`, as it is given."""
    opening = _wrapped(" ".join(prose.answer(run))) + [line for text in run.verdict for line in _wrapped(text, "  ")]
    before = [opening, _counts(run)]
    notices = [*(f"Note: {text}" for text in run.notes), *(f"Warning: {text}" for text in run.warnings)]
    after = [_against_truth(run), [line for text in notices for line in _wrapped(text, "  ")], _closing(run, report)]
    room = LINES - sum(len(block) + 1 for block in before + after if block)
    blocks = [*before, _pathways(run, run.pathways, room) if run.pathways else [], *after]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _closing(run: Run, report: Path) -> list[str]:
    build = run.provenance["build"]
    return [*([f"Positions are on {build}."] if build else []), f"Report: {report}"]


def _counts(run: Run) -> list[str]:
    rs, counts = _shown_rs(run), run.tests.discoveries
    columns = [(METHODS[method].label, [f"{counts[method][r]:,}" for r in rs]) for method in run.methods]
    title = f"{run.titled('What replicates', paper_table=5)}: {run.unit}s found in at least r studies, at {run.level}"
    if more := len(run.settings.testing.r) - len(rs):
        title += f" ({more} more r in the report)"
    return [*_wrapped(title), *_table(("r", [str(r) for r in rs]), columns)]


def _against_truth(run: Run) -> list[str]:
    if run.versus_truth is None:
        return []
    rs, cells = _shown_rs(run), run.versus_truth.set_index(["method", "r"])["false_discoveries"].to_dict()
    columns = [(METHODS[method].label, [f"{cells[method, r]:,}" for r in rs]) for method in run.methods]
    return [run.titled("False discoveries against the planted truth"), *_table(("r", [str(r) for r in rs]), columns)]


def _pathways(run: Run, pathways: Pathways, room: int) -> list[str]:
    """As many of the pathways as fit in `room` lines."""
    total = len(pathways.ratios)
    if not total:
        return []
    for shown in range(total, min(total, _FEWEST_PATHWAYS) - 1, -1):
        if len(lines := _first_pathways(run, pathways, shown)) <= room:
            break
    return lines


def _first_pathways(run: Run, pathways: Pathways, shown: int) -> list[str]:
    baseline, *others = run.methods
    ratios = pathways.ratios.head(shown)
    adjusted = pathways.terms.set_index(["method", "pathway"])["adjusted_p"].to_dict()
    columns = [("p", [_plain(adjusted.get((run.method, name), np.nan), ".2g") for name in ratios["pathway"]])]
    for method in others:
        pairs = zip(ratios[f"odds_ratio.{method}"], ratios[f"combined_score.{method}"], strict=True)
        columns.append((METHODS[method].label, [f"{_plain(odds)} / {_plain(score)}" for odds, score in pairs]))
    title = f"{run.titled('Pathways', paper_table=6)} at r = {run.r}: adjusted p by {METHODS[run.method].label}"
    if others:
        title += f", then each method's odds ratio / combined score over those of {METHODS[baseline].label}"
    if more := len(pathways.ratios) - shown:
        title += f" ({counted(more, 'more pathway')} in the report)"
    names = [shortened(name, _PATHWAY_WIDTH) for name in ratios["pathway"]]
    return [*_wrapped(title), *_table(("Pathway", names), columns)]


def _shown_rs(run: Run) -> list[int]:
    return sorted({*run.settings.testing.r[:_MOST_RS], run.r})


def _plain(value: float | None, style: str = ".3f") -> str:
    return "NA" if value is None or np.isnan(value) else format(value, style)


def _table(labels: Column, columns: Sequence[Column]) -> list[str]:
    """Columns that would pass the width go on below, under the same row labels."""
    label_cells = [labels[0], *labels[1]]
    margin = [f"  {cell:<{max(map(len, label_cells))}}" for cell in label_cells]
    parts = [margin]
    for heading, cells in columns:
        width = 2 + max(map(len, [heading, *cells]))
        if len(parts[-1][0]) + width > WIDTH:
            parts.append(margin)
        parts[-1] = [f"{line}{cell:>{width}}" for line, cell in zip(parts[-1], [heading, *cells], strict=True)]
    return [line for part in parts for line in part]


def _wrapped(text: str, indent: str = "") -> list[str]:
    text = _UNBROKEN.sub(lambda match: match[0].replace(" ", _NO_BREAK), text)
    lines = textwrap.wrap(text, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return [line.replace(_NO_BREAK, " ") for line in lines]
