from gwasrep.simulate.groups import LOCUS_GROUPS, OVERLAP_FIGURES, OVERLAP_GROUPS


rule simulate_overlap:
    """Run one group of the overlap study's cells."""
    input:
        trigger=rerun_trigger("simulate_overlap", script="simulate"),
    output:
        table=f"{OVERLAP_STUDY}/work/{{group}}.parquet",
        receipt=f"{OVERLAP_STUDY}/work/receipts/simulate.{{group}}.json",
    log:
        f"{OVERLAP_STUDY}/logs/simulate.{{group}}.log",
    benchmark:
        f"{OVERLAP_STUDY}/benchmarks/simulate.{{group}}.tsv"
    wildcard_constraints:
        group="|".join([*OVERLAP_GROUPS, *LOCUS_GROUPS]),
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5 + PLAN.simulations.replicates // 50),
    params:
        study=lambda wildcards: "loci" if wildcards.group in LOCUS_GROUPS else "overlap",
        group=lambda wildcards: wildcards.group,
        settings=PLAN.simulations,
    script:
        "../../scripts/simulate.py"


rule overlap_study_results:
    """The overlap study's tables and figures."""
    input:
        results=expand(rules.simulate_overlap.output.table, group=OVERLAP_GROUPS),
        locus_results=expand(rules.simulate_overlap.output.table, group=LOCUS_GROUPS),
        trigger=rerun_trigger("overlap_study_results"),
    output:
        cells=for_report(f"{OVERLAP_STUDY}/cells.tsv", "overlap_study", "Overlap study", "Every cell"),
        scenarios=for_report(
            f"{OVERLAP_STUDY}/scenarios.tsv", "overlap_study", "Overlap study", "Scenarios, as a table"
        ),
        loci=for_report(f"{OVERLAP_STUDY}/loci.tsv", "overlap_study", "Overlap study", "Loci, as a table"),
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
    """The simulations of adafilter_overlap and crossweight. They need no network."""
    input:
        rules.overlap_study_results.output,


rule check_overlap_study:
    """The same, and a failure if either exceeds its level."""
    input:
        everything=rules.overlap_study.input,
        cells=rules.overlap_study_results.output.cells,
        loci=rules.overlap_study_results.output.loci,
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
