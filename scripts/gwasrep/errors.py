"""The exceptions that users see, and help in wording them."""

import errno
import os
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

FULL_DISK = (
    "The disk is full, or your quota on it is. Free some space, or use --directory on another disk, and run again."
)
MORE_MEMORY = (
    "Run fewer jobs at once with `--cores 1`, or set a `panel` so that fewer variants are kept. "
    "On a cluster, ask for more with `--set-resources RULE:mem_mb=N`."
)
_SHORTAGES = {
    errno.ENOSPC: FULL_DISK,
    errno.EDQUOT: FULL_DISK,
    errno.EFBIG: "A file grew past the largest size allowed. Raise `ulimit -f`, or use --directory on another disk.",
    errno.ENOMEM: f"The job ran out of memory. {MORE_MEMORY}",
}


class InputError(ValueError):
    """A file, an argument or a config cannot be used. The message gives the cause and the fix."""


class DamagedFile(InputError):
    """A file is truncated or corrupt. If it is one of our downloads, the next run fetches it anew."""

    def __init__(self, message: str, path: Path | None = None) -> None:
        super().__init__(message)
        self.path = path


def suggest(word: object, choices: Iterable[str], most_named: int = 60) -> str:
    """A sentence that names the choice nearest to `word`, or else lists up to `most_named` of them."""
    known = {choice.lower(): choice for choice in choices}
    near = get_close_matches(str(word).lower(), known, n=1)
    if near:
        return f"Did you mean '{known[near[0]]}'?"
    return f"Choose from: {', '.join(list(known.values())[:most_named])}." if most_named else ""


def shortage(error: BaseException | None) -> str | None:
    """What to say if a lack of disk space or memory lies behind `error`, whatever it was raised as since."""
    while error:
        if isinstance(error, MemoryError):
            return _SHORTAGES[errno.ENOMEM]
        if isinstance(error, OSError) and error.errno in _SHORTAGES:
            return _SHORTAGES[error.errno]
        if message := shortage_in(str(error)):
            return message
        error = error.__cause__ or error.__context__
    return None


def shortage_in(text: str) -> str | None:
    """The same for an error's text, which is all that Snakemake and compiled libraries pass on."""
    return next((message for number, message in _SHORTAGES.items() if os.strerror(number) in text), None)
