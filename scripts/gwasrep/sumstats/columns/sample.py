"""Some rows of a study as numbers, and what they say of a reading: a choice of columns for roles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from gwasrep.stats.normal import abs_z_from_neglog10p
from gwasrep.stats.types import Bools, Floats
from gwasrep.sumstats.columns.effects import effects
from gwasrep.sumstats.columns.p_values import TO_NEGLOG10
from gwasrep.sumstats.columns.z_agreement import Size, rounding

MANY_ROWS = 20  # enough to show the shape of a column's values
_NEAR_ONE = 0.3  # on the log scale
_NULL_Z = 3.0  # the middle |z| of a GWAS is under this, unless it lists only its top hits


@dataclass
class ColumnSample:
    numbers: Mapping[int, Floats]  # by column, each for the same rows
    _rounding: dict[int, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, samples: Sequence["ColumnSample"]) -> "ColumnSample":
        return cls({i: np.concatenate([sample.numbers[i] for sample in samples]) for i in samples[0].numbers})

    def __len__(self) -> int:
        return len(next(iter(self.numbers.values())))

    def thinned(self, most: int) -> "ColumnSample":
        """Evenly spaced rows, among those with the most numbers."""
        filled = np.sum([np.isfinite(values) for values in self.numbers.values()], axis=0, dtype=np.uint8)
        rows = np.flatnonzero(filled >= min(filled.max(initial=0), 3))  # p, an effect and its se
        rows = rows[:: len(rows) // most + 1]
        return ColumnSample({column: values[rows] for column, values in self.numbers.items()})

    def known(self, column: int) -> Floats:
        return self.numbers[column][np.isfinite(self.numbers[column])]

    def rounding(self, column: int) -> Floats:
        if column not in self._rounding:
            self._rounding[column] = rounding(self.numbers[column])
        return self._rounding[column]

    def size_from_p(self, role: str, column: int) -> Size:
        """The |z| of a two-sided test with this p. A p of 0, or out of range, says nothing."""
        values, slack = self.numbers[column], self.rounding(column)

        def neglog10(shifted: Floats) -> Floats:
            return -np.log10(np.maximum(shifted, 0)) if role == "p" else shifted * TO_NEGLOG10[role]

        with np.errstate(all="ignore"):
            usable = (neglog10(values) >= 0) & np.isfinite(neglog10(values))
            sizes = [abs_z_from_neglog10p(np.clip(neglog10(values + side * slack), 0, 1e6)) for side in (0, -1, 1)]
        return Size(np.where(usable, sizes[0], np.nan), np.minimum(*sizes[1:]), np.maximum(*sizes[1:]))

    def z(self, roles: Mapping[str, int]) -> Floats:
        return effects({role: self.numbers[column] for role, column in roles.items()}, len(self)).z

    def size_from_effects(self, roles: Mapping[str, int]) -> Size:
        """The |z| that these columns give. Its range adds up what rounding each of them can do."""
        given = {role: self.numbers[column] for role, column in roles.items()}
        size = np.abs(self.z(roles))
        low, high = size.copy(), size.copy()
        for role, column in roles.items():
            with np.errstate(invalid="ignore", over="ignore"):  # from cells such as inf
                shifted = [given | {role: given[role] + side * self.rounding(column)} for side in (-1, 1)]
            changes = [np.nan_to_num(np.abs(effects(values, len(self)).z) - size) for values in shifted]
            low += np.minimum(np.minimum(*changes), 0)
            high += np.maximum(np.maximum(*changes), 0)
        return Size(size, np.maximum(low, 0), high)

    def is_negative(self, column: int) -> Bools:
        """Other than codes for missing, such as −9."""
        return (self.numbers[column] < 0) & ~np.isin(self.numbers[column], (-1, -9, -99, -999))

    def has_negatives(self, column: int) -> bool:
        """More than a few strays."""
        return bool(self.is_negative(column).sum() > 0.02 * len(self.known(column)))

    def is_centred_on_one(self, column: int, strength: Floats | None) -> bool:
        """As odds ratios are. Betas that are all positive, as for the allele that raises the trait, crowd towards 0.

        `strength` is lowest in the rows whose effects should be smallest: it is the |z| from p, or else se.
        """
        values = self.known(column)
        if len(values) < 2 or self.has_negatives(column) or not np.ptp(values):
            return False
        low, middle, high = np.log(np.maximum(np.quantile(values, [0.1, 0.5, 0.9]), 1e-9))
        if abs(middle) < _NEAR_ONE and middle - low < 1.2:
            return True
        if strength is None or (both := np.isfinite(strength) & (self.numbers[column] > 0)).sum() < MANY_ROWS:
            return False
        # Rare variants' ratios are spread widely, but evenly on the log scale, and the weakest are still around 1.
        weakest = self.numbers[column][both][np.argsort(strength[both])[: both.sum() // 4]]
        is_even = abs(middle) < 0.15 * (high - low) and high - middle > 0.75 * (middle - low)
        return bool(is_even and abs(np.log(np.median(weakest))) < _NEAR_ONE)

    def is_centred_on_zero(self, column: int) -> bool:
        """As betas are, with or without their sign."""
        values = self.known(column)
        return self.has_negatives(column) or (len(values) >= 3 and bool(np.quantile(values, 0.75) < 0.4))

    def looks_null(self, roles: Mapping[str, int]) -> bool:
        """Whether most rows have a small |z|, as in any whole GWAS."""
        size = self.size_from_effects(roles).value
        return bool(np.count_nonzero(size < _NULL_Z) > np.count_nonzero(size >= _NULL_Z))

    def opposed_signs(self, roles: Mapping[str, int]) -> tuple[int, int, int]:
        """The rows in which only z is negative, those in which only the effect is, and those in which both are."""
        z = self.numbers[roles["z"]]
        given = {role: self.numbers[column] for role, column in roles.items() if role != "z"}
        beta = effects(given, len(self)).beta
        only_z, only_effect, both = (z < 0) & (beta > 0), (z > 0) & (beta < 0), (z < 0) & (beta < 0)
        return int(only_z.sum()), int(only_effect.sum()), int(both.sum())
