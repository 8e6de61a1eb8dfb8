if PLAN.is_paper:

    rule versus_paper:
        """Set our Tables 5 and 6 beside the published ones."""
        input:
            join=rules.join_studies.output.notes,
            table5=rules.replicate.output.table5,
            table6=rules.enrich.output.table6 if comparable_table6() else [],
        output:
            table=shown(f"{RESULTS}/versus_paper.tsv", "versus_paper", "Replication", "Beside the paper"),
        log:
            f"{LOGS}/versus_paper.log",
        localrule: True
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=growing(500),
            runtime=growing(5),
        params:
            code=fingerprint("compare"),
        script:
            "../../scripts/versus_paper.py"


if PLAN.is_demo:

    rule versus_truth:
        """Count each method's false discoveries against the planted truth."""
        input:
            found=rules.replicate.output.found,
            truth=f"{DEMO}/truth.tsv",
        output:
            table=f"{RESULTS}/versus_truth.tsv",
        log:
            f"{LOGS}/versus_truth.log",
        localrule: True
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=growing(500),
            runtime=growing(5),
        params:
            methods=SETTINGS["methods"],
            r=SETTINGS["r"],
            code=fingerprint("compare"),
        script:
            "../../scripts/versus_truth.py"


rule provenance:
    """Record the inputs, the config, the versions and what was tuned."""
    input:
        references=list(REFERENCES.values()),
        studies=rules.join_studies.input.notes,
        join=rules.join_studies.output.notes,
        tests=rules.replicate.output.notes,
    output:
        record=f"{RESULTS}/provenance.json",
    log:
        f"{LOGS}/provenance.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        roles=list(REFERENCES),
        config=recorded_config(),
        code=fingerprint("provenance"),
    script:
        "../../scripts/provenance.py"


rule report:
    """Write the report, its figures, and a summary for the terminal."""
    input:
        variants=rules.join_studies.output.variants,
        provenance=rules.provenance.output.record,
        table5=rules.replicate.output.table5,
        leave_one_out=rules.replicate.output.leave_one_out,
        found=rules.replicate.output.found,
        table5_loci=rules.annotate.output.table5_loci,
        all_loci=rules.annotate.output.all_loci,
        versus_paper=rules.versus_paper.output.table if PLAN.is_paper else [],
        versus_truth=rules.versus_truth.output.table if PLAN.is_demo else [],
        notes=all_notes(),
        results=all_results(),
    output:
        html=shown(f"{RESULTS}/report.html", "page", "Replication", "Full report"),
        summary=f"{RESULTS}/summary.txt",
        figures=[shown(path, "figure", "Figures", name) for name, path in run_figures().items()],
    log:
        f"{LOGS}/report.log",
    benchmark:
        f"{RESULTS}/benchmarks/report.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(1500, 4000),
        runtime=growing(10),
    params:
        code=fingerprint("report"),
    script:
        "../../scripts/report.py"
