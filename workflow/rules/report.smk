HAS_GENOME = SETTINGS.features == "variants"
# The label of each figure that this run makes, by its file's name. A picture is both a PNG and a PDF.
PICTURES = {
    **({"manhattan": "Manhattan plot"} if HAS_GENOME else {}),
    "agreement": "Agreement between methods",
    "overlap": "Overlap between studies",
    "calibration": "Calibration by simulation",
    "qq": "QQ plots",
    **({"pathways": "Pathways"} if SETTINGS.pathways else {}),
}
TOP_PLOTS = {
    "forest": "Forest plot of the top discovery",
    **({"regional": "Regional plot of the top locus"} if HAS_GENOME else {}),
}


rule report:
    """Write the report, its figures, and a summary for the terminal."""
    input:
        variants=rules.join_studies.output.variants,
        provenance=rules.provenance.output.provenance,
        leave_one_out=rules.replicate.output.leave_one_out,
        found=rules.replicate.output.found,
        tested=rules.replicate.output.tested,
        all_loci=rules.annotate.output.all_loci if HAS_GENOME else [],
        genes=GENES if HAS_GENOME else [],
        versus_paper=rules.versus_paper.output.table if PLAN.is_paper else [],
        versus_truth=rules.versus_truth.output.table if PLAN.is_demo else [],
        join=rules.join_studies.output.record,
        overlap=rules.overlap.output.record,
        replicate=rules.replicate.output.record,
        calibrate=rules.calibrate.output.record,
        enrich=rules.enrich.output.record if SETTINGS.pathways else [],
        cfdr=rules.cfdr.output.record if SETTINGS.cfdr else [],
        remainders=REMAINDERS,
        verdict=rules.verdict.output.record,
        receipts=analysis_receipts(),
        results=analysis_results(),
        trigger=rerun_trigger("report"),
    output:
        html=for_report(f"{RESULTS}/report.html", "page", "Replication", "Full report"),
        summary=f"{RESULTS}/summary.txt",
        pngs=[for_report(f"{RESULTS}/figures/{name}.png", "figure", "Figures", text) for name, text in PICTURES.items()],
        pdfs=[f"{RESULTS}/figures/{name}.pdf" for name in PICTURES],
        top_pdfs=[
            for_report(f"{RESULTS}/figures/{name}.pdf", name, "Figures", text) for name, text in TOP_PLOTS.items()
        ],
        receipt=f"{WORK}/receipts/report.json",
    log:
        f"{LOGS}/report.log",
    benchmark:
        f"{RESULTS}/benchmarks/report.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1500, 5000),
        runtime=doubled_on_retry(10),
    params:
        settings=SETTINGS,
        pictures=list(PICTURES),
        top_plots=list(TOP_PLOTS),
    script:
        "../../scripts/report.py"
