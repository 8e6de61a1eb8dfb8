# The published ratios are to AdaFilter, at r = 2.
COMPARABLE_TABLE6 = SETTINGS.pathways and (TESTING.methods[0], SETTINGS.table6.r) == ("adafilter", 2)

if PLAN.is_paper:

    rule versus_paper:
        """Set our Tables 5 and 6 beside the published ones."""
        input:
            join=rules.join_studies.output.record,
            table5=rules.replicate.output.table5,
            table6=rules.enrich.output.table6 if COMPARABLE_TABLE6 else [],
            trigger=rerun_trigger("versus_paper"),
        output:
            table=for_report(f"{RESULTS}/versus_paper.tsv", "versus_paper", "Replication", "Beside the paper"),
            receipt=f"{WORK}/receipts/versus_paper.json",
        log:
            f"{LOGS}/versus_paper.log",
        localrule: True
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(500),
            runtime=doubled_on_retry(5),
        script:
            "../../scripts/versus_paper.py"


if PLAN.is_demo:

    rule versus_truth:
        """Count each method's false discoveries against the planted truth."""
        input:
            found=rules.replicate.output.found,
            truth=f"{DEMO}/truth.tsv",
            trigger=rerun_trigger("versus_truth"),
        output:
            table=f"{RESULTS}/versus_truth.tsv",
            receipt=f"{WORK}/receipts/versus_truth.json",
        log:
            f"{LOGS}/versus_truth.log",
        localrule: True
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(500),
            runtime=doubled_on_retry(5),
        params:
            testing=TESTING,
            distance=SETTINGS.locus_distance,
        script:
            "../../scripts/versus_truth.py"


rule provenance:
    """Record the inputs, the config, the versions and what was tuned."""
    input:
        receipts=rules.verdict.input.receipts,
        studies=rules.join_studies.input.records,
        join=rules.join_studies.output.record,
        overlap=rules.overlap.output.record,
        tests=rules.replicate.output.record,
        trigger=rerun_trigger("provenance"),
    output:
        provenance=f"{RESULTS}/provenance.json",
        receipt=f"{WORK}/receipts/provenance.json",
    log:
        f"{LOGS}/provenance.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5),
    params:
        config=PLAN.redacted,
        paths=input_paths,
        version=VERSION,
        current=lambda wildcards: current_files(),
    script:
        "../../scripts/provenance.py"
