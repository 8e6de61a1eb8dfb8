"""Write the report, its figures, and the summary that the terminal shows."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from gwasrep.report import page, summary
from gwasrep.report.run import Run
from gwasrep.report.run_figures import FIGURES
from gwasrep.report.style import save
from gwasrep.steps import joined
from gwasrep.steps.job import read_notes

_TABLES = ("table5", "table5_loci", "versus_paper", "versus_truth")


def report(inputs: Mapping[str, str], notes: Sequence[str], figures: Sequence[str], html: str, text: str) -> None:
    read = {path: read_notes(path) for path in notes}
    run = Run(
        provenance=read_notes(inputs["provenance"]),
        notes={Path(path).stem: content for path, content in read.items() if Path(path).parent.name == "notes"},
        warnings=list(dict.fromkeys(warning for content in read.values() for warning in content["warnings"])),
        tables={name: pd.read_csv(inputs[name], sep="\t") for name in _TABLES if name in inputs},
        leave_one_out=pd.read_csv(inputs["leave_one_out"], sep="\t", dtype={"without": str}),
        found=pd.read_parquet(inputs["found"]),
        loci=pd.read_parquet(inputs["all_loci"]),
        places=pd.read_parquet(inputs["variants"], columns=["chrom", "pos"]),
        neglog10p=joined.matrix(inputs["variants"], "neglog10p"),
    )
    images = {}
    for path in map(Path, figures):
        figure, drawn = FIGURES[path.stem](run)
        save(figure, [str(path)])
        if drawn:
            images[path.stem] = path.read_bytes()
    Path(html).write_text(page.render(run, images), encoding="utf-8")
    Path(text).write_text(summary.render(run, Path(html).resolve()), encoding="utf-8")
