rule read_panel:
    """Parse the panel once, for all the studies."""
    input:
        source=reference("panel"),
    output:
        table=f"{WORK}/panel.parquet",
        notes=f"{WORK}/notes/panel.json",
    log:
        f"{LOGS}/read_panel.log",
    benchmark:
        f"{RESULTS}/benchmarks/read_panel.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        code=fingerprint("read"),
    script:
        "../../scripts/read_panel.py"


rule read_study:
    """Stream one study, and keep the variants on the panel."""
    input:
        source=lambda wildcards: STUDIES[wildcards.study].source.path,
        panel=rules.read_panel.output.table if "panel" in REFERENCES else [],
    output:
        table=f"{WORK}/studies/{{study}}.parquet",
        notes=f"{WORK}/studies/{{study}}.json",
    log:
        f"{LOGS}/read_study.{{study}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/read_study.{{study}}.tsv"
    wildcard_constraints:
        study="|".join(STUDIES),
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(1500, 5000),
        runtime=growing(15),
    params:
        study=lambda wildcards: STUDIES[wildcards.study].name,
        columns=lambda wildcards: STUDIES[wildcards.study].columns,
        checksum=lambda wildcards: STUDIES[wildcards.study].checksum,
        code=fingerprint("read"),
    script:
        "../../scripts/read_study.py"


rule join_studies:
    """Join the studies on aligned alleles, and account for every row."""
    input:
        tables=expand(rules.read_study.output.table, study=STUDIES),
        notes=expand(rules.read_study.output.notes, study=STUDIES),
    output:
        variants=f"{WORK}/variants.parquet",
        qc=shown(f"{RESULTS}/qc.tsv", "qc", "Studies", "Rows kept and dropped"),
        notes=f"{WORK}/notes/join.json",
    log:
        f"{LOGS}/join_studies.log",
    benchmark:
        f"{RESULTS}/benchmarks/join_studies.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(2000, 8000),
        runtime=growing(10),
    params:
        fewest=len(STUDIES) if SETTINGS["missing"] == "drop" else min(SETTINGS["r"]),
        order=list(STUDIES),
        code=fingerprint("join"),
    script:
        "../../scripts/join_studies.py"
