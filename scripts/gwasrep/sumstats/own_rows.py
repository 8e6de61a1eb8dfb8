"""A file can hold several tests of each variant: covariates, models, genes or traits. These are the study's own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.findings import Finding
from gwasrep.stats.types import Bools, Ints
from gwasrep.sumstats.completeness import MANY_DROPPED
from gwasrep.sumstats.variants.identifiers import LOCUS
from gwasrep.sumstats.variants.table import Variants
from gwasrep.text import cells
from gwasrep.text.table import Cells
from gwasrep.text.where import where_line

_MAIN_TESTS = ("ADD", "add", "ALLELIC", "DOM", "REC")
_FEWEST_UNTESTED = 10  # variants
_MOST_ROWS = 50_000  # held while looking for repeated variants
_ENOUGH_ROWS = 2_000_000  # after which the search stops, once a tenth of those held are repeats


class OwnTest:
    """Tells a variant's own row from its covariates' by the `test` column.

    PLINK and REGENIE write a model there, such as ADD. RVTESTS `names_variant`.
    """

    def __init__(self, names_variant: bool) -> None:
        self._names_variant = names_variant
        self._is_settled = False
        self._main: str | None = None

    def settle(self, text: Mapping[str, pa.Array], wanted: Bools) -> None:
        """The first `wanted` rows to be seen decide."""
        if self._is_settled or not wanted.any():
            return
        self._is_settled = True
        tests = set(pc.unique(text["test"].filter(wanted)).to_pylist())
        self._main = next((test for test in _MAIN_TESTS if test in tests), None)
        self._names_variant = self._names_variant and bool(_names_own_variant(text).any())

    def keeps(self, text: Mapping[str, pa.Array], wanted: Bools) -> Bools:
        self.settle(text, wanted)
        if self._names_variant:
            return wanted & _names_own_variant(text)
        if self._main is None:
            return wanted
        return wanted & cells.as_numpy(pc.equal(text["test"], self._main).fill_null(False))


class Untested:
    """The variants that have no row of the study's own test. Dropping a covariate's row loses nothing, but these do."""

    def __init__(self) -> None:
        self._keys: list[Ints] = []
        self._tests: list[pa.Array] = []

    def see(self, variants: Variants, test: pa.Array, wanted: Bools, other_test: Bools) -> None:
        if len(rows := np.flatnonzero(wanted & other_test)):
            keys = _keys(variants)
            rows = rows[~np.isin(keys[rows], keys[wanted & ~other_test])]
            self._keys.append(keys[rows])
            self._tests.append(test.take(rows))

    def findings(self, kept: Variants, column: str, where: Mapping[str, str]) -> Iterator[Finding]:
        if not any(map(len, self._keys)):
            return
        keys, own = np.concatenate(self._keys), np.unique(_keys(kept))
        is_lost = ~np.isin(keys, own)
        lost = len(np.unique(keys[is_lost]))
        if lost >= _FEWEST_UNTESTED and 5 * lost > lost + len(own):
            test = pa.chunked_array(self._tests)[int(is_lost.argmax())].as_py() or ""
            yield MANY_DROPPED(
                f"{lost:,} of its {lost + len(own):,} variants have only rows of another {column} than the one in use, "
                f"such as {test[:40]!r}, and were dropped (other_test).",
                f"To test those rows instead, add {where_line({**where, column: test})}.",
            )


def _keys(variants: Variants) -> Ints:
    return np.where(variants.has_site, -variants.site, variants.identifier)


def _names_own_variant(text: Mapping[str, pa.Array]) -> Bools:
    """A variant that was conditioned on is a covariate too, so it is not enough that the cell names some variant."""
    test = text["test"]
    own = pc.equal(test, text["rsid"]) if "rsid" in text else pc.match_substring_regex(test, r"^rs\d+$")
    if "chrom" in text and "pos" in text:
        chrom, pos = pc.extract_regex(test, LOCUS).flatten()
        same_chrom = pc.equal(cells.chromosomes(chrom), cells.chromosomes(text["chrom"]))
        own = pc.or_kleene(own, pc.and_(same_chrom, pa.array(cells.positions(pos) == cells.positions(text["pos"]))))
    return cells.as_numpy(own.fill_null(False))


def repeated_rows(batches: Iterable[Cells], identity: Sequence[int]) -> pd.DataFrame:
    """All the rows of some variants that have several. The index is equal where the `identity` columns are.

    A file that is sorted by trait has a variant's rows far apart, so variants are sampled by a hash, and not by place.
    """
    rows, below, seen = pd.DataFrame(), np.iinfo(np.uint64).max, 0
    for batch in batches:
        names = pc.binary_join_element_wise(*(batch[i] for i in identity), "\t", null_handling="replace")
        hashes = pd.util.hash_array(cells.as_numpy(names), categorize=False)
        sampled = hashes <= below
        fresh = pd.DataFrame({i: column.filter(sampled).to_pandas() for i, column in batch.items()})
        rows = pd.concat([rows, fresh.set_axis(hashes[sampled])]) if len(rows) else fresh.set_axis(hashes[sampled])
        if len(rows) > _MOST_ROWS:
            below = np.sort(rows.index)[_MOST_ROWS // 2]
            rows = rows[rows.index <= below]
        rows = rows.drop_duplicates()
        seen += len(hashes)
        if seen > _ENOUGH_ROWS and 10 * rows.index.duplicated().sum() > len(rows):
            break
    return rows[rows.index.duplicated(keep=False)]
