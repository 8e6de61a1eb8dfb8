"""What every rule's script shares: the log, the notes, and a plain message for bad input."""

import gc
import json
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gwasrep.errors import InputError

Notes = dict[str, Any]
Test = tuple[str, int]  # a method and an r


class _Warnings(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def job(log_file: str, notes_file: str | None = None) -> Iterator[Notes]:
    """Warnings and errors go to the terminal as well as the log. Only a bug leaves a traceback."""
    log = logging.getLogger("gwasrep")
    log.setLevel(logging.INFO)
    log.propagate = False
    file, terminal, warnings = (logging.FileHandler(log_file, "w", "utf-8"), logging.StreamHandler(), _Warnings())
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s: %(message)s", "%Y-%m-%d %H:%M:%S"))
    terminal.setFormatter(logging.Formatter("%(levelname)s: %(message)s"))
    terminal.setLevel(logging.WARNING if sys.stderr.isatty() else logging.INFO)  # a terminal has progress bars
    log.handlers = [file, terminal, warnings]
    notes: Notes = {}
    try:
        yield notes
    except InputError as error:
        log.error("%s", error)
        sys.exit(1)
    except Exception:
        log.exception("The job failed unexpectedly.")
        sys.exit(1)
    if notes_file:
        notes["warnings"] = list(dict.fromkeys(warnings.messages))
        Path(notes_file).write_text(json.dumps(notes, indent=2, ensure_ascii=False), encoding="utf-8")
    gc.freeze()  # spare the interpreter a last collection on its way out


def read_notes(path: str) -> Notes:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def by_test(paths: Iterable[str]) -> dict[Test, str]:
    """Files named <method>.r<r>.<suffix>, by method and r."""
    parts = {path: Path(path).name.split(".") for path in paths}
    return {(method, int(r[1:])): path for path, (method, r, _) in parts.items()}


def logged_errors(folders: Iterable[str], since: float) -> list[str]:
    """The errors that jobs logged after `since`. On a cluster, this is how they reach the terminal."""
    logs = [path for folder in folders for path in sorted(Path(folder).glob("*.log")) if path.stat().st_mtime >= since]
    messages = (path.read_text(encoding="utf-8", errors="replace").partition(" ERROR: ")[2].strip() for path in logs)
    return [message for message in dict.fromkeys(messages) if message]
