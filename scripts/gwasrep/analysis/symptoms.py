"""What one study's own values show of the settings in which the methods fail."""

from dataclasses import dataclass

import numpy as np

from gwasrep.analysis.study_values import StudyValues, lambda_gc
from gwasrep.records.variants import JoinedTable
from gwasrep.stats.normal import abs_z_from_neglog10p, two_sided_p
from gwasrep.stats.types import Floats

_LAMBDA_MARGIN = 0.05
_LAMBDA_SD = 2.33  # over the root of the number of independent variants, this is the standard error of λ
_LAMBDA_STANDARD_ERRORS = 3.5  # a generous number, as that standard error ignores LD
_STRONG_P = 1e-3

_SELECTED_SHARE = 0.02  # of the p-values are over ½
_FEWEST_TO_TELL_SELECTION = 20

LOW_N = 0.6  # of the 90th percentile: a little under the advised filter, so that a filtered study passes
RARE = 0.01  # minor allele frequency

_MOST_DECIMALS = 6  # rounding to more does no harm at a genome-wide threshold
_COARSE_DECIMALS = 3  # rounding to this many does harm even where no p-value becomes 0
_GRID_TOLERANCE = 1e-3  # of the last decimal place
_STRAYS_PER_STEP = 0.1  # p-values off the grid, such as those taken from beta and se, for each at the smallest step
_ZERO = 1e-290  # under this, a p-value was written as 0
# So many p-values must have one digit, or equal the smallest step, to rule out chance.
_FEWEST_BESIDE_ZEROS, _FEWEST_AT_ONE_STEP = 5, 12


@dataclass(frozen=True)
class Symptoms:
    looks_selected: bool
    wider_than_noise: bool
    low_n_share: float
    rounded_decimals: int | None
    rare_share: float

    @classmethod
    def of(cls, study: StudyValues, table: JoinedTable) -> "Symptoms":
        wide, rare = is_wider_than_noise(study.neglog10p), _rare_share(table.values("eaf", study.name))
        return cls(_looks_selected(study), wide, _low_n_share(study), rounded_decimals(study), rare)


def _looks_selected(study: StudyValues) -> bool:
    """Whether the study has almost no p-value over ½. Half of the null variants would."""
    present = study.neglog10p[~np.isnan(study.neglog10p)]
    return len(present) >= _FEWEST_TO_TELL_SELECTION and float(np.mean(present < np.log10(2))) < _SELECTED_SHARE


def all_are_hits(table: JoinedTable) -> bool:
    """Whether almost every row has a small p in some study, as where each study's hits were pooled.

    Small is under 0.05 over the number of studies, which at most one null row in twenty reaches.
    """
    strongest = np.zeros(len(table))
    for study in table.studies:
        np.fmax(strongest, table.column(f"neglog10p.{study}").to_numpy(), out=strongest)
    quiet = strongest < np.log10(20 * len(table.studies))
    return len(table) >= _FEWEST_TO_TELL_SELECTION and float(quiet.mean()) < _SELECTED_SHARE


def is_wider_than_noise(neglog10p: Floats) -> bool:
    """Whether λ is high even without the strong signals, which raise it harmlessly."""
    bulk = neglog10p[neglog10p < -np.log10(_STRONG_P)]
    if not len(bulk):
        return True
    return lambda_gc(bulk) > 1 + max(_LAMBDA_MARGIN, _LAMBDA_STANDARD_ERRORS * _LAMBDA_SD / len(bulk) ** 0.5)


def _low_n_share(study: StudyValues) -> float:
    """The share of a study's tested variants whose N is well under its usual N. 0 if it has no N."""
    n = np.empty(0) if study.n is None else study.n[~np.isnan(study.n) & ~np.isnan(study.neglog10p)]
    return float(np.mean(n < LOW_N * np.percentile(n, 90))) if len(n) else 0.0


def _rare_share(eaf: Floats | None) -> float:
    """The slack is for single precision, so that a study that was filtered at RARE has none."""
    return 0.0 if eaf is None else float(np.mean(np.abs(eaf - 0.5) > 0.5 - RARE + 1e-6))


def rounded_decimals(study: StudyValues) -> int | None:
    """The number of decimals to which a study's p-values were rounded, if they were and it matters.

    Rounding to significant digits does no harm. It is told apart by the small p-values, which then have more decimals.
    """
    neglog10p = study.neglog10p[study.neglog10p > 0.5]  # the large p-values tell nothing
    if study.corrected_by:
        p = two_sided_p(abs_z_from_neglog10p(neglog10p) * np.sqrt(study.corrected_by))
    else:
        p = 10.0**-neglog10p
    for decimals in range(1, _MOST_DECIMALS + 1):
        steps = p * 10**decimals
        became_zero, kept = p[steps < 0.5], steps[steps >= 0.5]
        off_grid = np.abs(kept - np.round(kept)) > _GRID_TOLERANCE
        at_one_step = np.count_nonzero(kept[~off_grid] < 1.5)
        if off_grid.sum() > _STRAYS_PER_STEP * at_one_step:
            continue
        if len(became_zero) and became_zero.max() < _ZERO:
            if np.count_nonzero(kept < 10) >= _FEWEST_BESIDE_ZEROS:
                return decimals
        # Zeros may have been recovered from beta and se, and then look like a study's strong signals.
        elif at_one_step >= _FEWEST_AT_ONE_STEP and (len(became_zero) or decimals <= _COARSE_DECIMALS):
            return decimals
    return None
