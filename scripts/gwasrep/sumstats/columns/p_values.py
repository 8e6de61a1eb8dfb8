"""Each row's −log10 p, from a column of p or of one of its logarithms."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation

import numpy as np
import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.stats.normal import LN10, neglog10p_from_z
from gwasrep.stats.types import Bools, Floats
from gwasrep.sumstats.columns.header import config_line
from gwasrep.text import cells

INVALID_P = Kind("invalid_p", "note")
FAILED_FITS = Kind("failed_fits", "note")
ZERO_P = Kind("zero_p", "note")

UNDERFLOW = 324.0  # a p that was written as 0 is at most 10^−324
_SMALLEST_EXACT = 307  # −log10 of the smallest double with all its digits
TO_NEGLOG10 = {"neglog10p": 1.0, "log10p": -1.0, "lnp": -1 / LN10, "neglnp": 1 / LN10}
P_ROLES = ("p", *TO_NEGLOG10)
SCALES = {"p": "p", "neglog10p": "−log10 p", "log10p": "log10 p", "lnp": "ln p", "neglnp": "−ln p"}


class PValues:
    """Converts batch after batch, and keeps the counts that show a mislabelled column.

    `columns` names a file's columns by role. The first of `P_ROLES` among them is read, and the others fill its gaps.
    """

    def __init__(self, columns: Mapping[str, str]) -> None:
        self.role, *self._spare_roles = (role for role in P_ROLES if role in columns)
        self.recovered_from_z = 0
        self._column = columns[self.role]
        self._seen: Counter[str] = Counter()
        self._example = ""

    def convert(self, text: Mapping[str, pa.Array], z: Floats, numbers: Floats | None = None) -> tuple[Floats, Bools]:
        """−log10 p (NaN where unknown), and where p is present but unusable.

        `z` recovers a p of 0, which with a z of 0 marks a failed fit. `numbers` saves parsing p's column again.
        """
        own = text[self.role]
        neglog10p, invalid = self._main(own, cells.numbers(own) if numbers is None else numbers)
        failed = np.isinf(neglog10p) & (z == 0)
        neglog10p[failed], invalid[failed] = np.nan, True
        self._seen["failed"] += int(failed.sum())
        for role in self._spare_roles:  # a log column beside p knows better where p is missing or underflowed
            gaps = np.flatnonzero(~(neglog10p < _SMALLEST_EXACT) & ~invalid)
            other = cells.numbers(text[role].take(gaps)) * TO_NEGLOG10[role]
            better = np.isfinite(other) & (other >= 0)
            neglog10p[gaps[better]] = other[better]
        if len(zero := np.flatnonzero(np.isinf(neglog10p))):
            neglog10p[zero] = neglog10p_from_z(z[zero])
            lost = zero[~np.isfinite(neglog10p[zero])]
            neglog10p[lost] = cells.as_numpy(cells.per_value(own.take(lost), _bound, pa.float64()))
            self._seen["zero"] += len(lost)
            self.recovered_from_z += len(zero) - len(lost)
        return neglog10p + 0.0, invalid  # adding 0 turns −0 into 0

    def _main(self, text: pa.Array, values: Floats) -> tuple[Floats, Bools]:
        absent = np.isnan(values)
        unreadable = absent & ~cells.is_missing(text) if absent.any() else absent
        if self.role == "p":
            low, high = values < 0, values > 1
            with np.errstate(divide="ignore", invalid="ignore"):
                result = -np.log10(values)
            if len(tiny := np.flatnonzero((values >= 0) & (values < 1e-300))):
                result[tiny] = cells.as_numpy(cells.per_value(cells.number_text(text.take(tiny)), _exact, pa.float64()))
            self._seen["upper half"] += int(np.count_nonzero((values > 0.5) & ~high))
        else:
            result = values * TO_NEGLOG10[self.role]
            low, high = result < -1e-9, np.zeros(len(result), dtype=bool)
            result = np.maximum(result, 0)
        invalid = unreadable | low | high
        for kind, rows in {"values": ~absent | unreadable, "unreadable": unreadable, "low": low, "high": high}.items():
            self._seen[kind] += int(np.count_nonzero(rows))
        if invalid.any():
            self._example = self._example or text[int(invalid.argmax())].as_py()
            result[invalid] = np.nan
        return result, invalid

    def refuse_mislabelled(self, path: object) -> None:
        """After the last batch: raise if the column's values are not on the scale that it was read on."""
        total, low, high = self._seen["values"], self._seen["low"], self._seen["high"]
        # Null −log10 p is over 1 for a tenth of the rows, and between ½ and 1 for a fifth. Stray values are rarer.
        if 2 * high > total or (high >= 3 and high > 0.04 * total and high > 0.25 * self._seen["upper half"]):
            cause, roles = f"{high:,} of its {total:,} values are over 1: it looks like −log10 p", ["neglog10p"]
        elif 2 * low > total and self.role in ("lnp", "log10p"):
            cause = f"its values are positive, which {SCALES[self.role]} never is: it may be p or −log10 p"
            roles = ["p", "neglog10p"]
        elif 2 * low > total:
            cause = f"{low:,} of its {total:,} values are negative: it looks like ln p or log10 p"
            roles = ["lnp", "log10p"]
        elif 2 * self._seen["unreadable"] > total:
            raise InputError(
                f"{path}: column {self._column} holds text such as {self._example!r}, not numbers. "
                "Write plain numbers there, or name the right column with `columns: {p: NAME}`."
            )
        else:
            return
        lines = " or ".join(config_line({role: self._column}) for role in roles)
        which = "Look up which it is, and" if len(roles) > 1 else "If so,"
        raise InputError(
            f"{path}: column {self._column} was taken for {self.role}, but {cause}. "
            f"{which} add {lines} to the study's config."
        )

    def findings(self) -> Iterator[Finding]:
        if strays := sum(self._seen[kind] for kind in ("low", "high", "unreadable")):
            yield INVALID_P(
                f"{strays:,} p-values were dropped as out of range or not numbers, such as {self._example!r}."
            )
        if failed := self._seen["failed"]:
            yield FAILED_FITS(
                f"rows with p = 0 and no effect, as tools write a fit that failed, were dropped: {failed:,} in all."
            )
        if zeros := self._seen["zero"]:
            yield ZERO_P(
                f"{zeros:,} p-values are 0, with no log column or beta and se to recover them from. Each was set to "
                "the most that its digits allow: 1e-324 for '0', 0.00005 for '0.0000'."
            )


def _exact(number: str) -> float:
    """−log10 of a number too small for a double."""
    try:
        return float(-Decimal(number).log10())
    except InvalidOperation:
        return math.inf


def _bound(zero: str) -> float:
    """The least −log10 p that a zero can stand for: 0.0000 says only that p < 0.00005."""
    decimals = zero.replace(",", ".").partition(".")[2]
    return len(decimals) + math.log10(2) if len(decimals) > 1 and decimals.isdigit() else UNDERFLOW
