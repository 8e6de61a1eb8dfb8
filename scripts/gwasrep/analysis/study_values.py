"""One study at the tested variants, as the overlap and the inflation are measured on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri

from gwasrep.config.settings import Study
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.normal import abs_z_from_neglog10p, neglog10p_from_z
from gwasrep.stats.types import Floats

_MEDIAN_CHI2 = float(chdtri(1, 0.5))


@dataclass(frozen=True)
class StudyValues:
    """With NaN for what the study lacks."""

    name: str
    neglog10p: Floats
    own_z: Floats  # as its file has it, which may be on another scale than its p, as after genomic control
    n: Floats | None = None
    corrected_by: float | None = None  # its `inflation:`, by which z² has already been divided

    @classmethod
    def of(cls, table: JoinedTable, study: Study) -> "StudyValues":
        """For a remainder these are its plain values, as the tested ones are shrunk toward 0."""
        name, n = study.name, table.values("n", study.name)
        if (plain := table.values("plain_z", name)) is not None:
            return cls(name, neglog10p_from_z(plain), plain, n, study.inflation)
        neglog10p, z = (table.column(f"{statistic}.{name}").to_numpy() for statistic in ("neglog10p", "z"))
        return cls(name, neglog10p, z, n, study.inflation)

    @cached_property
    def size(self) -> Floats:
        """|z| from p, which is what the methods test."""
        return abs_z_from_neglog10p(self.neglog10p)

    @property
    def z(self) -> Floats:
        """That size, signed. An effect that was rounded to 0 has no sign, which matters only where p is under ½."""
        signed = np.sign(self.own_z) * self.size
        signed[(self.own_z == 0) & (self.neglog10p > np.log10(2))] = np.nan
        return signed


def lambda_gc(neglog10p: Floats) -> float:
    """The median z² over its value when no variant has an effect."""
    present = neglog10p[~np.isnan(neglog10p)]
    return float(chdtri(1, 10 ** -float(np.median(present)))) / _MEDIAN_CHI2 if len(present) else np.nan
