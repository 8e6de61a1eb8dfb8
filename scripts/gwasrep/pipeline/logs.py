"""A job's messages: all go to its log, and some to the terminal."""

import logging
import os
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from gwasrep.errors import MORE_MEMORY, shortage

FINISHED = "Finished."  # the last line of a job that succeeded
KILLED = "The job was killed, most likely for using too much memory, or on a cluster too much time. " + MORE_MEMORY
QUIET = "GWASREP_QUIET"  # set by `gwasrep run`, which shows warnings and errors itself, at the end
_WAITING = "gwasrep.sources.retry"  # its warnings say why the user is waiting, and have no bearing on the results


def start(path: str) -> None:
    """Set up this process's logging."""
    file, terminal = logging.FileHandler(path, "w", "utf-8"), logging.StreamHandler()
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s: %(message)s", "%Y-%m-%d %H:%M:%S"))
    terminal.setFormatter(logging.Formatter("%(levelname)s: %(message)s"))
    if os.getenv(QUIET):
        terminal.addFilter(lambda record: record.levelno == logging.WARNING and record.name == _WAITING)
    elif sys.stderr.isatty():  # a terminal has progress bars in place of the lines on progress
        terminal.setLevel(logging.WARNING)
    terminal.addFilter(lambda record: record.msg != FINISHED)
    logging.raiseExceptions = False  # or on a full disk each line for the log brings a traceback
    log = logging.getLogger("gwasrep")
    log.setLevel(logging.INFO)
    log.propagate = False
    log.handlers = [file, terminal]


def error_in(path: Path) -> str:
    """Why the job that wrote this log, and that has now ended, failed. Nothing if it succeeded."""
    text = path.read_text(encoding="utf-8", errors="replace").strip()
    if text.endswith(FINISHED):
        return ""
    return text.partition(" ERROR: ")[2] or lack_of_space(path.parent) or KILLED


def lack_of_space(folder: Path) -> str | None:
    """The message for a full disk, if a small file cannot be written in `folder` for that reason."""
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(os.urandom(65_536))
    except OSError as error:
        return shortage(error)
    return None


def errors_since(folders: Iterable[str], since: float) -> dict[str, Path]:
    """Each error that a job logged after `since`, with its log. On a cluster, this is how they reach the terminal."""
    logs = [path for folder in folders for path in sorted(Path(folder).glob("*.log")) if path.stat().st_mtime >= since]
    return {message: path for path in logs if (message := error_in(path))}
