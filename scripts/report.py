"""Write the report, its figures, and the summary that the terminal shows."""

import json
from pathlib import Path

import pandas as pd

from gwasrep.config.settings import Settings
from gwasrep.pipeline.job import run
from gwasrep.records import load
from gwasrep.records.annotation import EnrichRecord
from gwasrep.records.lazy_table import LazyTable
from gwasrep.records.replication import CalibrationRecord, CfdrRecord, OverlapRecord, ReplicateRecord, VerdictRecord
from gwasrep.records.studies import JoinRecord
from gwasrep.records.variants import JoinedTable
from gwasrep.report.figures.catalog import write_figures
from gwasrep.report.page.render import render as render_page
from gwasrep.report.run import Run
from gwasrep.report.summary import render as render_summary


def main(
    *,
    settings: Settings,
    pictures: list[str],
    top_plots: list[str],
    variants: Path,
    provenance: Path,
    leave_one_out: Path,
    found: Path,
    tested: Path,
    all_loci: Path | None,
    genes: Path | None,
    versus_paper: Path | None,
    versus_truth: Path | None,
    join: Path,
    overlap: Path,
    replicate: Path,
    calibrate: Path,
    enrich: Path | None,
    cfdr: Path | None,
    verdict: Path,
    remainders: Path | None,
    pngs: list[Path],
    pdfs: list[Path],
    top_pdfs: list[Path],
    html: Path,
    summary: Path,
) -> None:
    """`pictures` names the figures of `pngs` and `pdfs`, and `top_plots` those of `top_pdfs`."""
    results = Run(
        settings=settings,
        provenance=json.loads(provenance.read_text(encoding="utf-8")),
        judged=load(VerdictRecord, verdict),
        joined=load(JoinRecord, join),
        variants=JoinedTable.of(variants, remainders),
        tested=LazyTable(tested),
        overlap=load(OverlapRecord, overlap),
        tests=load(ReplicateRecord, replicate),
        calibration=load(CalibrationRecord, calibrate),
        leave_one_out=pd.read_csv(leave_one_out, sep="\t", converters={"without": str}),
        found=pd.read_parquet(found),
        loci=pd.read_parquet(all_loci) if all_loci else None,
        genes=pd.read_parquet(genes, columns=["gene", "chrom", "start", "end", "strand", "biotype"]) if genes else None,
        enriched=load(EnrichRecord, enrich) if enrich else None,
        cfdr=load(CfdrRecord, cfdr) if cfdr else None,
        versus_paper=pd.read_csv(versus_paper, sep="\t") if versus_paper else None,
        versus_truth=pd.read_csv(versus_truth, sep="\t") if versus_truth else None,
    )
    paths = {name: [png, pdf] for name, png, pdf in zip(pictures, pngs, pdfs, strict=True)}
    paths |= {name: [pdf] for name, pdf in zip(top_plots, top_pdfs, strict=True)}
    html.write_text(render_page(results, write_figures(results, paths)), encoding="utf-8")
    summary.write_text(render_summary(results, html), encoding="utf-8")


if __name__ == "__main__":
    run(main)
