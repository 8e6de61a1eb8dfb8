# These rules take the place of those in studies.smk when the rows are genes or other features.


rule read_study:
    """Read one table of genes or other features."""
    input:
        sources=study_files,
        trigger=rerun_trigger("read_study", script="read_features"),
    output:
        table=f"{WORK}/studies/{{study}}.parquet",
        record=f"{WORK}/records/study.{{study}}.json",
        receipt=f"{WORK}/receipts/read_study.{{study}}.json",
    log:
        f"{LOGS}/read_study.{{study}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/read_study.{{study}}.tsv"
    wildcard_constraints:
        study="|".join(STUDIES),
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1500),
        runtime=doubled_on_retry(10),
    params:
        study=lambda wildcards: STUDIES[wildcards.study],
        features=SETTINGS.features,
    script:
        "../../scripts/read_features.py"


rule join_studies:
    """Join the studies by id, account for every row, and give each gene its symbol."""
    input:
        tables=expand(rules.read_study.output.table, study=STUDIES),
        records=expand(rules.read_study.output.record, study=STUDIES),
        symbols=reference("symbols"),
        trigger=rerun_trigger("join_studies", script="join_features"),
    output:
        variants=f"{WORK}/variants.parquet",
        genes=f"{WORK}/genes.parquet" if SETTINGS.features == "genes" else [],
        qc=for_report(f"{RESULTS}/qc.tsv", "qc", "Studies", "Rows kept and dropped"),
        record=f"{WORK}/records/join.json",
        receipt=f"{WORK}/receipts/join_studies.json",
    log:
        f"{LOGS}/join_studies.log",
    benchmark:
        f"{RESULTS}/benchmarks/join_studies.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1500),
        runtime=doubled_on_retry(10),
    params:
        fewest=SETTINGS.fewest_studies,
    script:
        "../../scripts/join_features.py"
