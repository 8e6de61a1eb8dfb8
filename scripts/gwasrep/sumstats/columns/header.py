"""A study's header, searched for the names in `layouts.yaml`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa
import yaml

from gwasrep.errors import InputError, suggest
from gwasrep.stats.types import Floats
from gwasrep.text import cells, headers
from gwasrep.text.dialect import fold
from gwasrep.text.table import Table
from gwasrep.text.where import yaml_line

Roles = dict[str, int]  # column numbers by role
Entries = Mapping[str, list[str]]  # patterns of column names by role

NAMES = yaml.safe_load(Path(__file__).with_name("layouts.yaml").read_text(encoding="utf-8"))
SYNONYMS: dict[str, list[str]] = NAMES["columns"]


@dataclass(frozen=True)
class KnownLayout:
    """An entry under `layouts:` in layouts.yaml, which explains the fields."""

    name: str
    when: list[str] = field(default_factory=list)
    unless: list[str] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    vcf: bool = False
    reference_strand: bool = False
    expected_p: str | None = None
    p_from_other_test: bool = False
    either_scale: bool = False
    test_names_variant: bool = False

    @property
    def entries(self) -> Entries:
        return SYNONYMS | NAMES["helpers"] | self.columns


KNOWN_LAYOUTS = [KnownLayout(**entry) for entry in NAMES["layouts"]]
PLAIN_TABLE = KnownLayout("table")


class Header:
    """The names of a table's columns and their first cells. Columns unpacked from others can be added at the end."""

    def __init__(self, table: Table) -> None:
        self.path = table.path
        self.names = list(table.names)
        self.rejected: dict[int, str] = {}  # why each of these columns cannot be what its name says
        self._rows = table.sample
        self._unpacked: dict[int, pa.Array] = {}

    def known_layout(self) -> KnownLayout:
        fitting = (known for known in KNOWN_LAYOUTS if all(self.matching([entry]) for entry in known.when))
        return next((known for known in fitting if not self.matching(known.unless)), PLAIN_TABLE)

    def add(self, name: str, text: pa.Array) -> int:
        self._unpacked[len(self.names)] = text
        self.names.append(name)
        return len(self.names) - 1

    def text(self, column: int) -> pa.Array:
        if column in self._unpacked:
            return self._unpacked[column]
        return pa.array([row[column] for row in self._rows], pa.string())

    def numbers(self, column: int) -> Floats:
        return cells.numbers(self.text(column))

    def share(self, column: int, pattern: str) -> float:
        """The share of the first rows whose cell holds `pattern`."""
        search = re.compile(pattern).search
        return sum(bool(search(cell or "")) for cell in self.text(column).to_pylist()) / len(self._rows)

    def matching(self, patterns: Iterable[str], taken: Iterable[int] = ()) -> list[int]:
        """The columns that match the first pattern to match any, leaving out the `taken` ones."""
        return headers.matching(without(self.names, taken), patterns)

    def named(self, role: str, name: str) -> int:
        """The column that the user named for `role`."""
        found = [i for i, own in enumerate(self.names) if own == name]
        found = found or [i for i, own in enumerate(self.names) if fold(own) == fold(name)]
        if len(found) > 1:
            raise InputError(f"{self.path}: {len(found)} columns are named {name!r}. Rename all but one in the file.")
        if not found:
            raise InputError(f"{self.path}: columns.{role} is {name!r}, but no column is. {suggest(name, self.names)}")
        return found[0]

    def first_names(self) -> str:
        return ", ".join(name[:40] for name in self.names[:50] if name)


def without(names: Sequence[str], taken: Iterable[int]) -> list[str]:
    """The names, with those of the `taken` columns blanked out."""
    blanked = set(taken)
    return ["" if i in blanked else name for i, name in enumerate(names)]


def config_line(columns: Mapping[str, str]) -> str:
    """The line of a study's config that names these columns."""
    return yaml_line("columns", columns)
