"""The tables inside a file, as streams of bytes. What kind of file it is shows in its content, not in its name."""

import bz2
import io
import logging
import lzma
import re
import tarfile
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, NamedTuple, Self, cast

from isal import igzip, isal_zlib

from gwasrep.errors import DamagedFile, InputError
from gwasrep.progress import Progress

log = logging.getLogger(__name__)

CHUNK = 4_000_000  # bytes; measured to be the quickest
_HEAD = 1024  # bytes that show what kind of file it is
_DEEPEST = 5  # layers of packing, such as a .gz in a .tar in a .gz
_TAR_BUFFER = 2**18

_BGZF_START = rb"(?s)\x1f\x8b\x08\x04.{8}BC"
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_DAMAGE: tuple[type[Exception], ...] = (
    EOFError, OSError, RuntimeError, UnicodeDecodeError, OverflowError, MemoryError,
    lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, zlib.error, cast(type[Exception], isal_zlib.error),
)  # fmt: skip
_IMPOSTORS = (
    (rb"(?is)\s*(<!--.*?-->\s*)*<(!doctype|html|head|body|title|h1|\?xml|error)", "a web page or an error page"),
    (rb'(?i)\s*\{\s*"(error|message|detail|code|status)', "an error reply from a web service"),
    (rb"version https://git-lfs", "a Git LFS pointer (run `git lfs pull`)"),
)
_WORKBOOK = "this is a spreadsheet workbook. Save the sheet as CSV or tab-separated text."
# What providers and operating systems pack beside the tables: documents, checksums, indexes and hidden files.
_NOT_A_TABLE = re.compile(
    r"""(^|/)(__MACOSX/|\.[^./][^/]*$|_SUCCESS$|Thumbs\.db$)
    | (^|[^a-z])(read_?me|licen[cs]e|copying|citation|changelog|manifest|(md5|sha\d*|check)sums?)(?![a-z])[^/]*$
    | \.(md|rst|pdf|docx?|rtf|html?|png|jpe?g|svg|log|ya?ml|json|md5|sha\d+|tbi|csi|index|ids|sh|r|py)$""",
    re.IGNORECASE | re.VERBOSE,
)


class Member(NamedTuple):
    """One table's bytes. They must be read before the next member of the same file is asked for."""

    name: Path  # for messages: the file, followed by the member's path inside it if it is an archive
    file: Path
    chunks: Generator[bytes, None, None]
    starts_with_header: bool = False  # and has tabs, as text that we made from typed columns does


def impostor(head: bytes) -> str | None:
    """What a file that starts like this is, if it is something a server sends in place of data."""
    head = head.removeprefix(b"\xef\xbb\xbf")
    return next((what for pattern, what in _IMPOSTORS if re.match(pattern, head)), None)


def members(path: Path) -> Generator[Member, None, None]:
    """The file itself, or each table in a tar or zip. Nothing is unpacked to disk.

    Parquet comes as tab-separated text. Damage anywhere raises `DamagedFile`.
    """
    try:
        raw = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot open the file ({error.strerror}). Check the path.") from None
    with raw, Progress(f"reading {path.name[-40:]}", path.stat().st_size) as progress, _damage_in(path, path):
        found = False
        with closing(_Unpacker(path, raw, progress).unpack(raw, path, 0)) as inside:
            for member in inside:
                found = True
                yield member
        if not found:
            raise InputError(f"{path}: the archive holds no table, only documents or nothing. Check its contents.")


def chunks(path: Path) -> Generator[bytes, None, None]:
    """The decompressed bytes of a file that holds one table."""
    with closing(members(path)) as inside:
        first = next(inside)
        yield from first.chunks
        if second := next(inside, None):
            raise InputError(
                f"{path}: the archive holds several tables ({first.name.name}, {second.name.name}), "
                "and one is needed here. Unpack it, and name one of them."
            )


def verify(path: Path) -> None:
    """Read every table in the file to its end, so that damage raises `DamagedFile`."""
    for member in members(path):
        deque(member.chunks, maxlen=0)


@contextmanager
def _damage_in(name: Path, file: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        message = f"{name}: the archive is truncated or corrupt ({error}). Download or copy it again."
        raise DamagedFile(message, file) from None


class _Rejoined(io.RawIOBase):
    """A stream with its head put back in front, for streams that cannot seek."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head, self._rest = head, rest
        self._tail = b"" if re.match(_BGZF_START, head) else None  # of a bgzip stream: the last bytes read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "bytearray | memoryview") -> int:  # type: ignore[override]
        if self._head:
            size = min(len(buffer), len(self._head))
            buffer[:size], self._head = self._head[:size], self._head[size:]
        else:
            size = cast(io.BufferedReader, self._rest).readinto(buffer)
        if self._tail is not None:
            self._tail = (self._tail + bytes(buffer[max(size - len(_BGZF_END), 0) : size]))[-len(_BGZF_END) :]
            if len(buffer) and not size:
                _require_bgzf_end(self._tail)
        return size


def _require_bgzf_end(tail: bytes) -> None:
    """A bgzip file cut between two blocks is still valid gzip, so only its closing block shows that it is whole."""
    if tail != _BGZF_END:
        raise EOFError("bgzip's end-of-file block is missing")


class _WholeTarHeader(tarfile.TarInfo):
    """tarfile takes a cut or garbled header for the end of the archive, which would lose the later parts."""

    @classmethod
    def fromtarfile(cls, tar: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(tar)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":  # the block of zeros that properly ends a tar
                raise
            raise tarfile.ReadError(f"tar: {error}") from None


def _zstd(stream: IO[bytes]) -> object:
    import pyarrow as pa  # not at the top: the Snakefile imports this module, and must stay quick

    return io.BufferedReader(pa.CompressedInputStream(stream, "zstd"))


_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], object]] = {
    rb"\x1f\x8b": lambda stream: igzip.IGzipFile(fileobj=stream, mode="rb"),
    rb"BZh[1-9]": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": _zstd,
}


class _Unpacker(NamedTuple):
    """Takes the layers off one file on disk."""

    file: Path
    raw: IO[bytes]
    progress: Progress

    def unpack(self, stream: IO[bytes], name: Path, depth: int) -> Generator[Member, None, None]:
        if depth > _DEEPEST:
            raise InputError(f"{name}: this is packed more than {_DEEPEST} layers deep. Unpack the outer ones.")
        with _damage_in(name, self.file):
            head = stream.read(_HEAD)
            decompress = next((how for mark, how in _DECOMPRESSORS.items() if re.match(mark, head)), None)
            if decompress:
                with cast(IO[bytes], decompress(self._rewound(head, stream))) as inner:
                    yield from self.unpack(inner, name, depth + 1)
            elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield from self._zip(self._seekable(head, stream), name, depth)
            elif re.match(rb"(?s).{257}ustar[\0 ]", head) and b"\0" in head[:257]:
                yield from self._tar(self._rewound(head, stream), name, depth)
            elif re.match(rb"PAR1[\x00-\x08\x15]", head):
                from gwasrep.text import parquet  # not at the top, as with zstd

                text = parquet.as_text(self._seekable(head, stream), CHUNK)
                yield self._member(name, text)._replace(starts_with_header=True)
            elif head.startswith(b"\xd0\xcf\x11\xe0"):
                raise InputError(f"{name}: {_WORKBOOK}")
            elif what := impostor(head):
                raise InputError(f"{name}: this is {what}, not data. Fetch the file itself.")
            else:
                yield self._member(name, _read_on(head, stream))

    def _member(self, name: Path, source: Iterator[bytes]) -> Member:
        def watched() -> Generator[bytes, None, None]:
            with _damage_in(name, self.file):
                for chunk in source:
                    yield chunk
                    self.progress.reach(self.raw.tell())

        return Member(name, self.file, watched())

    def _rewound(self, head: bytes, stream: IO[bytes]) -> IO[bytes]:
        if stream is not self.raw:
            return io.BufferedReader(_Rejoined(head, stream))
        if re.match(_BGZF_START, head):
            stream.seek(-min(len(_BGZF_END), len(head)), io.SEEK_END)
            _require_bgzf_end(stream.read())
        stream.seek(0)
        return stream

    def _seekable(self, head: bytes, stream: IO[bytes]) -> IO[bytes]:
        """Zip and Parquet keep their index at the end, so one that lies inside another archive is held in memory."""
        return self._rewound(head, stream) if stream is self.raw else io.BytesIO(head + stream.read())

    def _zip(self, stream: IO[bytes], name: Path, depth: int) -> Iterator[Member]:
        with zipfile.ZipFile(stream) as archive:
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                raise InputError(f"{name}: {_WORKBOOK}")
            files = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            for entry in files:
                if len(files) == 1 or may_be_table(entry.filename):
                    try:
                        inner = archive.open(entry)
                    except RuntimeError as error:  # a password, or a method such as Deflate64
                        raise InputError(f"{name}: this zip cannot be read ({error}). Unpack it first.") from None
                    with inner:
                        yield from self.unpack(inner, _inside(name, entry.filename), depth + 1)

    def _tar(self, stream: IO[bytes], name: Path, depth: int) -> Iterator[Member]:
        with tarfile.open(fileobj=stream, mode="r|", bufsize=_TAR_BUFFER, tarinfo=_WholeTarHeader) as archive:
            for entry in archive:
                if entry.isdir() or not may_be_table(entry.name):
                    continue
                if not entry.isfile() or not (inner := archive.extractfile(entry)):
                    raise InputError(f"{name}: {entry.name} is a link, with no data. Pack it again with `tar -h`.")
                yield from self.unpack(inner, _inside(name, entry.name), depth + 1)
        deque(_read_on(b"", stream), maxlen=0)  # a compressed tar has its checksum at the very end


def _read_on(head: bytes, stream: IO[bytes]) -> Iterator[bytes]:
    yield head
    while chunk := stream.read(CHUNK):
        yield chunk


def _inside(archive: Path, member: str) -> Path:
    return archive / member.lstrip("/")


def may_be_table(name: str) -> bool:
    """False for the name of a README, a log, a checksum or the like."""
    if skipped := _NOT_A_TABLE.search(name):
        log.info("passing over %s, which by its name is no table", name)
    return not skipped
