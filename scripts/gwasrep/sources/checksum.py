"""Digests of files, and the check against a config's `checksum`."""

import hashlib
from pathlib import Path

from gwasrep.errors import InputError


def digest(path: Path, algorithm: str = "sha256") -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.new(algorithm, usedforsecurity=False)).hexdigest()


def verify(path: Path, checksum: str, label: str, fix: str) -> None:
    """`checksum` is md5:… or sha256:…."""
    algorithm, _, expected = checksum.lower().partition(":")
    if (found := digest(path, algorithm)) != expected:
        raise InputError(f"{label}: the checksum is {algorithm}:{found}, but the config expects {checksum}. {fix}")
