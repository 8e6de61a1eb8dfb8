"""Tell whether a file's bytes have changed, without reading a large file on every run.

A modification date cannot tell: `mv`, `cp -p`, `rsync -a` and `tar x` all put old dates on new content. So, as
git does, we keep each file's sha256 beside facts that are quick to get, and hash again only when those differ.
"""

import os
import zlib
from dataclasses import dataclass
from pathlib import Path

from gwasrep.pipeline.notes import Note
from gwasrep.sources import checksum

_SAMPLE = 65_536  # bytes from each end of a file


@dataclass(frozen=True)
class Stamp:
    path: str
    outline: str
    sha256: str

    @classmethod
    def of(cls, path: str | Path, afresh: bool = False) -> "Stamp":
        """With `afresh`, the file is hashed even if an earlier job has done so."""
        outline = _outline(path)
        note = Note("sha256", path, outline)
        if afresh or not (digest := note.read()):
            digest = checksum.digest(Path(path))
            note.write(digest)
        return cls(str(path), outline, digest)

    def matches(self, path: str | Path) -> bool:
        """Whether the file at `path` has the bytes that were stamped."""
        try:
            outline = _outline(path)
            if outline == self.outline:
                return True
            same_size_and_ends = outline.split()[:2] == self.outline.split()[:2]
            return same_size_and_ends and Stamp.of(path).sha256 == self.sha256
        except OSError:
            return False


def sha256(path: str | Path) -> str:
    """Of one of a job's inputs, which the job has already hashed."""
    return Stamp.of(path).sha256


def _outline(path: str | Path) -> str:
    """Size, a checksum of both ends, dates and inode. No program can set the change time, `st_ctime`."""
    with Path(path).open("rb") as file:
        facts = os.fstat(file.fileno())
        head = file.read(_SAMPLE)
        file.seek(max(facts.st_size - _SAMPLE, 0))
        ends = zlib.crc32(head + file.read(_SAMPLE))
    return f"{facts.st_size} {ends:08x} {facts.st_mtime_ns} {facts.st_ctime_ns} {facts.st_ino}"
