# What happens before the first job and after the last.

import logging
import time

from gwasrep.pipeline import logs, outputs, stopping
from gwasrep.pipeline.earlier import move_to_earlier
from gwasrep.pipeline.rewording import Rewording

STARTED = time.time()

# These stand outside the hooks, which Snakemake does not run for a module.
if workflow.is_main_process:
    stopping.handle_signals()
    logger.addFilter(Rewording(STARTED_IN))
    logging.raiseExceptions = False  # or on a full disk each line for Snakemake's log brings a traceback


def planned_outputs():
    """The files that this run will make, or None if Snakemake does not say: it has no documented way to."""
    try:
        return {str(path) for job in workflow.dag.needrun_jobs() for path in job.output}
    except (AttributeError, TypeError):
        return None


def before_the_jobs():
    from gwasrep.sources.fetch import check_access

    stopping.handle_signals_while_jobs_run()
    shell.prefix("set -euo pipefail; trap '' INT; ")  # we end the jobs, where Ctrl-C would bring a traceback from each
    if workflow.touch:
        return
    planned = planned_outputs()
    try:
        check_access(file.source for path, file in PENDING.items() if planned is None or path in planned)
    except InputError as error:
        stop(error)
    if planned is None or any(path.startswith(f"{RESULTS}/") for path in planned):
        outputs.mark_unfinished(Path(RESULTS))
        if moved := move_to_earlier(Path(RESULTS), current_files()):
            print(f"Moved {len(moved)} files that this config does not make to {RESULTS}/earlier/.", file=sys.stderr)


def made_now(path):
    return Path(path).exists() and Path(path).stat().st_mtime >= STARTED


def after_success():
    if workflow.touch:
        print("--touch overlooks new code and dates only. The next run makes what else has changed.", file=sys.stderr)
        return
    for path in (f"{RESULTS}/summary.txt", f"{SIMULATIONS}/check.txt", f"{OVERLAP_STUDY}/check.txt"):
        if made_now(path):
            print(Path(path).read_text(encoding="utf-8"))
    after_partial_run()
    if Path(RESULTS, outputs.UNFINISHED).exists():  # or else the report's job has checked this
        try:
            receipts.require_same_inputs(filter(made_now, analysis_receipts()))
        except InputError as error:
            stop(error)


def after_failure():
    if any(map(made_now, Path(LOGS).glob("*.log"))):
        outputs.remove_temporary(Path(RESULTS))
    if stopping.stopped_by:
        return
    after_partial_run()
    if os.getenv(logs.QUIET):  # its logger has shown them
        return
    folders = [LOGS, *(f"{folder}/logs" for folder in (DOWNLOADS, SIMULATIONS, OVERLAP_STUDY))]
    for message, log in logs.errors_since(folders, STARTED).items():
        print(f"\ngwasrep stopped. {message}\nThe log is {log.absolute()}\n", file=sys.stderr)


def after_partial_run():
    """Say what the summary would have said, if this run worked on the studies and did not get as far as the report."""
    if made_now(f"{RESULTS}/summary.txt") or not any(map(made_now, Path(LOGS).glob("*.log"))):
        return
    for finding in receipts.findings_in(filter(made_now, analysis_receipts())):
        print(f"WARNING: {finding}", file=sys.stderr)
    if Path(RESULTS, "report.html").exists():
        print(
            f"WARNING: {RESULTS}/report.html and the other results that this run did not reach are from an "
            "earlier run. They are out of date until a full run has finished.",
            file=sys.stderr,
        )
