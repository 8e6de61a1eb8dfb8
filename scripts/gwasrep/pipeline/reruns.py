"""Decide from a job's receipt whether it must run again, and tell Snakemake so through an input file, the trigger."""

import os
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gwasrep.pipeline.earlier import copy_to_earlier
from gwasrep.pipeline.fingerprint import fingerprint
from gwasrep.pipeline.outputs import Folder, write_text
from gwasrep.pipeline.receipts import Files, Receipt

TRIGGERS = Path(".snakemake/gwasrep/inputs-or-settings-of")
_LONG_AGO = 946_684_800  # the year 2000


@dataclass(frozen=True)
class Mode:
    """What Snakemake was asked to do. By default it only looks, as in a dry run, and no result is touched."""

    runs_jobs: bool = False
    overlooks_code: bool = False  # --rerun-triggers without `code` or `software-env`
    accepts_code: bool = False  # --touch
    in_a_job: bool = False  # a job on a cluster parses the workflow again, often at the same moment as others


@dataclass(frozen=True)
class PlannedJob:
    script: str
    params: Mapping[str, object]
    inputs: Files
    outputs: Sequence[str]  # but for the receipt
    receipt: Path

    def trigger(self, mode: Mode) -> str:
        """A file that is older than the job's outputs if they are current, and otherwise newer.

        That makes Snakemake run the job again, or list it in a dry run.
        """
        if mode.in_a_job and self._trigger_path.exists():  # the run has decided, and other jobs are reading its dates
            return str(self._trigger_path)
        folder, stored = Folder(self.receipt, self.script), self._stored()
        changed = self._changed_outputs(stored, folder) if stored else []
        current = (
            stored is not None
            and not changed
            and not (folder.is_last_job and folder.is_unfinished)
            and stored.is_for(self.params, self.inputs)
            and self._has_same_code(stored, mode)
        )
        if mode.runs_jobs and stored and current:
            self._follow_moved_inputs(stored)
        elif mode.runs_jobs:  # Snakemake deletes the outputs before the job starts, and a module has no earlier hook
            for path in changed:
                _keep(path, folder.path)
            folder.before_job()
        return self._write_trigger(current)

    def _stored(self) -> Receipt | None:
        try:
            return Receipt.load(self.receipt)
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def _changed_outputs(self, stored: Receipt, folder: Folder) -> list[Path]:
        """Those that were edited, cut short or deleted since the job made them."""
        stamps = {folder.path / name: stamp for name, stamp in stored.outputs.items()}
        return [path for path in map(Path, self.outputs) if path in stamps and not stamps[path].matches(path)]

    def _has_same_code(self, stored: Receipt, mode: Mode) -> bool:
        """What --touch accepts is noted beside the receipt, as a change to that would rerun the jobs that read it."""
        code, accepted = fingerprint(self.script), self.receipt.with_suffix(".accepted")
        if stored.code == code or mode.overlooks_code:
            return True
        change = f"{stored.code} to {code}"
        if mode.accepts_code:
            write_text(accepted, change)
        return accepted.exists() and accepted.read_text(encoding="utf-8") == change

    def _follow_moved_inputs(self, stored: Receipt) -> None:
        """Later jobs look the inputs up by the paths in the receipt."""
        inputs = {
            name: [replace(stamp, path=path) for stamp, path in zip(stamps, self.inputs[name], strict=True)]
            for name, stamps in stored.inputs.items()
        }
        if inputs != stored.inputs:
            written = self.receipt.stat().st_mtime_ns
            replace(stored, inputs=inputs).save(self.receipt)
            os.utime(self.receipt, ns=(written, written))

    @property
    def _trigger_path(self) -> Path:
        return TRIGGERS / str(self.receipt).removesuffix(".json").replace("/work/receipts", "").lstrip("/")

    def _write_trigger(self, current: bool) -> str:
        path = self._trigger_path
        path.parent.mkdir(parents=True, exist_ok=True)
        # The time is there because Snakemake overlooks a newer file whose content is the same.
        write_text(path, f"{fingerprint(self.script)} {time.time_ns()}")
        if current:
            os.utime(path, (_LONG_AGO, _LONG_AGO))
        elif self.receipt.exists() and (written := self.receipt.stat().st_mtime) >= path.stat().st_mtime:
            os.utime(path, (written + 0.01, written + 0.01))  # made on a machine whose clock is ahead
        return str(path)


def code_in(trigger: str | Path) -> str:
    """The fingerprint for a job's receipt. A job under conda has another Python, which may work out another."""
    return Path(trigger).read_text(encoding="utf-8").split()[0]


def _keep(path: Path, folder: Path) -> None:
    if path.exists() and not path.is_relative_to(folder / "work") and (kept := copy_to_earlier(folder, path)):
        print(f"{path} has changed since it was made, so it is made again. It is kept as {kept}.", file=sys.stderr)
