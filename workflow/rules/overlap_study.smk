from gwasrep.simulate.groups import OVERLAP_FIGURES, OVERLAP_GROUPS


rule simulate_overlap:
    """Run one group of the overlap study's cells."""
    input:
        trigger=rerun_trigger("simulate_overlap"),
    output:
        table=f"{OVERLAP_STUDY}/work/{{group}}.parquet",
        receipt=f"{OVERLAP_STUDY}/work/receipts/simulate.{{group}}.json",
    log:
        f"{OVERLAP_STUDY}/logs/simulate.{{group}}.log",
    benchmark:
        f"{OVERLAP_STUDY}/benchmarks/simulate.{{group}}.tsv"
    wildcard_constraints:
        group="|".join(OVERLAP_GROUPS),
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5 + PLAN.simulations.replicates // 50),
    params:
        group=lambda wildcards: wildcards.group,
        settings=PLAN.simulations,
    script:
        "../../scripts/simulate_overlap.py"


rule overlap_study_results:
    """The overlap study's tables and figures."""
    input:
        results=expand(rules.simulate_overlap.output.table, group=OVERLAP_GROUPS),
        trigger=rerun_trigger("overlap_study_results"),
    output:
        cells=for_report(f"{OVERLAP_STUDY}/cells.tsv", "overlap_study", "Overlap study", "Every cell"),
        scenarios=for_report(
            f"{OVERLAP_STUDY}/scenarios.tsv", "overlap_study", "Overlap study", "Scenarios, as a table"
        ),
        png=[
            for_report(f"{OVERLAP_STUDY}/{name}.png", "overlap_study", "Overlap study", label)
            for name, label in OVERLAP_FIGURES.items()
        ],
        pdf=[f"{OVERLAP_STUDY}/{name}.pdf" for name in OVERLAP_FIGURES],
        receipt=f"{OVERLAP_STUDY}/work/receipts/overlap_study_results.json",
    log:
        f"{OVERLAP_STUDY}/logs/results.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1000),
        runtime=doubled_on_retry(5),
    script:
        "../../scripts/overlap_study_results.py"


rule overlap_study:
    """The simulations of adafilter_overlap. They need no network."""
    input:
        rules.overlap_study_results.output,


rule check_overlap_study:
    """The same, and a failure if adafilter_overlap exceeds its level with true or estimated correlations."""
    input:
        everything=rules.overlap_study.input,
        cells=rules.overlap_study_results.output.cells,
        trigger=rerun_trigger("check_overlap_study"),
    output:
        summary=f"{OVERLAP_STUDY}/check.txt",
        receipt=f"{OVERLAP_STUDY}/work/receipts/check_overlap_study.json",
    log:
        f"{OVERLAP_STUDY}/logs/check.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5),
    script:
        "../../scripts/check_overlap_study.py"
