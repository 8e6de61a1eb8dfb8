if SETTINGS.features == "variants":

    rule annotate:
        """Merge the discoveries into loci, map them to genes, and pool each lead's effects."""
        input:
            found=rules.replicate.output.found,
            variants=rules.join_studies.output.variants,
            remainders=REMAINDERS,
            overlap=rules.overlap.output.record,
            genes=GENES,
            trigger=rerun_trigger("annotate"),
        output:
            loci=per_test(f"{RESULTS}/loci/{{method}}.r{{r}}.tsv"),
            gene_lists=per_test(f"{RESULTS}/genes/{{method}}.r{{r}}.txt", SETTINGS.genes),
            table5_loci=for_report(f"{RESULTS}/table5_loci.tsv", "table5_loci", "Replication", "Loci by method"),
            all_loci=f"{WORK}/loci.parquet",
            all_genes=f"{WORK}/gene_lists.parquet",
            receipt=f"{WORK}/receipts/annotate.json",
        log:
            f"{LOGS}/annotate.log",
        benchmark:
            f"{RESULTS}/benchmarks/annotate.tsv"
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(1500, 4000),
            runtime=doubled_on_retry(10),
        params:
            tests=TESTING.tests,
            distance=SETTINGS.locus_distance,
            inflation={study.name: study.inflation for study in SETTINGS.studies if study.inflation},
        script:
            "../../scripts/annotate.py"

elif SETTINGS.features == "genes":

    rule annotate:
        """List the symbols of the discovered genes."""
        input:
            found=rules.replicate.output.found,
            genes=GENES,
            trigger=rerun_trigger("annotate", script="list_genes"),
        output:
            gene_lists=per_test(f"{RESULTS}/genes/{{method}}.r{{r}}.txt"),
            all_genes=f"{WORK}/gene_lists.parquet",
            receipt=f"{WORK}/receipts/annotate.json",
        log:
            f"{LOGS}/annotate.log",
        benchmark:
            f"{RESULTS}/benchmarks/annotate.tsv"
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(1000),
            runtime=doubled_on_retry(10),
        params:
            tests=TESTING.tests,
        script:
            "../../scripts/list_genes.py"


if SETTINGS.pathways:

    rule enrich:
        """Test the pathways by locus, and enrich each gene list. With the live service this runs on the submit host."""
        input:
            all_genes=rules.annotate.output.all_genes,
            all_loci=rules.annotate.output.all_loci if SETTINGS.features == "variants" else [],
            variants=rules.join_studies.output.variants,
            remainders=REMAINDERS,
            genes=GENES,
            library=reference("pathways"),
            trigger=rerun_trigger("enrich"),
        output:
            results=per_test(f"{RESULTS}/enrichment/{{method}}.r{{r}}.tsv"),
            table6=for_report(f"{RESULTS}/table6_pathways.tsv", "table6", "Pathways", "Pathways by method", "Table 6"),
            pathway_loci=for_report(f"{RESULTS}/pathway_loci.tsv", "pathway_loci", "Pathways", "Loci behind each term"),
            by_locus=for_report(f"{RESULTS}/enrichment_by_locus.tsv", "by_locus", "Pathways", "Pathways by locus"),
            record=f"{WORK}/records/enrich.json",
            receipt=f"{WORK}/receipts/enrich.json",
        log:
            f"{LOGS}/enrich.log",
        benchmark:
            f"{RESULTS}/benchmarks/enrich.tsv"
        localrule: LIVE_ENRICHR
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=doubled_on_retry(1000, 1500),
            runtime=doubled_on_retry(10),
        params:
            testing=TESTING,
            settings=SETTINGS.table6,
            live=PLAN.files("pathways")[0].source if LIVE_ENRICHR else None,
        script:
            "../../scripts/enrich.py"
