rule simulate:
    """Run one scenario's cells. One job a scenario keeps start-up small beside the work."""
    output:
        cells=f"{SIMULATIONS}/work/{{group}}.parquet",
    log:
        f"{SIMULATIONS}/logs/simulate.{{group}}.log",
    benchmark:
        f"{SIMULATIONS}/benchmarks/simulate.{{group}}.tsv"
    wildcard_constraints:
        group="|".join(GROUPS),
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(500),
        runtime=growing(5 + SETTINGS["replicates"] // 50),
    params:
        replicates=SETTINGS["replicates"],
        seed=SETTINGS["seed"],
        code=fingerprint("simulate"),
    script:
        "../../scripts/simulate.py"


rule simulation_tables:
    """Tables 1–4 and 7–10 beside the published values, and the extra tables."""
    input:
        groups=expand(rules.simulate.output.cells, group=GROUPS),
    output:
        cells=shown(f"{SIMULATIONS}/cells.tsv", "simulation_table", "Simulations", "Every cell"),
        tables=shown(f"{SIMULATIONS}/tables.tsv", "simulation_table", "Simulations", "Tables 1–4 and 7–10"),
        versus_paper=shown(f"{SIMULATIONS}/versus_paper.tsv", "simulation_table", "Simulations", "Beside the paper"),
        scenario5_text=shown(
            f"{SIMULATIONS}/scenario5_text.tsv",
            "simulation_table",
            "Simulations",
            "Scenario 5 table, code and text",
        ),
        adafilter_table2=shown(
            f"{SIMULATIONS}/adafilter_table2.tsv",
            "simulation_table",
            "Simulations",
            "AdaFilter paper, Table 2",
        ),
        figure5=shown(f"{SIMULATIONS}/figure5.tsv", "simulation_table", "Simulations", "Values of Figure 5"),
    log:
        f"{SIMULATIONS}/logs/tables.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        groups=GROUPS,
        code=fingerprint("simulation_tables"),
    script:
        "../../scripts/simulation_tables.py"


rule simulation_figures:
    """Figures 1 and 3–15."""
    input:
        cells=rules.simulation_tables.output.cells,
        figure5=rules.simulation_tables.output.figure5,
        scenario5_text=rules.simulation_tables.output.scenario5_text,
    output:
        png=[shown(path, "simulation_figure", "Simulations", name) for name, path in simulation_figures("png").items()],
        pdf=list(simulation_figures("pdf").values()),
    log:
        f"{SIMULATIONS}/logs/figures.log",
    benchmark:
        f"{SIMULATIONS}/benchmarks/figures.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        seed=SETTINGS["seed"],
        code=fingerprint("simulation_figures"),
    script:
        "../../scripts/simulation_figures.py"


rule simulations:
    """The paper's simulation tables and figures. They need no network."""
    input:
        rules.simulation_tables.output,
        rules.simulation_figures.output,


rule check_simulations:
    """The same, and a failure if an entry leaves its published value."""
    input:
        everything=rules.simulations.input,
        efilter=rules.simulation_tables.output.versus_paper,
        adafilter=rules.simulation_tables.output.adafilter_table2,
    output:
        summary=f"{SIMULATIONS}/check.txt",
    log:
        f"{SIMULATIONS}/logs/check.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        code=fingerprint("simulation_tables"),
    script:
        "../../scripts/check_simulations.py"
