"""One streaming reader for every delimited file: bytes are normalised first, then Arrow splits them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.text import dialect, lines
from gwasrep.text.archive import Member
from gwasrep.text.cells import first_bytes, last_bytes
from gwasrep.text.dialect import Recogniser, fold, is_row, trimmed
from gwasrep.words import counted

MOST_COLUMNS = 10_000
MOST_ABOVE_HEADER = 16_000_000  # bytes
BATCH = 8_000_000  # bytes of chosen lines that are parsed at once
HEAD_ROWS = 1000  # rows that show the dialect, and what the columns hold
_HEAD_PIECE = 2**16  # bytes that are split into lines at a time while looking for those rows
_MOST_HEAD_LINES = 100_000  # after which comments are passed over, but for one that may be the header, such as #CHROM
_ROW_OR_HEADER = re.compile(rb"^(?:%b.*|#.*(?=\n(?:%b|\Z)))" % (dialect.ROW.pattern, dialect.ROW.pattern), re.MULTILINE)

MALFORMED_ROWS = Kind("malformed_rows", "note")

Cells = dict[int, pa.Array]  # text without padding, by column number


class NoRows(InputError):
    """A table has a header and nothing below it."""


class Table:
    """An open table. Its rows can be read once.

    `names` has an entry for each column. Where no line names a column that `recognise` knows,
    `has_header` is false and `names` holds the first row. `sample` holds the first rows' cells, and
    `preamble` the lines above the header. With `pad`, a short row ends in empty cells; otherwise a row
    of the wrong width is skipped, and counted in `malformed`. What reading finds is added to `findings`.
    """

    def __init__(
        self, source: Path | Member, recognise: Recogniser, pad: bool = False, findings: list[Finding] | None = None
    ) -> None:
        self.findings = [] if findings is None else findings
        self._starts_with_header = isinstance(source, Member) and source.starts_with_header
        self.path = source.name if isinstance(source, Member) else source
        self.malformed = 0
        self.first_malformed = ""
        self.sample_is_whole = False
        self._pad = pad
        self._filler = 0  # bytes of comments and blank lines among the first lines
        self._rest = self._ahead = lines.blocks(source, self.findings)
        try:
            self._read_head(recognise)
        except BaseException:
            self._rest.close()
            raise

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, *_: object) -> None:
        self._ahead.close()  # first, as its thread may be inside the other
        self._rest.close()

    def _first_lines(self) -> tuple[list[bytes], bytes]:
        """The lines at the top of the file, and what is left of the block in which they end."""
        head: list[bytes] = []
        found = size = 0
        for block in self._rest:
            start = 0
            while start < len(block):
                end = block.find(b"\n", start + _HEAD_PIECE) + 1 or len(block)
                piece = block[start:end] if block[start:end].strip() else b""
                fresh = piece.split(b"\n")[:-1] if len(head) < _MOST_HEAD_LINES else _ROW_OR_HEADER.findall(piece)
                self._check_width(fresh[:50])
                head += fresh
                rows = list(filter(is_row, fresh))
                row_bytes = sum(map(len, rows)) + len(rows)
                found, size = found + len(rows), size + row_bytes
                self._filler += end - start - row_bytes
                start = end
                if found > HEAD_ROWS or (found > 50 and size > BATCH) or self._filler > MOST_ABOVE_HEADER:
                    return head, block[end:]
        self.sample_is_whole = True
        return head, b""

    def _find_header(self, head: list[bytes], recognise: Recogniser) -> dialect.Dialect:
        if self._starts_with_header and head:
            return dialect.Dialect(b"\t", trimmed(dialect.cells(head[0], b"\t")), 1)
        found = dialect.sniff(head, recognise)
        ran_out = self._filler > MOST_ABOVE_HEADER and not (found.header and any(map(is_row, head[found.first_row :])))
        if ran_out or sum(map(len, head[: found.first_row])) > MOST_ABOVE_HEADER:
            raise InputError(
                f"{self.path}: the comments and blank lines at its top are over the limit of 16 MB. Remove them."
            )
        if found.title_lines > dialect.MOST_TITLE_LINES:
            raise InputError(
                f"{self.path}: {found.title_lines:,} lines stand above the header, which is over the limit of "
                f"{dialect.MOST_TITLE_LINES}. Remove them, or start each with ##."
            )
        return found

    def _read_head(self, recognise: Recogniser) -> None:
        head, unread = self._first_lines()
        self._separator, header, start, _ = self._find_header(head, recognise)
        self.has_header = header is not None
        self.preamble = [line.decode() for line in head[:start]]
        self._first = b"\n".join([*head[start:], unread])
        some = islice(filter(is_row, head[start:]), HEAD_ROWS)
        tabbed = dialect.with_tabs(b"\n".join([*some, b""]), self._separator).decode().split("\n")
        rows = [[cell.strip() for cell in row.split("\t")] for row in tabbed if row.strip()]
        if not rows and not any(map(is_row, head)) and header is None:
            raise InputError(f"{self.path}: the file is empty, or has only a header or comments.")
        if not rows:
            raise NoRows(f"{self.path}: the file has a header and no rows.")
        self.names = header or trimmed(rows[0])
        self._header = [name for name in map(fold, header or []) if name]
        self._spellings = {name for name in header or [] if name}
        if 2 * sum(len(trimmed(row)) == len(self.names) + 1 for row in rows) > len(rows):
            # R's row names have no header cell at all. A header as wide as its rows has an empty name at its end.
            is_as_wide = header and len(dialect.cells(head[start - 1], self._separator)) == len(rows[0])
            self.names = [*self.names, ""] if is_as_wide else ["", *self.names]
        widths = sorted(len(row) for row in rows)
        self._width = max(len(self.names), widths[len(widths) // 2])  # with any trailing separators
        self.sample = [row + [""] * (len(self.names) - len(row)) for row in rows]

    def _check_width(self, some: list[bytes]) -> None:
        for line in some:
            if len(line) >= MOST_COLUMNS and not line.startswith(b"##"):
                widest = max(len(line.split()), *(line.count(mark) + 1 for mark in (b"\t", b",", b";")))
                if widest > MOST_COLUMNS:
                    raise InputError(f"{self.path}: {widest:,} columns is over the limit of {MOST_COLUMNS:,}.")

    def batches(self, columns: Iterable[int], choose: Callable[[bytes], bytes] | None = None) -> Iterator[Cells]:
        """The given columns. `choose` may thin each block of tab-separated lines before it is parsed."""
        wanted = sorted(set(columns))
        pending: list[bytes] = []
        size = 0
        self._ahead = lines.read_ahead(self._rest)
        for block in chain([self._first], self._ahead):
            block = dialect.with_tabs(block, self._separator)
            pending.append(choose(block) if choose else block)
            size += len(pending[-1])
            if size >= BATCH:
                yield self._parse(b"".join(pending), wanted)
                pending, size = [], 0
        yield self._parse(b"".join(pending), wanted)

    def read(self, columns: Sequence[int], choose: Callable[[bytes], bytes] | None = None) -> Cells:
        """Whole columns of a file in which every row counts: a malformed one is an error."""
        batches = list(self.batches(columns, choose))
        if self.malformed:
            raise InputError(f"{self.path}: {self.describe_malformed()}. Mend or remove those rows.")
        return {i: pa.concat_arrays([batch[i] for batch in batches]) for i in columns}

    def describe_malformed(self, count: int | None = None) -> str:
        rows = counted(count or self.malformed, "row does", "rows do")
        return f"{rows} not have the table's {len(self.names)} columns, such as {self.first_malformed!r}"

    def malformed_finding(self, count: int | None = None) -> Finding:
        return MALFORMED_ROWS(f"{self.describe_malformed(count)}. They were dropped.")

    def _parse(self, text: bytes, columns: list[int]) -> Cells:
        with_first = sorted({0, *columns})
        try:
            cells = self._split(text, with_first)
            if self._all_rows(cells):
                return cells
        except pa.ArrowInvalid:
            pass
        return self._split(b"".join(map(self._mended, text.split(b"\n"))), with_first)

    def _all_rows(self, cells: Cells) -> bool:
        """False if some line may be empty, a comment or a header."""
        starts = first_bytes(cells[0])
        if ((starts == 0) | (starts == ord("#"))).any():
            return False
        names = pa.array(sorted(self._spellings), pa.string())
        # Most cells can be told from a header's name by their last character, which is far quicker than by all.
        ends_a_name = np.zeros(256, dtype=bool)
        ends_a_name[[name.encode()[-1] for name in self._spellings]] = True
        for column in list(cells.values())[:2]:
            if pc.any(pc.is_in(column.filter(ends_a_name[last_bytes(column)]), names)).as_py():
                return False
        return True

    def _split(self, text: bytes, columns: list[int]) -> Cells:
        if not text.strip(b"\n"):
            return {i: pa.array([], pa.string()) for i in columns}
        names = [str(i) for i in columns]
        table = csv.read_csv(
            pa.py_buffer(text),
            csv.ReadOptions(
                column_names=[str(i) for i in range(self._width)], use_threads=False, block_size=len(text) + 1
            ),
            csv.ParseOptions(delimiter="\t", quote_char=False),
            csv.ConvertOptions(include_columns=names, column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
        cells = {i: _one_array(table[str(i)]) for i in columns}
        if b" " in text or b"'" in text:
            return {i: _unpadded(column) for i, column in cells.items()}
        return cells

    def _mended(self, line: bytes) -> bytes:
        """The line at the table's width, or nothing if it is no row."""
        row = line.split(b"\t")
        if any(cell.decode().strip() in self._spellings for cell in row[:2]):
            names = [name for name in (fold(cell.decode()) for cell in row) if name]
            if names == self._header:
                return b""
            if 2 * len(set(names) & set(self._header)) > len(names):
                raise InputError(
                    f"{self.path}: a second header has other columns than the first ({line.decode()[:200]!r}). "
                    "Give all the parts the same columns before joining them."
                )
        if not is_row(line):
            return b""
        width = len(self.names)
        if (len(row) < width and not self._pad) or b"".join(row[width:]).strip():
            self.malformed += 1
            self.first_malformed = self.first_malformed or line.decode()[:120]
            return b""
        return b"\t".join(row[: self._width]) + b"\t" * (self._width - len(row)) + b"\n"


def _one_array(column: pa.ChunkedArray) -> pa.Array:
    """Unlike `combine_chunks`, this does not copy a column that is already in one piece."""
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _unpadded(column: pa.Array) -> pa.Array:
    ends = np.concatenate([first_bytes(column), last_bytes(column)])
    return pc.ascii_trim(column, " '") if ((ends == ord(" ")) | (ends == ord("'"))).any() else column
