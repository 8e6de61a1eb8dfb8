from gwasrep.sources.order import predecessors

WAITS_FOR = predecessors(map(paths_of, [*PLAN.studies.values(), *PLAN.references.values()]), PENDING)


rule fetch:
    """Download one source. It runs on the submit host, as compute nodes are often offline."""
    input:
        predecessor=lambda wildcards: WAITS_FOR.get(f"{DOWNLOADS}/{wildcards.file}", []),
    output:
        file=f"{DOWNLOADS}/{{file}}",
    log:
        f"{DOWNLOADS}/logs/{{file}}.log",
    wildcard_constraints:
        file=pending_files(),
    # The script does its own retrying, and knows which failures are not worth it.
    retries: 0
    localrule: True
    conda:
        "../../envs/environment.yaml"
    # A download takes no core, so one that waits for its server holds up no other job.
    threads: 0
    resources:
        mem_mb=300,
        runtime=720,
    script:
        "../../scripts/fetch.py"


rule download:
    """Only the downloads."""
    input:
        all_inputs,


rule demo_data:
    """Simulate the demo's studies, panel, genes and pathways."""
    input:
        trigger=rerun_trigger("demo_data"),
    output:
        files=[f"{DEMO}/{name}" for name in DEMO_FILES],
        receipt=f"{DEMO}/receipt.json",
    log:
        f"{LOGS}/demo_data.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1000),
        runtime=doubled_on_retry(5),
    script:
        "../../scripts/demo_data.py"
