from gwasrep.simulate.groups import FIGURES, GROUPS

SIMULATION_FIGURES = {f"figure{n}": f"Figure {n}" for n in FIGURES} | {"scenario5_text": "Scenario 5, code and text"}


rule simulate:
    """Run one scenario's cells. One job a scenario keeps start-up small beside the work."""
    input:
        trigger=rerun_trigger("simulate"),
    output:
        table=f"{SIMULATIONS}/work/{{group}}.parquet",
        receipt=f"{SIMULATIONS}/work/receipts/simulate.{{group}}.json",
    log:
        f"{SIMULATIONS}/logs/simulate.{{group}}.log",
    benchmark:
        f"{SIMULATIONS}/benchmarks/simulate.{{group}}.tsv"
    wildcard_constraints:
        group="|".join(GROUPS),
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5 + PLAN.simulations.replicates // 50),
    params:
        study="papers",
        group=lambda wildcards: wildcards.group,
        settings=PLAN.simulations,
    script:
        "../../scripts/simulate.py"


rule simulation_tables:
    """Tables 1–4 and 7–10 beside the published values, and the extra tables."""
    input:
        results=expand(rules.simulate.output.table, group=GROUPS),
        trigger=rerun_trigger("simulation_tables"),
    output:
        cells=for_report(f"{SIMULATIONS}/cells.tsv", "simulation_table", "Simulations", "Every cell"),
        tables=for_report(f"{SIMULATIONS}/tables.tsv", "simulation_table", "Simulations", "Tables 1–4 and 7–10"),
        versus_paper=for_report(
            f"{SIMULATIONS}/versus_paper.tsv", "simulation_table", "Simulations", "Beside the paper"
        ),
        scenario5_text=for_report(
            f"{SIMULATIONS}/scenario5_text.tsv", "simulation_table", "Simulations", "Scenario 5 table, code and text"
        ),
        adafilter_table2=for_report(
            f"{SIMULATIONS}/adafilter_table2.tsv", "simulation_table", "Simulations", "AdaFilter paper, Table 2"
        ),
        figure5=for_report(f"{SIMULATIONS}/figure5.tsv", "simulation_table", "Simulations", "Values of Figure 5"),
        receipt=f"{SIMULATIONS}/work/receipts/simulation_tables.json",
    log:
        f"{SIMULATIONS}/logs/tables.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5),
    params:
        groups=GROUPS,
    script:
        "../../scripts/simulation_tables.py"


rule simulation_figures:
    """Figures 1 and 3–15."""
    input:
        cells=rules.simulation_tables.output.cells,
        figure5=rules.simulation_tables.output.figure5,
        scenario5_text=rules.simulation_tables.output.scenario5_text,
        trigger=rerun_trigger("simulation_figures"),
    output:
        png=[
            for_report(f"{SIMULATIONS}/{name}.png", "simulation_figure", "Simulations", label)
            for name, label in SIMULATION_FIGURES.items()
        ],
        pdf=[f"{SIMULATIONS}/{name}.pdf" for name in SIMULATION_FIGURES],
        receipt=f"{SIMULATIONS}/work/receipts/simulation_figures.json",
    log:
        f"{SIMULATIONS}/logs/figures.log",
    benchmark:
        f"{SIMULATIONS}/benchmarks/figures.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(1000),
        runtime=doubled_on_retry(10),
    params:
        names=list(SIMULATION_FIGURES),
        seed=PLAN.simulations.seed,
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
        trigger=rerun_trigger("check_simulations"),
    output:
        summary=f"{SIMULATIONS}/check.txt",
        receipt=f"{SIMULATIONS}/work/receipts/check_simulations.json",
    log:
        f"{SIMULATIONS}/logs/check.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=doubled_on_retry(500),
        runtime=doubled_on_retry(5),
    script:
        "../../scripts/check_simulations.py"
