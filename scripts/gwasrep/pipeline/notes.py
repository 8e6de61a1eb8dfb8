"""Remember something about a file that is slow to work out. A note that is lost only costs time."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

_SNAKEMAKE = Path(".snakemake")


class Note:
    def __init__(self, topic: str, about: str | Path, state: str) -> None:
        """The note holds for as long as the file's `state` is the same."""
        self._path = _SNAKEMAKE / "gwasrep" / topic / hashlib.sha256(os.fsencode(about)).hexdigest()[:32]
        self._state = state

    def read(self) -> str | None:
        try:
            state, text, _ = self._path.read_text().split("\n")
        except (OSError, ValueError):  # absent, or half written
            return None
        return text if state == self._state else None

    def write(self, text: str) -> None:
        if _SNAKEMAKE.is_dir():  # outside a workflow's folder nothing is kept
            with suppress(OSError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
                self._path.write_text(f"{self._state}\n{text}\n")
