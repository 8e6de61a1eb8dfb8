"""Lay out paragraphs and tables for a terminal."""

import re
import textwrap
from collections.abc import Sequence

WIDTH = 110
_CODE = re.compile(r"`[^`]{1,60}`")  # what a reader may copy into a config stays on one line
_NO_BREAK = "\N{NO-BREAK SPACE}"
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # in a name from a user's file, these would be commands to the terminal

Column = tuple[str, Sequence[str]]  # a heading and its cells


def wrapped(text: str, indent: str = "", most_lines: int | None = None) -> list[str]:
    """`indent` is that of the lines after the first."""
    text = _CODE.sub(lambda match: match[0].replace(" ", _NO_BREAK), _CONTROL.sub(" ", text))
    lines = textwrap.wrap(
        text, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False,
        max_lines=most_lines, placeholder=" …",
    )  # fmt: skip
    return [line.replace(_NO_BREAK, " ") for line in lines]


def table(columns: Sequence[Column]) -> list[str]:
    """The first column labels the rows. Those that would pass the width go on below, under the same labels."""
    margin, *others = (_padded([heading, *cells], left=not i) for i, (heading, cells) in enumerate(columns))
    parts = [margin]
    for cells in others:
        if len(parts[-1][0] + cells[0]) > WIDTH:
            parts.append(margin)
        parts[-1] = [line + cell for line, cell in zip(parts[-1], cells, strict=True)]
    return [line.rstrip() for part in parts for line in part]


def _padded(cells: Sequence[str], left: bool) -> list[str]:
    width = max(map(len, cells))
    return ["  " + _CONTROL.sub(" ", cell.ljust(width) if left else cell.rjust(width)) for cell in cells]
