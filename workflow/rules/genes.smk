# GENES is the table that gives the discoveries their genes, if the run has one. For studies of genes,
# join_studies in features.smk makes it.
GENES = f"{WORK}/genes.parquet" if SETTINGS.genes or SETTINGS.features == "genes" else []

if SETTINGS.genes:

    rule read_genes:
        """Parse the gene file once, and check that it is on the build of the variants' positions."""
        input:
            source=reference("genes"),
            symbols=reference("symbols"),
            join=rules.join_studies.output.record,
            trigger=rerun_trigger("read_genes"),
        output:
            genes=GENES,
            receipt=f"{WORK}/receipts/read_genes.json",
        log:
            f"{LOGS}/read_genes.log",
        benchmark:
            f"{RESULTS}/benchmarks/read_genes.tsv"
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(1500),
            runtime=doubled_on_retry(10),
        params:
            species=SETTINGS.species,
        script:
            "../../scripts/read_genes.py"
