"""Keep half-made results from passing for whole ones: a file by a temporary name, and a folder by a mark."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

UNFINISHED = "UNFINISHED.txt"
_EXPLANATION = """\
The last run in this folder has not reached its end. It is still going, it stopped, or it had a narrower target.
Files here may be missing, or come from different runs, so do not use them together.
Run the whole workflow again: it does only what is left, and then removes this file.
"""
_TEMPORARY = ".partial-"
_LAST_SCRIPTS = ("report", "simulation_figures", "overlap_study_results")  # each follows all that fill its folder


@contextmanager
def staged(paths: Iterable[Path]) -> Iterator[dict[Path, Path]]:
    """A temporary name for each path, with the same folder and suffix. They are renamed if the block succeeds."""
    own = secrets.token_hex(4)  # a job of a killed run may still be writing
    temporary = {path: path.with_name(f"{_TEMPORARY}{own}-{path.name}") for path in paths}
    try:
        yield temporary
        for path, written in temporary.items():
            written.replace(path)
    finally:
        for written in temporary.values():
            written.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with staged([path]) as temporary:
        temporary[path].write_text(text, encoding="utf-8")


def remove_temporary(folder: Path) -> None:
    """What jobs that were killed have left."""
    for path in folder.rglob(f"{_TEMPORARY}{'[0-9a-f]' * 8}-*"):
        path.unlink(missing_ok=True)


class Folder:
    """The folder that a job's outputs go to, such as `results/<name>/`."""

    def __init__(self, receipt: str | Path, script: str) -> None:
        parent = Path(receipt).parent
        is_results = parent.match("work/receipts")  # the demo's studies have a receipt too
        self.path = parent.parents[1] if is_results else parent
        self.is_last_job = script in _LAST_SCRIPTS
        self._is_marked_by_job = is_results and not script.startswith("check_")  # a check follows the last job

    @property
    def is_unfinished(self) -> bool:
        return (self.path / UNFINISHED).exists()

    def before_job(self) -> None:
        if self._is_marked_by_job:
            mark_unfinished(self.path)

    def after_job(self) -> None:
        if self.is_last_job:
            remove_temporary(self.path)
            (self.path / UNFINISHED).unlink(missing_ok=True)


def mark_unfinished(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / UNFINISHED).write_text(_EXPLANATION, encoding="utf-8")
