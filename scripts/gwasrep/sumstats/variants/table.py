"""What rows say of their variants, as columns: the one form that studies, the panel and the join share."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import product
from typing import Self
from zlib import crc32

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.variants.alleles import Alleles, Form, form
from gwasrep.sumstats.variants.coded import Coded
from gwasrep.text.cells import NO_TEXT

AUTOSOMES = [str(number) for number in range(1, 23)]
POSITION_BITS = 32
_ARRAYS = ("identifier", "has_rsid", "has_name", "pos", "has_site")
_NUMBERED = [str(number) for number in range(1, 1000)]
_USUAL = {name: code for code, name in enumerate([*_NUMBERED, "X", "Y", "XY", "Z", "W", "MT"], 1)}
_OTHER_CONTIGS: dict[int, str] = {}  # by code, as they are met
_TENS, _UNITS = ("", "X", "XX"), ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_ROMAN = {tens + units: str(number) for number, (tens, units) in enumerate(product(_TENS, _UNITS))}


def chromosome_code(name: str) -> int:
    """A number of its own for each chromosome or contig. It holds within one process only."""
    if name in _USUAL:
        return _USUAL[name]
    code = len(_USUAL) + 1 + crc32(name.encode()) % 2**30
    while _OTHER_CONTIGS.setdefault(code, name) != name:  # a draft genome has enough scaffolds for two to collide
        code += 1
    return code


def in_natural_order(chromosomes: Iterable[str]) -> list[str]:
    """Such as 1, 2, 2A, 10, X, MT, SCAFFOLD_9, SCAFFOLD_10. X is ten in a genome that also has IX, as yeast's does."""
    names = set(chromosomes)
    roman = {name: number for name, number in _ROMAN.items() if name != "X" or "IX" in names}

    def key(name: str) -> tuple[int, list[str | int], str]:
        plain = roman.get(name, name)
        parts = [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", plain))]
        return 0 if plain[:1].isdigit() else _USUAL.get(plain, len(_USUAL) + 1), parts, name

    return sorted(names, key=key)


@dataclass(frozen=True)
class Variants:
    """A number means nothing in the rows where its mask is false."""

    identifier: Ints  # the rs number, or a hash of another name that no rs number can equal
    has_rsid: Bools
    has_name: Bools  # a name such as exm123, which is neither an rsID nor made of a position
    text: pa.Array  # the identifier as the file writes it; null where it is a plain rsID, or absent
    chrom: Coded[str | None]
    pos: Ints
    has_site: Bools  # both the chromosome and the position are known
    alleles: Coded[Alleles]

    def __len__(self) -> int:
        return len(self.pos)

    def __getitem__(self, rows: Ints | Bools | slice) -> Self:
        if isinstance(rows, slice):
            text = self.text[rows]
        else:
            rows = np.flatnonzero(rows) if rows.dtype == bool else rows
            text = pa.nulls(len(rows), pa.string()) if self.text.null_count == len(self) else self.text.take(rows)
        columns = {field.name: getattr(self, field.name)[rows] for field in fields(self) if field.name != "text"}
        return type(self)(text=text, **columns)

    @classmethod
    def concat(cls, parts: Sequence[Self]) -> Self:
        return cls(
            text=pa.concat_arrays([part.text for part in parts]),
            chrom=Coded.concat([part.chrom for part in parts]),
            alleles=Coded.concat([part.alleles for part in parts]),
            **{name: np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS},
        )

    @property
    def has_identifier(self) -> Bools:
        return self.has_rsid | self.has_name

    @cached_property
    def site(self) -> Ints:
        """The chromosome and position as one number, which sorts along each chromosome."""
        site = self.chrom.array(lambda name: chromosome_code(name) << POSITION_BITS if name else 0, np.int64)
        site |= self.pos
        site *= self.has_site  # so that rows without a site compare equal
        return site

    @cached_property
    def form(self) -> Coded[Form]:
        return self.alleles.map(form)

    def unplaced(self, rows: Bools | None = None) -> Self:
        """Without the positions of the given rows, or of all."""
        gone = np.arange(len(self)) if rows is None else np.flatnonzero(rows)
        has_site = self.has_site.copy()
        has_site[gone] = False
        return replace(self, has_site=has_site, chrom=self.chrom.replaced(gone, Coded.constant(None, len(gone))))

    def placed(self, rows: Ints, others: "Variants") -> Self:
        """With the positions of `others` in the given rows."""
        pos, has_site = self.pos.copy(), self.has_site.copy()
        pos[rows], has_site[rows] = others.pos, others.has_site
        return replace(self, pos=pos, has_site=has_site, chrom=self.chrom.replaced(rows, others.chrom))

    def labels(self) -> pa.Array:
        """The rsID; else the file's own identifier; else chrom:pos:other allele:effect allele."""
        number = pc.cast(pa.array(self.identifier, mask=None if self.has_rsid.all() else ~self.has_rsid), pa.string())
        label = pc.binary_replace_slice(number, 0, 0, "rs")
        if label.null_count:
            label = pc.coalesce(label, self.text)
        if label.null_count:
            pos = pc.cast(pa.array(self.pos, mask=~self.has_site), pa.string())
            site = pc.binary_join_element_wise(self.chrom.text(), pos, ":")
            tail = self.alleles.map(lambda alleles: "".join(f":{allele}" for allele in reversed(alleles.bases)))
            label = pc.coalesce(label, pc.binary_join_element_wise(site, tail.text(), ""), NO_TEXT)
        return label

    def frame(self) -> pd.DataFrame:
        """rsid, chrom, pos, effect_allele and other_allele, as users see them: NA where unknown."""

        def allele(place: int) -> pa.Array:
            return self.alleles.map(lambda a: a.bases[place] if a.has_effect and place < len(a.bases) else None).text()

        text = {
            "rsid": self.labels(),
            "chrom": self.chrom.text(),
            "effect_allele": allele(0),
            "other_allele": allele(1),
        }
        frame = pa.table(text).to_pandas(use_threads=False)
        frame.insert(2, "pos", pd.arrays.IntegerArray(self.pos.astype(np.int64), ~self.has_site))
        return frame

    def to_table(self) -> pa.Table:
        """For storing. `from_table` undoes it, and ignores any further columns."""
        columns = {name: getattr(self, name) for name in (*_ARRAYS, "text")}
        values = {"chrom": json.dumps(self.chrom.values), "alleles": json.dumps(self.alleles.values)}
        return pa.table(columns | {"chrom": self.chrom.codes, "alleles": self.alleles.codes}, metadata=values)

    @classmethod
    def from_table(cls, table: pa.Table) -> Self:
        chroms, alleles = (json.loads(table.schema.metadata[name]) for name in (b"chrom", b"alleles"))
        return cls(
            text=table["text"].combine_chunks(),
            chrom=Coded(table["chrom"].to_numpy(), chroms),
            alleles=Coded(table["alleles"].to_numpy(), [Alleles(tuple(bases), *rest) for bases, *rest in alleles]),
            **{name: table[name].to_numpy() for name in _ARRAYS},
        )


COLUMNS = [field.name for field in fields(Variants)]
