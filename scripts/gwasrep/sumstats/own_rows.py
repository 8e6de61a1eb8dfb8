"""A file can hold several tests of each variant: covariates, models, genes or traits. These are the study's own."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.stats.types import Bools
from gwasrep.sumstats.variants.identifiers import LOCUS
from gwasrep.text import cells
from gwasrep.text.table import Cells

_MAIN_TESTS = ("ADD", "add", "ALLELIC", "DOM", "REC")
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
