"""One table that comes in parts: several files or DataFrames, or the members of a tar or zip."""

import re
from collections.abc import Generator, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path

import pandas as pd

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.text import archive, frames
from gwasrep.text.archive import Member
from gwasrep.text.dialect import Recogniser, fold
from gwasrep.text.table import NoRows, Table

Source = Path | pd.DataFrame

PART_IS_PROSE = Kind("part_is_prose", "note")
PART_WITHOUT_ROWS = Kind("part_without_rows", "note")

_LONGEST_NOTE = 100_000  # bytes
_NUMBER = re.compile(r"(?<![^\s,;|\"])[-+]?[\d.]*\d(?:[eE][-+]?\d+)?(?![^\s,;|\"])")


def label(sources: Sequence[Source]) -> str:
    """What messages call a table that comes from these."""
    first = frames.NAME if isinstance(sources[0], pd.DataFrame) else sources[0]
    return str(first) + (f" and {len(sources) - 1} more" if len(sources) > 1 else "")


def tables(sources: Sequence[Source], recognise: Recogniser, findings: list[Finding]) -> Generator[Table, None, None]:
    """Each part in turn, open until the next is asked for. All must have the columns of the first.

    What is passed over, because it has no rows or is prose, is added to `findings`.
    """
    first: Table | None = None
    problem: InputError | None = None
    with closing(_members(sources, findings)) as members:
        for member in members:
            try:
                table = Table(member, recognise, findings=findings)
            except NoRows as error:
                message = f"{member.name} has a header and no rows."
                findings.append(PART_WITHOUT_ROWS(message, "Check that its analysis finished."))
                problem = error
                continue
            with table:
                first = first or table
                _require_same_columns(first, table)
                yield table
    if not first:
        raise problem or InputError(f"{label(sources[:1])}: no table was found. {' '.join(map(str, findings))}")


def _members(sources: Sequence[Source], findings: list[Finding]) -> Generator[Member, None, None]:
    several = len(sources) > 1
    likely = [one for one in sources if not several or isinstance(one, pd.DataFrame) or archive.may_be_table(one.name)]
    for number, source in enumerate(likely or sources, 1):
        if isinstance(source, pd.DataFrame):
            yield frames.as_member(source, Path(f"{frames.NAME} {number}") if several else frames.NAME)
            continue
        with closing(archive.members(source)) as members:
            for member in members:
                member, is_prose = _peeked(member) if several or member.name != source else (member, False)
                if is_prose:
                    message = f"{member.name} was passed over: it reads as a note, with no rows of numbers."
                    findings.append(PART_IS_PROSE(message))
                else:
                    yield member


def _peeked(member: Member) -> tuple[Member, bool]:
    """The same member, and whether it is a short text in which few lines could be rows of data."""
    head = b""
    for chunk in member.chunks:
        head += chunk
        if len(head) > _LONGEST_NOTE:
            break
    rejoined = member._replace(chunks=(chunk for chunk in chain([head], member.chunks)))
    if len(head) > _LONGEST_NOTE:
        return rejoined, False
    lines = [line for line in head.replace(b"\0", b"").decode("latin-1").splitlines() if line.strip()]
    rows = [line for line in lines if not line.startswith("#") and line.strip(" \t,;")]
    is_header_alone = len(rows) <= 1 and not re.search(r"[.:!]\s*$", "".join(rows))
    # A table of a few rows can have more lines of title than of data, but it ends in its rows.
    is_table = is_header_alone or any(map(_is_data, rows[-2:])) or 2 * sum(map(_is_data, rows)) >= len(rows)
    return rejoined, not is_table


def _is_data(line: str) -> bool:
    """A row names a variant, or has a fraction or several numbers. A line such as 'N = 1000' is none."""
    numbers = _NUMBER.findall(line)
    return len(numbers) > 1 or not all(map(str.isdigit, numbers)) or bool(re.search(r"\brs\d|\d:\d", line))


def _require_same_columns(first: Table, other: Table) -> None:
    ours, theirs = ([fold(name) for name in table.names] for table in (first, other))
    if ours == theirs:
        return
    lacking = [name for name in first.names if fold(name) not in theirs]
    extra = [name for name in other.names if fold(name) not in ours]
    if not other.has_header:
        difference = "it has no header"
    else:
        differences = [
            f"it {verb} {', '.join(names[:8])}" for verb, names in (("lacks", lacking), ("adds", extra)) if names
        ]
        difference = "; ".join(differences) or "they are in another order"
    raise InputError(
        f"{other.path}: this part has other columns than {first.path} ({difference}). "
        "Give all the parts of a study the same columns, or list only the files that belong to it."
    )
