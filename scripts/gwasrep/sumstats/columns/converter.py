"""Turn batch after batch of a study's text into numbers, and check at the end that the reading held throughout."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.stats.normal import abs_z_from_neglog10p, neglog10p_from_z
from gwasrep.stats.types import Bools, Floats
from gwasrep.sumstats.columns import recheck
from gwasrep.sumstats.columns.candidates import Candidates, Reading
from gwasrep.sumstats.columns.effects import EFFECT_ROLES, effects, is_null_effect
from gwasrep.sumstats.columns.header import Header
from gwasrep.sumstats.columns.p_values import P_ROLES, PValues
from gwasrep.sumstats.columns.quality import Quality
from gwasrep.sumstats.columns.sample import ColumnSample
from gwasrep.text import cells

EFFECTS_SET_ASIDE = Kind("effects_set_aside", "note")
CELLS_NOT_NUMBERS = Kind("cells_not_numbers", "note")
Z_NEVER_NEGATIVE = Kind("z_never_negative", "unchecked", "direction", "the z of {studies} may have lost its sign")

ROWS_PER_BATCH = 1000  # kept as evidence of what the columns hold
_ROWS_WITHOUT_MINUS = 100  # that show a z column to have no sign


class Values(NamedTuple):
    """A batch's statistics, for the file's effect allele. NaN is unknown."""

    neglog10p: Floats
    z: Floats
    beta: Floats  # a log odds ratio where the file has a ratio
    se: Floats
    eaf: Floats
    n: Floats
    info: Floats
    invalid: Bools  # p is there, but cannot be used
    maf: Floats  # also known where a file gives it without saying which allele is the minor one


class Converter:
    """Gives a batch's `Values` by one reading, and remembers enough of each batch to judge that reading."""

    def __init__(
        self, label: str, reading: Reading, offered: Candidates, header: Header, roles: Mapping[str, int]
    ) -> None:
        self._label, self._reading = label, reading
        self._offered = offered
        self._names = names = {role: header.names[i] for role, i in roles.items()}
        self.quality = Quality(header, roles, self._numbers)
        self._p_values = PValues(names) if names.keys() & set(P_ROLES) else None
        self._kept: list[ColumnSample] = []
        self._unreadable: Counter[str] = Counter()
        self._examples: dict[str, str] = {}
        self._signs: Counter[str] = Counter()
        self.effects_set_aside: str | None = None
        self.first_findings = list(self._act_on(reading))

    def _act_on(self, reading: Reading) -> Iterator[Finding]:
        """Refuse the study or set its effects aside, if the reading calls for it."""
        if reading.p_error:
            raise InputError(f"{self._label}: {reading.p_error}")
        yield from reading.findings
        if not (cause := reading.effects_error):
            return
        if not self._p_values or self._p_values.recovered_from_z:
            raise InputError(
                f"{self._label}: its p-values depend on effects that make no sense: {cause} {reading.effects_remedy}"
            )
        self.effects_set_aside = f"{cause} {reading.effects_remedy}"
        yield EFFECTS_SET_ASIDE(
            f"its effects were set aside, and it is tested on p alone, because {cause}", reading.effects_remedy
        )

    def values(self, text: Mapping[str, pa.Array]) -> Values:
        size = len(next(iter(text.values())))
        roles = self._reading.roles
        given = {role: self._numbers(role, text[role]) for role in EFFECT_ROLES if role in roles}
        beta, se, z, z_is_rough = effects(given, size)
        if p_values := self._p_values:
            p = cells.numbers(text[p_values.role])
            # PValues takes a z of 0 beside a p of 0 for a failed fit.
            zeros = np.flatnonzero(np.isinf(p) | ((p == 0) & (p_values.role == "p")))
            z[zeros[is_null_effect(given, zeros)]] = 0
            neglog10p, invalid = p_values.convert(text, z, p)
            signed = np.flatnonzero((np.isnan(z) | z_is_rough) & (np.abs(beta) > 0))
            z[signed] = np.sign(beta[signed]) * abs_z_from_neglog10p(neglog10p[signed])
            given[p_values.role] = p
        else:
            neglog10p, invalid = neglog10p_from_z(z), np.zeros(size, dtype=bool)
        if size:
            self._kept.append(
                ColumnSample({roles[role]: values for role, values in given.items()}).thinned(ROWS_PER_BATCH)
            )
            self._signs.update(plus=int(np.count_nonzero(z > 0)), minus=int(np.count_nonzero(z < 0)))
        eaf, maf = self.quality.frequencies(text)
        has_decimal_commas = any("," in (cell or "") for role in roles for cell in text[role][:20].to_pylist())
        n = self.quality.sample_size(text, has_decimal_commas)
        return Values(neglog10p, z, beta, se, eaf, n, self.quality.info(text), invalid, maf)

    def _numbers(self, role: str, text: pa.Array) -> Floats:
        values = cells.numbers(text)
        absent = np.isnan(values)
        if absent.any() and len(odd := np.flatnonzero(absent & ~cells.is_missing(text))):
            self._unreadable[role] += len(odd)
            self._examples.setdefault(role, text[int(odd[0])].as_py())
        return values

    def finish(self) -> Iterator[Finding]:
        """Raise if p cannot be used after all. Yields what the rows have shown."""
        names = self._names
        if self._p_values:
            self._p_values.refuse_mislabelled(self._label)
            yield from self._p_values.findings()
        for role, count in self._unreadable.items():
            yield CELLS_NOT_NUMBERS(
                f"column {names[role]} has cells that are not numbers, such as {self._examples[role]!r}. "
                f"They were read as missing: {count:,} in all."
            )
        yield from self.quality.findings()
        if self._kept:
            yield from self._act_on(recheck.check(self._reading, self._offered, ColumnSample.of(self._kept)))
        only_z = "z" in names and not names.keys() & {"beta", "odds_ratio"}
        if only_z and not self._signs["minus"] and self._signs["plus"] >= _ROWS_WITHOUT_MINUS:
            yield Z_NEVER_NEGATIVE(
                f"{names['z']} is never negative. That is right only if the effect allele is always the one that "
                "raises the trait.",
                f"If {names['z']} has lost its sign, remove that column from the file.",
            )
