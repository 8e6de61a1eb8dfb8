# Run a job again whenever its receipt does not match its inputs, its outputs, its params or its code.

from snakemake.io import AnnotatedString
from snakemake.rules import RuleProxy

from gwasrep.pipeline import receipts
from gwasrep.pipeline.reruns import Mode, PlannedJob

# The receipts go by content, so Snakemake must not go by the date of a file that no rule makes.
GIVEN = {file.source.path for file in PLAN.all_files if not file.source.is_simulated} - set(PENDING)


def ancient_if_given(path):
    if str(path) in GIVEN:
        return ancient(path)
    return AnnotatedString(path) if type(path) is str else path  # Snakemake expects a flag to return that type


inputflags:
    ancient_if_given,


def rerun_mode():
    """Snakemake has no documented way to tell a Snakefile these."""
    triggers = {trigger.name for trigger in workflow.rerun_triggers}
    executes = workflow.is_main_process and workflow.executor_plugin is not None and not workflow.dryrun
    return Mode(
        runs_jobs=executes and not workflow.touch,
        overlooks_code=not triggers & {"CODE", "SOFTWARE_ENV"},
        accepts_code=executes and workflow.touch,
        in_a_job=not workflow.is_main_process,
    )


def rerun_trigger(name, script=None):
    """The input `trigger` of the rule `name`, which must have an output `receipt`.

    `script` is the name of its script, where that differs from the rule's.
    """

    def trigger(wildcards):
        job = getattr(rules, name)
        params = {key: value(wildcards) if callable(value) else value for key, value in job.params.items()}
        inputs = {key: filled(files, wildcards) for key, files in job.input.items() if key != "trigger"}
        (receipt,) = filled(job.output.receipt, wildcards)
        outputs = [path for path in filled(job.output, wildcards) if path != receipt]
        return PlannedJob(script or name, params, inputs, outputs, Path(receipt)).trigger(rerun_mode())

    return trigger


def filled(files, wildcards):
    """One named input or output of a rule, as a list of paths."""
    if callable(files):
        return receipts.as_list(files(wildcards))
    return [path.format(**dict(wildcards.items())) for path in receipts.as_list(files)]


def analysis_paths(patterns_of):
    """Some files of each rule defined so far that works on the config's studies, for each study."""
    paths = []
    for defined in workflow.rules:
        if str(defined.output.get("receipt")).startswith(f"{WORK}/"):
            patterns = receipts.as_list(patterns_of(RuleProxy(defined)))
            paths += [pattern.replace("{study}", slug) for pattern in patterns for slug in STUDIES]
    return list(dict.fromkeys(paths))


def analysis_receipts():
    return analysis_paths(lambda job: job.output.receipt)


def analysis_results():
    """As an input, these make Snakemake notice a result that was deleted."""
    return [path for path in analysis_paths(lambda job: job.output) if not path.startswith(f"{WORK}/")]


def current_files():
    """Every result, log and benchmark that this config makes."""
    logs = analysis_paths(lambda job: job.log)
    benchmarks = [f"{RESULTS}/benchmarks/{Path(path).stem}.tsv" for path in logs]
    return [*analysis_results(), *logs, *benchmarks]
