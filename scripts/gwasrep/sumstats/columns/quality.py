"""Each row's frequency, sample size and INFO: the numbers that the filters use."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gwasrep.findings import Finding, Kind
from gwasrep.stats.types import Bools, Floats
from gwasrep.sumstats.columns.effects import unknown
from gwasrep.sumstats.columns.header import NAMES, Header
from gwasrep.text import cells
from gwasrep.text.dialect import fold

FREQUENCY_OVER_ONE = Kind("frequency_over_one", "note")

COUNTS = ("n", "cases", "controls")
FREQUENCIES = ("eaf", "frequency", "maf")
STRAYS = 0.01  # the share of frequencies that may be over 1 by accident
_MISSING_CODES = (9, 99, 999, 9999, np.inf)


def over_one(frequencies: Floats) -> Bools:
    """By more than the rounding of dosages explains."""
    over = frequencies > 1.01
    over[over] = ~np.isin(frequencies[over], _MISSING_CODES)
    return over


def is_per_cent(header: Header, column: int) -> bool:
    """By its name, or by a sign in its cells. Values cannot tell it: those over 1 may as well be counts or dosages."""
    name = header.names[column]
    is_named = "%" in name or re.search(rf"\b({NAMES['frequency']['per_cent']})$", fold(name))
    return bool(is_named or header.share(column, r"\d ?%$"))


def without_per_cent_sign(text: pa.Array) -> pa.Array:
    return pc.ascii_rtrim(text, "% ")


class Quality:
    """Converts batch after batch. `numbers` parses a role's cells, and counts those that are no numbers."""

    def __init__(self, header: Header, roles: Mapping[str, int], numbers: Callable[[str, pa.Array], Floats]) -> None:
        self._numbers = numbers
        self._role = next((role for role in FREQUENCIES if role in roles), None)
        self._name = header.names[roles[self._role]] if self._role else ""
        self._in_per_cent = self._role is not None and is_per_cent(header, roles[self._role])
        self._seen: Counter[str] = Counter()

    @property
    def frequencies_set_aside(self) -> bool:
        """With so many over 1, those under 1 are not frequencies either."""
        return self._seen["over 1"] > STRAYS * self._seen["frequencies"]

    def info(self, text: Mapping[str, pa.Array]) -> Floats:
        return self._at_least(text, "info", 0)

    def sample_size(self, text: Mapping[str, pa.Array], has_decimal_commas: bool) -> Floats:
        """N can be fractional, so a point separates its thousands only in a file with decimal commas."""
        mark = "." if has_decimal_commas else ","
        counts = {role: cells.ungrouped(text[role], mark) for role in COUNTS if role in text}
        if "cases" in counts:
            return self._at_least(counts, "cases", 0) + self._at_least(counts, "controls", 0)
        return self._at_least(counts or text, "n", 1)

    def frequencies(self, text: Mapping[str, pa.Array]) -> tuple[Floats, Floats]:
        """The frequency of the effect allele, and that of the minor one."""
        eaf = unknown(len(next(iter(text.values()))))
        if not self._role:
            return eaf, eaf
        if self._in_per_cent:
            stated: Floats = self._at_least({self._role: without_per_cent_sign(text[self._role])}, self._role, 0) / 100
        else:
            stated = self._at_least(text, self._role, 0)
        self._seen["frequencies"] += int(np.count_nonzero(stated >= 0))
        self._seen["over 1"] += int(np.count_nonzero(over_one(stated)))
        stated[stated > 1] = np.nan
        if self._role == "eaf":
            eaf = stated
        elif self._role == "frequency" and (known := text.keys() & {"effect_allele", "other_allele"}):
            allele = min(known)
            same = pc.equal(pc.ascii_upper(text["frequency_allele"]), pc.ascii_upper(text[allele])).fill_null(False)
            eaf = np.where(cells.as_numpy(same) == (allele == "effect_allele"), stated, 1 - stated)
        return eaf, np.minimum(stated, 1 - stated)

    def _at_least(self, text: Mapping[str, pa.Array], role: str, least: float) -> Floats:
        """Lower values are codes for missing, such as −9."""
        if role not in text:
            return unknown(len(next(iter(text.values()))))
        values = self._numbers(role, text[role])
        values[(values < least) | (values > 1e12)] = np.nan
        return values

    def findings(self) -> Iterator[Finding]:
        """After the last batch."""
        name, over = self._name, self._seen["over 1"]
        if over:
            outcome = "the column was not used" if self.frequencies_set_aside else "those were read as missing"
            yield FREQUENCY_OVER_ONE(
                f"{name} is over {'100%' if self._in_per_cent else 1} in {over:,} of the "
                f"{self._seen['frequencies']:,} rows read, so {outcome}.",
                "" if self._in_per_cent else f"If it is in per cent, rename it {name}(%) in the file.",
            )
