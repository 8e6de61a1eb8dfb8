"""A long column with few distinct values, so that plain Python can work on each distinct value once."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray

from gwasrep.stats.types import Bools, Ints

T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)

_SMALL_TABLE = 2**16  # up to this many combinations are counted in an array, which is faster than hashing them


@dataclass(frozen=True)
class Coded(Generic[T]):
    """Row i holds `values[codes[i]]`. No value is listed twice, so equal rows have equal codes."""

    codes: Ints
    values: Sequence[T]

    @staticmethod
    def of(codes: Ints, values: Iterable[U]) -> "Coded[U]":
        """From a list of values that may have repeats."""
        places: dict[U, int] = {}
        recoded = np.array([places.setdefault(value, len(places)) for value in values], dtype=np.int32)
        return Coded(codes if len(places) == len(recoded) else recoded.take(codes), list(places))

    @staticmethod
    def constant(value: U, size: int) -> "Coded[U]":
        return Coded(np.zeros(size, dtype=np.int32), [value])

    @staticmethod
    def from_text(text: pa.Array) -> "Coded[str | None]":
        encoded = pc.dictionary_encode(text, null_encoding="encode")
        return Coded(encoded.indices.to_numpy(), encoded.dictionary.to_pylist())

    @staticmethod
    def concat(parts: "Sequence[Coded[U]]") -> "Coded[U]":
        places: dict[U, int] = {}
        recoded = [[places.setdefault(value, len(places)) for value in part.values] for part in parts]
        codes = [np.array(new, dtype=np.int32).take(part.codes) for new, part in zip(recoded, parts, strict=True)]
        return Coded(np.concatenate(codes), list(places))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Coded[T]":
        """The given rows. A short selection from many values lists only those that it holds."""
        codes = self.codes[rows]
        if len(codes) >= len(self.values):
            return Coded(codes, self.values)
        used, codes = np.unique(codes, return_inverse=True)
        return Coded(codes.astype(np.int32), [self.values[code] for code in used.tolist()])

    def map(self, convert: Callable[[T], U]) -> "Coded[U]":
        return Coded.of(self.codes, map(convert, self.values))

    def array(self, convert: Callable[[T], object], dtype: DTypeLike) -> NDArray:
        return np.array([convert(value) for value in self.values], dtype=dtype).take(self.codes)

    def ranks(self) -> Ints:
        """Numbers that order the rows by their values alone, which the codes do not."""
        return np.argsort(sorted(range(len(self.values)), key=lambda code: repr(self.values[code]))).take(self.codes)

    def text(self) -> pa.Array:
        return pa.array(self.values, pa.string()).take(self.codes)

    def beside(self, other: "Coded[U]") -> "Coded[tuple[T, U]]":
        """Each row's value paired with the other column's."""
        width = max(len(other.values), 1)
        combined = self.codes.astype(np.int64) * width + other.codes
        codes: Ints
        if len(self.values) * width <= _SMALL_TABLE:
            occurs = np.bincount(combined) > 0
            codes, used = (np.cumsum(occurs, dtype=np.int32) - 1).take(combined), np.flatnonzero(occurs)
        else:
            codes, used = pd.factorize(combined)
        pairs = [(self.values[code // width], other.values[code % width]) for code in used.tolist()]
        return Coded(codes.astype(np.int32, copy=False), pairs)

    def replaced(self, rows: Ints, new: "Coded[T]") -> "Coded[T]":
        """With `new` in place of the given rows."""
        both = Coded.concat([self, new])
        both.codes[rows] = both.codes[len(self) :]
        return Coded(both.codes[: len(self)], both.values)
