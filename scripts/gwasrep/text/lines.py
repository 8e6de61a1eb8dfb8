"""A file as blocks of whole lines: UTF-8, each line ended by LF, whatever the file had."""

import codecs
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import chain
from pathlib import Path

from gwasrep.errors import DamagedFile, InputError
from gwasrep.findings import Finding, Kind
from gwasrep.text import archive

NOT_UTF8 = Kind("not_utf8", "note")

LONGEST_LINE = 1_000_000  # bytes
_AHEAD = 8  # blocks
_SNIFFED = 1024  # bytes that show whether text without a byte-order mark is UTF-16

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def blocks(source: Path | archive.Member, findings: list[Finding] | None = None) -> Generator[bytes, None, None]:
    """If the encoding has to be guessed, that is added to `findings`."""
    path, file, chunks = source[:3] if isinstance(source, archive.Member) else (source, source, archive.chunks(source))
    guessed = NOT_UTF8(
        f"{path} is not UTF-8, so its encoding was taken to be Windows-1252.",
        "If names with accents look wrong, save it as UTF-8.",
    )
    with closing(chunks):
        for block in _whole_lines(_with_line_feeds(_as_utf8(chunks, path, file)), path):
            if b"\0" in block:
                raise DamagedFile(f"{path}: this is not text, or it is damaged (it holds NUL bytes).", file)
            if not block.isascii():
                try:
                    block.decode()
                except UnicodeDecodeError:
                    block = b"\n".join(map(_from_code_page, block.split(b"\n")))
                    if findings is not None and guessed not in findings:
                        findings.append(guessed)
                block = block.replace(codecs.BOM_UTF8, b"").replace("\u00a0".encode(), b" ")
            yield block


def read_ahead(source: Iterator[bytes]) -> Generator[bytes, None, None]:
    """The same blocks, made a few ahead on a second thread: inflating and parsing then overlap."""
    with ThreadPoolExecutor(1) as pool:
        pending = deque(pool.submit(next, source, None) for _ in range(_AHEAD))
        while (block := pending.popleft().result()) is not None:
            pending.append(pool.submit(next, source, None))
            yield block


def lines(path: Path, findings: list[Finding] | None = None) -> Iterator[str]:
    for block in blocks(path, findings):
        yield from block.decode().split("\n")[:-1]


def _as_utf8(chunks: Iterator[bytes], path: Path, file: Path) -> Iterator[bytes]:
    """Turn UTF-16 and UTF-32 into UTF-8. Anything else passes as it is."""
    head = next(chunks)
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    even, odd = head[0:_SNIFFED:2].count(0), head[1:_SNIFFED:2].count(0)
    if not encoding and max(even, odd) > min(len(head), _SNIFFED) / 4 > 10 * min(even, odd):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    if not encoding:
        yield from chain([head], chunks)
        return
    try:
        for text in codecs.iterdecode(chain([head], chunks), encoding):
            if "\u0a00" in text or "\u0d00" in text:  # what a line end becomes once a byte is lost
                raise UnicodeError("its bytes are out of step")
            yield text.encode()
    except UnicodeError as error:
        raise DamagedFile(f"{path}: the {encoding} text is truncated or damaged ({error}).", file) from None


def _with_line_feeds(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        if after_return:  # the CR of a CRLF ended the last chunk
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


def _whole_lines(chunks: Iterable[bytes], path: Path) -> Iterator[bytes]:
    carry = b""
    for chunk in chunks:
        start = -len(carry)
        while start + LONGEST_LINE < len(chunk):  # hop to the last line end within the limit
            start = chunk.rfind(b"\n", max(start, 0), start + LONGEST_LINE + 1) + 1
            if not start:
                raise InputError(f"{path}: a line is over the limit of 1 MB, so this is no table with a row a line.")
        end = chunk.rfind(b"\n") + 1
        if end:
            yield b"".join((carry, memoryview(chunk)[:end]))
            carry = b""
        carry += chunk[end:]
    if carry := carry.removesuffix(b"\x1a"):  # DOS tools end a file with Ctrl-Z
        yield carry + b"\n"


def _from_code_page(line: bytes) -> bytes:
    try:
        line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace").encode()
    return line
