rule overlap:
    """Subtract contained studies, measure the overlap and the inflation, and check the tests' assumptions."""
    input:
        variants=rules.join_studies.output.variants,
        ld_scores=reference("ld_scores"),
        trigger=rerun_trigger("overlap"),
    output:
        table=for_report(f"{RESULTS}/overlap.tsv", "overlap", "Studies", "Overlap"),
        inflation=for_report(f"{RESULTS}/inflation.tsv", "inflation", "Studies", "Inflation"),
        remainders=REMAINDERS,
        record=f"{WORK}/records/overlap.json",
        receipt=f"{WORK}/receipts/overlap.json",
    log:
        f"{LOGS}/overlap.log",
    benchmark:
        f"{RESULTS}/benchmarks/overlap.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1500, 3000),
        runtime=doubled_on_retry(10),
    params:
        given=SETTINGS.overlap,
        studies=SETTINGS.studies,
        filters=SETTINGS.filters,
        species=SETTINGS.species,
        features=SETTINGS.features,
    script:
        "../../scripts/overlap.py"


rule replicate:
    """Test every r by every method, with all the studies and without each."""
    input:
        variants=rules.join_studies.output.variants,
        remainders=REMAINDERS,
        overlap=rules.overlap.output.record,
        genes=GENES,
        join=rules.join_studies.output.record,
        trigger=rerun_trigger("replicate"),
    output:
        table5=for_report(
            f"{RESULTS}/table5_replicated.tsv", "table5", "Replication", "Discoveries by method", "Table 5"
        ),
        discoveries=per_test(f"{RESULTS}/discoveries/{{method}}.r{{r}}.tsv"),
        tested=f"{RESULTS}/tested.parquet",
        largest_r=f"{RESULTS}/largest_r.tsv",
        leave_one_out=for_report(f"{RESULTS}/leave_one_out.tsv", "leave_one_out", "Replication", "Leave one study out"),
        false_discoveries=for_report(
            f"{RESULTS}/false_discoveries.tsv", "false_discoveries", "Replication", "Estimated false discoveries"
        ),
        found=f"{WORK}/found.parquet",
        record=f"{WORK}/records/replicate.json",
        receipt=f"{WORK}/receipts/replicate.json",
    log:
        f"{LOGS}/replicate.log",
    benchmark:
        f"{RESULTS}/benchmarks/replicate.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1500, 5000),
        runtime=doubled_on_retry(20),
    params:
        testing=TESTING,
        headline_r=SETTINGS.table6.r,
        distance=SETTINGS.locus_distance,
        features=SETTINGS.features,
    script:
        "../../scripts/replicate.py"


rule calibrate:
    """Simulate the chosen methods at that overlap."""
    input:
        overlap=rules.overlap.output.record,
        trigger=rerun_trigger("calibrate"),
    output:
        table=for_report(f"{RESULTS}/calibration.tsv", "calibration", "Studies", "Calibration by simulation"),
        record=f"{WORK}/records/calibrate.json",
        receipt=f"{WORK}/receipts/calibrate.json",
    log:
        f"{LOGS}/calibrate.log",
    benchmark:
        f"{RESULTS}/benchmarks/calibrate.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1000),
        runtime=doubled_on_retry(20),
    params:
        testing=TESTING,
        headline_r=SETTINGS.table6.r,
    script:
        "../../scripts/calibrate.py"


if SETTINGS.cfdr:

    rule cfdr:
        """Rank one study's variants with help from others."""
        input:
            variants=rules.join_studies.output.variants,
            remainders=REMAINDERS,
            overlap=rules.overlap.output.record,
            trigger=rerun_trigger("cfdr"),
        output:
            v_values=f"{RESULTS}/cfdr/v_values.tsv",
            discoveries=f"{RESULTS}/cfdr/discoveries.tsv",
            record=f"{WORK}/records/cfdr.json",
            receipt=f"{WORK}/receipts/cfdr.json",
        log:
            f"{LOGS}/cfdr.log",
        benchmark:
            f"{RESULTS}/benchmarks/cfdr.tsv"
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(2000, 6000),
            runtime=doubled_on_retry(10, 30),
        params:
            settings=SETTINGS.cfdr,
        script:
            "../../scripts/cfdr.py"
