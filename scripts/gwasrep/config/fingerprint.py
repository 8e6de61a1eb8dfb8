"""A hash of the library code that a rule runs, so that editing the library reruns what it affects."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from gwasrep.paths import PACKAGE, PUBLISHED

_IMPORT = re.compile(r"^\s*from gwasrep\.?([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def fingerprint(step: str) -> str:
    """Covers `steps/<step>.py`, all that it imports from the library, and the data files that those name."""
    found, waiting = set(), [PACKAGE / "steps" / f"{step}.py"]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _needs(path)
    contents = sorted(hashlib.sha256(path.read_bytes()).digest() for path in found)
    return hashlib.sha256(b"".join(contents)).hexdigest()[:12]


@cache
def _needs(path: Path) -> list[Path]:
    return list(_named_in(path)) if path.suffix == ".py" else []


def _named_in(path: Path) -> Iterator[Path]:
    text = path.read_text(encoding="utf-8")
    for module, names in _IMPORT.findall(text):
        base = PACKAGE.joinpath(*module.split("."))
        for candidate in [base.with_suffix(".py"), *(base / f"{name}.py" for name in re.findall(r"\w+", names))]:
            if candidate.is_file():
                yield candidate
    data = [*path.parent.iterdir(), *PUBLISHED.iterdir()]
    yield from (file for file in data if file.suffix not in ("", ".py", ".md") and f'"{file.name}"' in text)
