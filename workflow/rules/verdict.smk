rule verdict:
    """Gather the findings of all the jobs so far, and grade each list."""
    input:
        receipts=analysis_receipts(),
        overlap=rules.overlap.output.record,
        replicate=rules.replicate.output.record,
        calibrate=rules.calibrate.output.record,
        all_loci=rules.annotate.output.all_loci if SETTINGS.features == "variants" else [],
        trigger=rerun_trigger("verdict"),
    output:
        verdict=for_report(f"{RESULTS}/verdict.tsv", "verdict", "Replication", "Verdict"),
        findings=for_report(f"{RESULTS}/findings.tsv", "findings", "Studies", "Findings"),
        record=f"{WORK}/records/verdict.json",
        receipt=f"{WORK}/receipts/verdict.json",
    log:
        f"{LOGS}/verdict.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5),
    params:
        of_config=PLAN.findings,
        testing=TESTING,
        features=SETTINGS.features,
        simulated=SETTINGS.simulated,
    script:
        "../../scripts/verdict.py"
