# Run a job again whenever its receipt does not match its inputs, its params or its code.

from gwasrep.pipeline import receipts

WATCHED = []  # the names of the rules defined so far that write a receipt


def rerun_trigger(name, script=None):
    """The input `trigger` of the rule `name`, which must have an output `receipt`.

    `script` is the name of its script, where that differs from the rule's.
    """
    WATCHED.append(name)

    def trigger(wildcards):
        job = getattr(rules, name)
        params = {key: value(wildcards) if callable(value) else value for key, value in job.params.items()}
        inputs = {key: filled(files, wildcards) for key, files in job.input.items() if key != "trigger"}
        (receipt,) = filled(job.output.receipt, wildcards)
        return receipts.trigger(receipt, receipts.is_current(receipt, script or name, params, inputs))

    return trigger


def filled(files, wildcards):
    """One named input or output of a rule, as a list of paths."""
    if callable(files):
        return receipts.as_list(files(wildcards))
    return [path.format(**dict(wildcards.items())) for path in receipts.as_list(files)]


def for_each_study(patterns):
    paths = [str(pattern) for pattern in patterns]
    return list(dict.fromkeys(path.replace("{study}", slug) for path in paths for slug in STUDIES))


def analysis_rules():
    """The rules defined so far that work on the config's studies."""
    found = [getattr(rules, name) for name in WATCHED]
    return [job for job in found if job.output.receipt.startswith(f"{WORK}/")]


def analysis_receipts():
    return for_each_study(job.output.receipt for job in analysis_rules())


def analysis_results():
    """As an input, these make Snakemake notice a result that was deleted."""
    paths = for_each_study(path for job in analysis_rules() for path in job.output)
    return [path for path in paths if not path.startswith(f"{WORK}/")]


def current_files():
    """Every result, log and benchmark that this config makes."""
    logs = for_each_study(path for job in analysis_rules() for path in job.log)
    benchmarks = [f"{RESULTS}/benchmarks/{Path(path).stem}.tsv" for path in logs]
    return [*analysis_results(), *logs, *benchmarks]
