"""The report as one self-contained HTML page."""

import base64
import json
import numbers
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from gwasrep.report import prose
from gwasrep.report.run import Run
from gwasrep.stats.methods import METHODS

MOST_LOCI = 1000
_HERE = Path(__file__).parent


def _number(value: Any, style: str = ",.0f") -> str:
    if not isinstance(value, numbers.Number) or pd.isna(value):
        return "NA"
    return format(value, style).replace("-", "−")


def render(run: Run, images: Mapping[str, bytes]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE), autoescape=True, undefined=jinja2.StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    environment.filters["number"] = _number
    comparison = run.tables.get("versus_paper")
    loci = run.of(run.loci).sort_values("lead_neglog10p", ascending=False)
    qc = pd.DataFrame(run.notes["join"]["qc"])
    pathways = "enrich" in run.notes
    return environment.get_template("page.html").render(
        stylesheet=(_HERE / "page.css").read_text(encoding="utf-8"),
        script=(_HERE / "page.js").read_text(encoding="utf-8"),
        run=run,
        config=run.config,
        labels={name: method.label for name, method in METHODS.items()},
        images={name: base64.b64encode(image).decode() for name, image in images.items()},
        answer=prose.answer(run),
        methods_paragraph=prose.methods_paragraph(run),
        tables={name: _records(table) for name, table in run.tables.items()},
        published={} if comparison is None else comparison.set_index(["row", "column"])["published"].to_dict(),
        table6=_records(run.table6) if pathways else [],
        flags=prose.term_flags(run) if pathways else {},
        term_loci=run.terms.set_index(["pathway", "method"])["loci"].to_dict() if pathways else {},
        calibration=_records(run.calibration),
        remaining=run.leave_one_out.set_index(["without", "method", "r"])["remaining"].to_dict(),
        loci=_records(loci.head(MOST_LOCI)),
        all_loci=len(loci),
        unplaced=_records(run.of(run.found).head(MOST_LOCI)) if loci.empty else [],
        qc=_records(qc),
        reasons=[reason for reason in qc.columns[3:] if qc[reason].any()],
        config_text=json.dumps(run.config, indent=2, ensure_ascii=False),
    )


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")
