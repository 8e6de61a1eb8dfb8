rule annotate:
    """Merge the discoveries into loci, and map them to genes."""
    input:
        found=rules.replicate.output.found,
        genes=reference("genes"),
        symbols=reference("symbols"),
    output:
        loci=per_test(f"{RESULTS}/loci/{{method}}.r{{r}}.tsv"),
        gene_lists=per_test(f"{RESULTS}/genes/{{method}}.r{{r}}.txt", "genes" in SETTINGS),
        table5_loci=shown(f"{RESULTS}/table5_loci.tsv", "table5_loci", "Replication", "Table 5 in loci"),
        all_loci=f"{WORK}/loci.parquet",
        all_genes=f"{WORK}/genes.parquet",
        notes=f"{WORK}/notes/annotate.json",
    log:
        f"{LOGS}/annotate.log",
    benchmark:
        f"{RESULTS}/benchmarks/annotate.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(1500, 2000),
        runtime=growing(10),
    params:
        distance=SETTINGS["locus_distance"],
        code=fingerprint("annotate"),
    script:
        "../../scripts/annotate.py"


if "pathways" in SETTINGS:

    rule enrich:
        """Enrich each gene list. With the live service this runs on the submit host."""
        input:
            all_genes=rules.annotate.output.all_genes,
            library=reference("pathways"),
        output:
            results=per_test(f"{RESULTS}/enrichment/{{method}}.r{{r}}.tsv"),
            table6=shown(f"{RESULTS}/table6_pathways.tsv", "table6", "Pathways", "Table 6"),
            pathway_loci=shown(f"{RESULTS}/pathway_loci.tsv", "pathway_loci", "Pathways", "Loci behind each term"),
            notes=f"{WORK}/notes/enrich.json",
        log:
            f"{LOGS}/enrich.log",
        benchmark:
            f"{RESULTS}/benchmarks/enrich.tsv"
        localrule: LIVE_ENRICHR
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=growing(1000),
            runtime=growing(10),
        params:
            table6=SETTINGS["table6"],
            methods=SETTINGS["methods"],
            live=live_enrichr(),
            code=fingerprint("enrich"),
        script:
            "../../scripts/enrich.py"
