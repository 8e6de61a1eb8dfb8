"""The terminal output of `gwasrep run`: one line for each stage, in place of Snakemake's lines for each job.

Snakemake finds this package by its name, as `--logger gwasrep`. Its own log file stays complete.
"""

import logging
import sys
from pathlib import Path

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

STAGES = {
    "Downloading": ("fetch",),
    "Simulating the demo's studies": ("demo_data",),
    "Working out the genome build": ("choose_build",),
    "Reading the inputs": ("read_panel", "read_study", "read_genes"),
    "Matching the studies": ("join_studies",),
    "Measuring their overlap": ("overlap",),
    "Testing for replication": ("replicate",),
    "Checking the methods by simulation": ("calibrate",),
    "Computing the conditional FDR": ("cfdr",),
    "Annotating the discoveries": ("annotate", "enrich"),
    "Writing the report": ("report",),
    "Running the paper's simulations": ("simulate",),
    "Writing the simulations' tables and figures": ("simulation_tables", "simulation_figures"),
    "Running the overlap study": ("simulate_overlap",),
}
_STAGE_OF = {rule: stage for stage, rules in STAGES.items() for rule in rules}


class LogHandler(LogHandlerBase):
    """Quiet only while jobs run. A dry run, `--lint` or a run with nothing to do shows what Snakemake says."""

    writes_to_stream = has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        asked = self.common_settings
        self._verbatim = asked.dryrun or asked.printshellcmds or asked.debug_dag or asked.verbose
        self.has_filter = not self._verbatim
        self._running = False
        self._shown: set[str] = set()
        self._held: list[str] = []  # Snakemake's lines, for when no message of ours takes their place
        self._explained = self._unexplained = False  # whether some job failed with a message of ours, or without

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "event", None)
        if event == LogEvent.JOB_ERROR:
            self._explain(record.__dict__["log"])
        if self._verbatim or record.levelno == logging.WARNING:
            self._show(self.format(record))
        elif event == LogEvent.RUN_INFO:
            self._running, self._held = True, []
        elif event == LogEvent.JOB_INFO and (stage := _STAGE_OF.get(record.__dict__["rule_name"])):
            self._show_once(f"{stage} …")
        elif record.levelno > logging.WARNING or not (self._running or event == LogEvent.WORKFLOW_STARTED):
            self._held.append(self.format(record))

    def close(self) -> None:
        if self._unexplained or not self._explained:
            for text in self._held:
                self._show(text)
        self._held = []
        super().close()

    def _explain(self, logs: list[str]) -> None:
        """Show a failed job's message at once: the other jobs go on, and downloads may take hours."""
        # Every Snakemake run imports this plugin. At the top, this line would load the installed gwasrep
        # before the Snakefile of a clone has put its own library first.
        from gwasrep.pipeline.logs import error_in

        log = Path(logs[0] if logs else "")
        if log.is_file() and error_in(log):
            self._explained = True
            self._show_once(f"\nERROR: {error_in(log)}\nThe log is {log.absolute()}\n")
        else:  # it failed before it had a log
            self._unexplained = True

    def _show_once(self, text: str) -> None:
        if text not in self._shown:
            self._shown.add(text)
            self._show(text)

    def _show(self, text: str) -> None:
        stream = sys.stdout if self.common_settings.stdout else sys.stderr
        if text:
            print(("\r\x1b[K" if stream.isatty() else "") + text, file=stream, flush=True)  # over a job's progress bar
