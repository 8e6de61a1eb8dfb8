"""The run in plain text, for the terminal."""

import textwrap
from pathlib import Path

from gwasrep.report import prose
from gwasrep.report.run import Run


def render(run: Run, report: Path) -> str:
    mark = " (simulated data)" if run.config["simulated"] else ""
    parts = [
        f"Table 5{mark}: variants that replicate in at least r studies\n{run.tables['table5'].to_string(index=False)}"
    ]
    if (table6 := run.table6) is not None and len(table6) and len(run.methods) > 1:
        short = table6.rename(columns=lambda name: name.replace("odds_ratio", "OR").replace("combined_score", "score"))
        text = short.to_string(index=False, na_rep="NA", float_format="{:.3f}".format, max_colwidth=42)
        parts.append(
            f"Table 6{mark}: odds ratio and combined score over those of {run.methods[0]}, r = {run.r}\n{text}"
        )
    if (truth := run.tables.get("versus_truth")) is not None:
        text = truth.drop(columns="data").to_string(index=False, float_format="{:.3f}".format)
        parts.append(f"False discoveries against the planted truth{mark}\n{text}")
    paragraphs = [" ".join(prose.answer(run)), *(f"Warning: {warning}" for warning in run.warnings)]
    parts += [textwrap.fill(paragraph, 110, break_long_words=False, break_on_hyphens=False) for paragraph in paragraphs]
    return "\n" + "\n\n".join([*parts, f"Report: {report}"]) + "\n"
