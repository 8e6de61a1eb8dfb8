"""The run in a few lines, for the terminal and for a notebook. Nothing here needs matplotlib."""

import html
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from gwasrep.findings import Finding
from gwasrep.report import prose
from gwasrep.report.plain_text import Column, table, wrapped
from gwasrep.report.run import Run
from gwasrep.report.top_hits import with_error
from gwasrep.words import counted, number, p_value, shortened

_VERDICT_LINES = 3
_NOTE_LINES = 2  # a problem, and what is unchecked, are never cut
_MOST_TOP = 5
_MOST_PATHWAYS = 3
_MOST_OTHER_RS = 3
_PATHWAY_WIDTH = 64


class Block(NamedTuple):
    text: list[str]  # paragraphs
    columns: Sequence[Column] = ()

    def lines(self) -> list[str]:
        lines = [line for text in self.text for line in wrapped(text, "  ")]
        return lines + table(self.columns) if self.columns else lines

    def html(self) -> str:
        parts = [f"<p>{html.escape(text)}</p>" for text in self.text]
        if self.columns:
            parts.append(pd.DataFrame(dict(self.columns)).to_html(index=False, border=0, escape=True))
        return "".join(parts)


def render(run: Run, report: Path) -> str:
    """For the terminal. The last line names `report`, as it is given."""
    findings = [line for finding in run.findings(of_methods=False) for line in _finding(run, finding)]
    of_methods = [line for finding in run.findings(of_methods=True) for line in _finding(run, finding)]
    paper = [_table5(run), _table6(run)] if run.is_paper else []
    first = [block.lines() for block in (_answer(run), *paper, _top(run), _misses(run), _pathways(run))]
    cut = ["findings.tsv and the report have each note in full."] * any(line.endswith(" …") for line in findings)
    return _joined([*first, findings + cut, _comparison(run).lines() + of_methods, [f"Report: {report}"]]) + "\n"


def brief(run: Run) -> str:
    """For a notebook, as text."""
    return _joined(block.lines() for block in _brief(run))


def brief_html(run: Run) -> str:
    return f"<div>{''.join(block.html() for block in _brief(run))}</div>"


def _brief(run: Run) -> list[Block]:
    grave = [finding for finding in run.findings(of_methods=False) if finding.kind.severity != "note"]
    said = [_said(run, finding) for finding in grave]
    if more := len(run.judged.findings) - len(grave):
        said.append(f"`findings` has {counted(more, 'more finding' if grave else 'finding')}.")
    return [_answer(run), _top(run), _misses(run), _pathways(run), Block(said)]


def _joined(blocks: Iterable[list[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _answer(run: Run) -> Block:
    return Block(
        [f"{'Simulated data: ' * run.settings.simulated}{prose.headline(run)}", prose.basis(run), _verdict(run)]
    )


def _verdict(run: Run) -> str:
    """As much as fits in its lines. What gives way stands with the findings."""
    verdict = run.verdict
    choices = [
        f"Verdict: {verdict.grade}, as {prose.grounds(run, most)} {verdict.sensitivity}{remedy}".strip()
        for remedy in (prose.remedy(run), "")
        for most in range(max(len(verdict.reasons), 1), 0, -1)
    ]
    return next((text for text in choices if len(wrapped(text, "  ")) <= _VERDICT_LINES), choices[-1])


def _said(run: Run, finding: Finding) -> str:
    remedy = "" if finding.remedy in _verdict(run) else f" {finding.remedy}"
    return f"{finding.kind.severity.capitalize()}: {finding.message}{remedy}"


def _finding(run: Run, finding: Finding) -> list[str]:
    return wrapped(_said(run, finding), "  ", _NOTE_LINES if finding.kind.severity == "note" else None)


def _top(run: Run) -> Block:
    top, total = run.top.head(_MOST_TOP), len(run.headline_loci) or len(run.discoveries())
    if top.empty:
        return Block([])
    of = f", {len(top)} of {total:,}" if total > len(top) else ""
    if run.headline_loci.empty:
        return Block([f"Top {run.unit}s{of}:"], _listing(run, top))
    top = top.rename(columns={"lead": "rsid", "lead_pos": "pos", "lead_neglog10p": "strength"})
    columns = [column for column in _listing(run, top) if column[0] != "Adjusted"]
    if top["directions"].str.contains(r"[+-]").any():
        columns += [("Allele", _texts(top["effect_allele"], 6)), ("Signs", _texts(top["directions"], 12))]
    if top["pooled_beta"].notna().any():
        columns.append(("Pooled beta (se)", list(map(with_error, top["pooled_beta"], top["pooled_se"]))))
    if run.verdict.sensitivity:
        columns.append(("Robust", ["yes" if robust else "no" for robust in top["robust"]]))
    build = f", on {run.joined.build}" if run.joined.build else ""
    return Block([f"Top loci{of}{build}{' (the build was not checked)' * run.build_unchecked}:"], columns)


def _misses(run: Run) -> Block:
    if run.misses.empty:
        return Block([])
    unchecked = " (the build was not checked)" * (run.build_unchecked and run.top.empty)
    return Block([f"Nearest misses, which do not replicate{unchecked}:"], _listing(run, run.misses.head(3)))


def _listing(run: Run, rows: pd.DataFrame) -> list[Column]:
    """`rows` has rsid, chrom, pos, strength and adjusted, and may have gene."""
    columns: list[Column] = [(run.unit.capitalize(), _texts(rows["rsid"], 22))]
    if "gene" in rows and rows["gene"].notna().any():
        columns.insert(0, ("Gene", _texts(rows["gene"], 14)))
    if rows["pos"].notna().any():
        places = zip(_texts(rows["chrom"], 12), rows["pos"], strict=True)
        columns.append(("Position", ["NA" if pd.isna(pos) else f"{chrom}:{int(pos):,}" for chrom, pos in places]))
    columns.append((f"P({run.r})", list(map(p_value, rows["strength"]))))
    if rows["adjusted"].notna().any():
        columns.append(("Adjusted", list(map(prose.probability, rows["adjusted"]))))
    return columns


def _pathways(run: Run) -> Block:
    if run.pathways is None or not run.verdict.count:
        return Block([])
    heads = run.pathways.heads.head(_MOST_PATHWAYS)
    columns: list[Column] = [
        ("Pathway", _texts(heads["pathway"], _PATHWAY_WIDTH)),
        ("Loci" if run.has_genome else "Genes", _numbers(heads["loci"])),
        ("Expected", _numbers(heads["expected"], ",.2f")),
        ("Adjusted p", list(map(prose.probability, heads["adjusted"]))),
    ]
    return Block([prose.on_pathways(run)], columns if len(heads) else [])


def _comparison(run: Run) -> Block:
    other_rs = [r for r in run.settings.testing.r if r != run.r]
    if len(run.methods) == 1 and not other_rs:
        return Block([])
    found = {(method, r): run.tests.discoveries[method][r] for method, r in run.settings.testing.tests}
    things, counts = ("loci", run.loci_counts) if run.has_loci else (f"{run.unit}s", found)
    by_heading = {"Loci": run.loci_counts if run.has_loci else {}, "False loci": run.truth("false_loci")}
    columns: list[Column] = [("Method", list(map(run.label, run.methods)))]
    for heading, values in (by_heading | {f"{run.unit.capitalize()}s": found}).items():
        columns += [(heading, [f"{values[method, run.r]:,}" for method in run.methods])] if values else []
    columns.append(("Grade", [run.judged.on(method, run.r).grade for method in run.methods]))
    for r in other_rs[:_MOST_OTHER_RS]:
        cells = [f"{counts[method, r]:,} {run.judged.on(method, r).grade}" for method in run.methods]
        columns.append((f"r = {r}", cells))
    title = f"For comparison, each method at r = {run.r}" + f", and its {things} at other r" * bool(other_rs)
    more = len(other_rs[_MOST_OTHER_RS:])
    return Block([f"{title}{f' ({more} more in the report)' * bool(more)}:"], columns)


def _table5(run: Run) -> Block:
    testing, counts = run.settings.testing, run.tests.discoveries
    columns: list[Column] = [(run.paper_label(m), [f"{counts[m][r]:,}" for r in testing.r]) for m in testing.methods]
    title = f"Table 5: {run.unit}s found in at least r studies, at {run.level}"
    return Block([title], [("r", [str(r) for r in testing.r]), *columns])


def _table6(run: Run) -> Block:
    baseline, *others = run.settings.testing.methods
    if run.pathways is None or run.pathways.ratios.empty or not others:
        return Block([])
    ratios = run.pathways.ratios
    columns: list[Column] = [("Pathway", _texts(ratios["pathway"], _PATHWAY_WIDTH))]
    for method in others:
        odds, scores = (_numbers(ratios[f"{measure}.{method}"], ".3f") for measure in ("odds_ratio", "combined_score"))
        columns.append((run.paper_label(method), [f"{a} / {b}" for a, b in zip(odds, scores, strict=True)]))
    title = f"Table 6: odds ratio / combined score at r = {run.r}, over those of {run.paper_label(baseline)}"
    return Block([title], columns)


def _texts(values: Iterable[Any], width: int) -> list[str]:
    return ["NA" if pd.isna(value) else shortened(value, width) for value in values]


def _numbers(values: Iterable[Any], style: str = ",.0f") -> list[str]:
    return [number(value, style) for value in values]
