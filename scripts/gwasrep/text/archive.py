"""A file's bytes, decompressed according to its content and not its name."""

import bz2
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Generator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from isal import igzip, isal_zlib

from gwasrep.errors import InputError
from gwasrep.progress import Progress

CHUNK = 4_000_000  # bytes; measured to be the quickest

_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_DAMAGE: tuple[Any, ...] = (
    EOFError, OSError, RuntimeError, UnicodeDecodeError, OverflowError, MemoryError,
    lzma.LZMAError, zipfile.BadZipFile, zlib.error, isal_zlib.error,
)  # fmt: skip
_IMPOSTORS = (
    (rb"(?is)\s*(<!--.*?-->\s*)*<(!doctype|html|head|body|title|h1|\?xml|error)", "a web page or an error page"),
    (rb'(?i)\s*\{\s*"(error|message|detail|code|status)', "an error reply from a web service"),
    (rb"version https://git-lfs", "a Git LFS pointer (run `git lfs pull`)"),
)
_FOREIGN = (
    (rb"(?s).{257}ustar", "a tar archive. Unpack it, and name the table inside"),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook. Save the sheet as CSV or tab-separated text"),
    (rb"PAR1\x15", "a Parquet file. Export it as tab-separated text"),
)


def impostor(head: bytes) -> str | None:
    """What a file that starts like this is, if it is something a server sends in place of data."""
    head = head.removeprefix(b"\xef\xbb\xbf")
    return next((what for pattern, what in _IMPOSTORS if re.match(pattern, head)), None)


def chunks(path: Path) -> Generator[bytes, None, None]:
    """The decompressed bytes. Damage anywhere in an archive raises `InputError`."""
    try:
        raw = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot open the file ({error.strerror}). Check the path.") from None
    with raw, ExitStack() as stack:
        progress = stack.enter_context(Progress(f"reading {path.name[-40:]}", path.stat().st_size))
        try:
            stream = _unwrap(raw, path, stack)
            head = stream.read(1024)
            _refuse_other_content(head, path)
            yield head
            while chunk := stream.read(CHUNK):
                yield chunk
                progress.reach(raw.tell())
        except _DAMAGE as error:
            raise _damaged(path, str(error)) from None


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path}: the archive is truncated or corrupt ({cause}). Download or copy it again.")


def _unwrap(raw: io.BufferedReader, path: Path, stack: ExitStack) -> Any:
    head = raw.peek(16)
    if head.startswith(b"\x1f\x8b\x08\x04") and head[12:14] == b"BC":
        # A bgzip file cut between two blocks is still valid gzip, so look for its closing block.
        raw.seek(max(path.stat().st_size - len(_BGZF_END), 0))
        if raw.read() != _BGZF_END:
            raise _damaged(path, "bgzip's end-of-file block is missing")
        raw.seek(0)
    stream: Any = raw
    for _ in range(3):  # a .gz inside a .zip, or one that a web server compressed again
        head = stream.peek(16)
        if head.startswith(b"\x1f\x8b"):
            stream = igzip.IGzipFile(fileobj=stream, mode="rb")
        elif re.match(rb"BZh[1-9]", head):
            stream = bz2.BZ2File(stream)
        elif head.startswith(b"\xfd7zXZ"):
            stream = lzma.LZMAFile(stream)  # noqa: SIM115 (the stack closes it, below)
        elif re.match(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", head):
            import pyarrow as pa

            stream = io.BufferedReader(pa.CompressedInputStream(stream, "zstd"))
        elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            stream = _only_member(stack.enter_context(zipfile.ZipFile(stream)), path)
        else:
            break
        stack.enter_context(stream)
    return stream


def _only_member(archive: zipfile.ZipFile, path: Path) -> Any:
    names = [name for name in archive.namelist() if not re.search(r"/$|__MACOSX|\.DS_Store", name)]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError(f"{path}: this is a spreadsheet workbook. Save the sheet as CSV or tab-separated text.")
    if len(names) != 1:
        listed = ", ".join(names[:5])
        raise InputError(f"{path}: the zip holds {len(names)} files ({listed}). Unpack it, and name one of them.")
    return archive.open(names[0])


def _refuse_other_content(head: bytes, path: Path) -> None:
    if what := impostor(head):
        raise InputError(f"{path}: this is {what}, not data. Fetch the file itself.")
    for pattern, what in _FOREIGN:
        if re.match(pattern, head):
            raise InputError(f"{path}: this is {what}.")
