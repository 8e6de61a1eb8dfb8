"""The one form that every gene file is read into."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.stats.types import Ints

# A row is either a gene's span (start and end, 1-based and inclusive), or a pair that the file has already made
# between a gene and a variant (name, known and pos). VEP makes such pairs; `gene` is null where it found none.
# When the studies are of genes, each tested id is paired with its symbol in the same way.
_TYPES = {
    "gene": "str",
    "gene_id": "str",
    "chrom": "str",
    "start": "Int64",
    "end": "Int64",
    "biotype": "str",
    "strand": "str",
    "name": "str",  # the variant's name in the file
    "known": "str",  # the known variants at its position, between commas or ampersands
    "pos": "Int64",
}


@dataclass(frozen=True)
class Genes:
    """A gene file's rows, its genome build (None if that cannot be told), and its path for messages."""

    table: pd.DataFrame
    build: str | None
    source: str
    species: str = "human"

    @property
    def has_spans(self) -> bool:
        return bool(self.table["start"].notna().any())

    def save(self, path: Path) -> None:
        stored = self.table.copy(deep=False)
        stored.attrs = {"build": self.build, "source": self.source, "species": self.species}
        stored.to_parquet(path, index=False)

    @classmethod
    def load(cls, path: Path) -> "Genes":
        table = pd.read_parquet(path)
        facts, table.attrs = table.attrs, {}
        return cls(table, facts["build"], facts["source"], facts.get("species", "human"))


def gene_table(columns: Mapping[str, pa.Array]) -> pd.DataFrame:
    """A table with all the columns of `Genes.table`, null where `columns` lacks them."""
    given: pd.DataFrame = pa.table(dict(columns)).to_pandas()
    return given.reindex(columns=list(_TYPES)).astype(_TYPES)


def known_positions(positions: Ints) -> pa.Array:
    """The result of `cells.positions`, with null in place of its 0 for no position."""
    return pa.array(positions, mask=positions == 0)


def captured(text: pa.Array, pattern: str, group: str) -> pa.Array:
    """The named group of a regular expression in each cell, or null where it does not match."""
    return pc.struct_field(pc.extract_regex(text, pattern), group)
