from dataclasses import replace

if PLAN.must_choose_build:

    checkpoint choose_build:
        """Work out the run's build, on which the references and the chain depend."""
        input:
            studies=[path for files in PLAN.studies.values() for path in paths_of(files)],
            panel=paths_of(PLAN.files("panel")),
            trigger=rerun_trigger("choose_build"),
        output:
            record=f"{WORK}/records/build.json",
            receipt=f"{WORK}/receipts/choose_build.json",
        log:
            f"{LOGS}/choose_build.log",
        benchmark:
            f"{RESULTS}/benchmarks/choose_build.tsv"
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(1500),
            runtime=doubled_on_retry(15),
        params:
            settings=tuple(replace(study, inflation=None, contains=()) for study in SETTINGS.studies),
            files=[paths_of(files) for files in PLAN.studies.values()],
        script:
            "../../scripts/choose_build.py"


if SETTINGS.panel:

    rule read_panel:
        """Parse the panel once, for all the studies."""
        input:
            source=reference("panel"),
            trigger=rerun_trigger("read_panel"),
        output:
            table=f"{WORK}/panel.parquet",
            receipt=f"{WORK}/receipts/read_panel.json",
        log:
            f"{LOGS}/read_panel.log",
        benchmark:
            f"{RESULTS}/benchmarks/read_panel.tsv"
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(1500),
            runtime=doubled_on_retry(10),
        params:
            run_build=run_build,
            species=SETTINGS.species,
        script:
            "../../scripts/read_panel.py"


rule read_study:
    """Stream one study, and keep the variants on the panel."""
    input:
        sources=study_files,
        panel=rules.read_panel.output.table if SETTINGS.panel else [],
        chain=study_chain,
        trigger=rerun_trigger("read_study"),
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
        mem_mb=doubled_on_retry(1500, 5000),
        runtime=doubled_on_retry(15),
    params:
        # These two apply after reading, so that changing them reads no study again.
        study=lambda wildcards: replace(STUDIES[wildcards.study], inflation=None, contains=()),
        run_build=run_build,
        species=SETTINGS.species,
    script:
        "../../scripts/read_study.py"


rule join_studies:
    """Join the studies on aligned alleles, filter them, and account for every row."""
    input:
        tables=expand(rules.read_study.output.table, study=STUDIES),
        records=expand(rules.read_study.output.record, study=STUDIES),
        trigger=rerun_trigger("join_studies"),
    output:
        variants=f"{WORK}/variants.parquet",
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
        mem_mb=doubled_on_retry(2000, 8000),
        runtime=doubled_on_retry(10),
    params:
        fewest=SETTINGS.fewest_studies,
        filters=SETTINGS.filters,
        inflations=[study.inflation for study in SETTINGS.studies],
        run_build=run_build,
        aligned=SETTINGS.aligned,
        species=SETTINGS.species,
    script:
        "../../scripts/join_studies.py"
