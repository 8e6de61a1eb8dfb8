"""Each row's −log10 p and z, from whichever of p, log p, z, beta and se a file has."""

import math
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation

import numpy as np
import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.stats.normal import LN10, abs_z_from_neglog10p, neglog10p_from_z
from gwasrep.stats.types import Bools, Floats
from gwasrep.text import cells

UNDERFLOW = 324.0  # a p that was written as 0 is at most 10^−324
_EFFECTS = ("z", "beta", "odds_ratio", "se")
_TO_NEGLOG10 = {"neglog10p": 1.0, "log10p": -1.0, "lnp": -1 / LN10}


class Significance:
    """Converts batch after batch, and keeps the counts that show a mislabelled column."""

    def __init__(self) -> None:
        self.seen: Counter[str] = Counter()
        self.role = ""
        self.example = self.effect_example = ""

    def convert(self, text: Mapping[str, pa.Array]) -> tuple[Floats, Floats, Bools]:
        """−log10 p, z, and where p is present but unusable. The first two are NaN where unknown."""
        effects = {role: self._numbers(text[role]) for role in _EFFECTS if role in text}
        z, sign = _effects(effects, len(next(iter(text.values()))))
        roles = [role for role in ("p", *_TO_NEGLOG10) if role in text]
        if not roles:
            return neglog10p_from_z(z), z, np.zeros(len(z), dtype=bool)
        self.role = roles[0]
        neglog10p, invalid = self._main(text[self.role])
        for role in roles[1:]:  # a log column beside p knows better where p is missing or underflowed
            other = cells.numbers(text[role]) * _TO_NEGLOG10[role]
            better = ~(neglog10p < 307) & ~invalid & np.isfinite(other) & (other >= 0)
            neglog10p[better] = other[better]
        if len(zero := np.flatnonzero(np.isinf(neglog10p))):
            neglog10p[zero] = neglog10p_from_z(z[zero])
            lost = zero[~np.isfinite(neglog10p[zero])]
            neglog10p[lost] = cells.as_numpy(cells.per_value(text[self.role].take(lost), _bound, pa.float64()))
            self.seen["zero"] += len(lost)
        signed = np.isnan(z) & ~np.isnan(sign)
        z[signed] = sign[signed] * abs_z_from_neglog10p(neglog10p[signed])
        return neglog10p + 0.0, z, invalid  # adding 0 turns −0 into 0

    def _numbers(self, text: pa.Array) -> Floats:
        values = cells.numbers(text)
        if len(odd := np.flatnonzero(np.isnan(values) & ~cells.is_missing(text))):
            self.seen["unreadable effects"] += len(odd)
            self.effect_example = text[int(odd[0])].as_py()
        return values

    def _main(self, text: pa.Array) -> tuple[Floats, Bools]:
        values = cells.numbers(text)
        unreadable = np.isnan(values) & ~cells.is_missing(text)
        if self.role == "p":
            low, high = np.signbit(values) & (values != 0) & ~np.isnan(values), values > 1
            with np.errstate(divide="ignore", invalid="ignore"):
                result = -np.log10(np.abs(values))
            tiny = np.flatnonzero((values >= 0) & (values < 1e-300))
            exact = cells.per_value(cells.number_text(text.take(tiny)), _exact, pa.float64())
            result[tiny] = cells.as_numpy(exact)
            self.seen["upper half"] += int(((values > 0.5) & ~high).sum())
        else:
            result = values * _TO_NEGLOG10[self.role]
            low, high = result < -1e-9, np.zeros(len(result), dtype=bool)
            result = np.maximum(result, 0)
        invalid = unreadable | low | high
        self.seen.update(
            values=int((~np.isnan(values) | unreadable).sum()),
            unreadable=int(unreadable.sum()), low=int(low.sum()), high=int(high.sum()),
        )  # fmt: skip
        if invalid.any() and not self.example:
            self.example = text[int(invalid.argmax())].as_py()
        result[invalid] = np.nan
        return result, invalid

    def refuse_mislabelled(self, path: object, column: str) -> None:
        total, low, high = self.seen["values"], self.seen["low"], self.seen["high"]
        # Null −log10 p is over 1 for a tenth of the rows, and between ½ and 1 for a fifth. Stray values are rarer.
        if 2 * high > total or (high >= 3 and high > 0.04 * total and high > 0.25 * self.seen["upper half"]):
            cause, role = f"{high:,} of its {total:,} values are over 1: it looks like −log10 p", "neglog10p"
        elif 2 * low > total and self.role == "lnp":
            cause, role = "its values are positive, which ln p never is: it may be p or −log10 p", "p"
        elif 2 * low > total:
            cause, role = f"{low:,} of its {total:,} values are negative: it looks like ln p", "lnp"
        elif 2 * self.seen["unreadable"] > total:
            raise InputError(
                f"{path}: column {column} holds text such as {self.example!r}, not numbers. "
                "Write plain numbers there, or name the right column with `columns: {p: NAME}`."
            )
        else:
            return
        raise InputError(
            f"{path}: column {column} was taken for {self.role}, but {cause}. "
            f"If so, add `columns: {{{role}: {column}}}` to the study's config."
        )


def _effects(given: Mapping[str, Floats], size: int) -> tuple[Floats, Floats]:
    """z where it is given or is effect / se, and the effect's sign."""
    z, beta, odds, se = (given.get(role, np.full(size, np.nan)) for role in _EFFECTS)
    with np.errstate(all="ignore"):
        beta = np.where(np.isnan(beta), np.log(np.where(odds > 0, odds, np.nan)), beta)
        z = np.where(np.isfinite(z), z, np.where(se > 0, beta / se, np.nan))
    z[~(np.abs(z) < 1e6)] = np.nan
    return z, np.where(beta == 0, np.nan, np.sign(beta))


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
