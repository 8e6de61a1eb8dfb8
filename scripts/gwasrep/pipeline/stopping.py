"""End a run cleanly on Ctrl-C, `kill` or a closed terminal. This runs in Snakemake's own process.

Left to itself, Snakemake dies of a hang-up with its lock in place, and on `kill` waits for its jobs however long.
"""

import atexit
import signal
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module

import psutil

_CAUSES = {signal.SIGINT: "Ctrl-C", signal.SIGTERM: "kill", signal.SIGHUP: "a closed terminal"}
_SCRIPTS = ".snakemake/scripts/"  # where Snakemake puts the script of each job

stopped_by: signal.Signals | None = None


def handle_signals() -> None:
    if threading.current_thread() is threading.main_thread():
        for number in _CAUSES:
            if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                signal.signal(number, _stop)


def handle_signals_while_jobs_run() -> None:
    """Snakemake has by now set its own handler for `kill`.

    With its first job it also imports Polars, if that is installed, and Polars puts Ctrl-C off until a job has ended.
    """
    with suppress(ImportError):
        import_module("polars")
    handle_signals()


def _stop(number: int, _frame: object) -> None:
    """On KeyboardInterrupt, Snakemake cancels its jobs on a cluster, waits for the local ones and unlocks."""
    global stopped_by
    if stopped_by:  # a closed terminal can send two signals, and the second must not cut that short
        return
    stopped_by = signal.Signals(number)
    atexit.register(_say_so, _CAUSES[stopped_by])
    threading.Thread(target=_end_local_jobs, daemon=True).start()
    raise KeyboardInterrupt


def _end_local_jobs() -> None:
    """Until the process ends, as Snakemake still starts the jobs that it had queued."""
    while True:
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                if any(_SCRIPTS in word for word in process.cmdline()):
                    process.terminate()
        time.sleep(0.05)


def _say_so(cause: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        over_the_line = "\r\x1b[K" if sys.stderr.isatty() else ""
        print(f"{over_the_line}Stopped by {cause}. Run the same command again to finish.", file=sys.stderr, flush=True)
