# Small helpers for writing rules.

# What is left of each study with `contains`. The rules after `overlap` read it beside the joined table.
REMAINDERS = [f"{WORK}/remainders.parquet"] if any(study.contains for study in SETTINGS.studies) else []


def per_test(pattern, wanted=True):
    """One file for each method and r, in the order of `TESTING.tests`."""
    return [pattern.format(method=method, r=r) for method, r in TESTING.tests] if wanted else []


def doubled_on_retry(with_panel, without_panel=None):
    """A resource that doubles on each retry. Without a panel, tables of variants are some ten times as long."""
    small = SETTINGS.panel or SETTINGS.features != "variants" or without_panel is None
    return lambda wildcards, attempt: (with_panel if small else without_panel) * 2 ** (attempt - 1)


def for_report(path, caption, category, name, paper=None):
    """Mark an output for `snakemake --report`. `paper` is its name in the paper, used for the paper's config."""
    label = f"{paper}: {name}" if paper and PLAN.is_paper else name
    if SETTINGS.simulated or not path.startswith(f"{RESULTS}/"):
        label += " (simulated data)"
    return report(path, caption=f"../report/{caption}.rst", category=category, labels={"result": label})
