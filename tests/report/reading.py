"""The run that most tests share, and how they read its page and its summary."""

import html
import re
from dataclasses import replace
from pathlib import Path

from gwasrep.records.replication import Pair, Subtraction
from gwasrep.report import summary
from gwasrep.report.page.render import render

STUDIES = list("abcde")
TERMS = [f"A pathway with a name as long as real ones have, {i} R-HSA-1234567" for i in range(10)]
SUBTRACTION = Subtraction("e", ["a"], [Pair("a", "e", 0.6, 0.01, "ld_scores")], 0.64, 1200, 3, [], False)
REPORT = Path("results/trial/report.html")


def terminal(run):
    return " ".join(summary.render(run, REPORT).split())


def everywhere(run):
    """The text of the page, of the terminal and of a notebook."""
    return plain(render(run, {})), terminal(run), " ".join(summary.brief(run).split())


def plain(markup):
    without_code = re.sub(r"<(script|style)>.*?</\1>", "", markup, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", without_code)).split())


def table(page, name):
    body = re.search(rf'<table id="{name}">.*?<tbody>(.*?)</tbody>', page, re.DOTALL)[1]
    return [
        [plain(cell) for cell in re.findall(r"<t[dh].*?</t[dh]>", row, re.DOTALL)] for row in body.split("</tr>")[:-1]
    ]


def with_pairs(run, *first):
    return replace(run, overlap=replace(run.overlap, pairs=[*first, *run.overlap.pairs[len(first) :]]))
