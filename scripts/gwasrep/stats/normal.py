"""Between z-scores and two-sided p-values, on the log scale where doubles would underflow."""

import numpy as np
from scipy.special import erfc, log_ndtr, ndtri_exp

from gwasrep.stats.types import Floats

LN10 = float(np.log(10))


def two_sided_p(z: Floats) -> Floats:
    return erfc(np.abs(z) * np.sqrt(0.5))


def neglog10p_from_z(z: Floats) -> Floats:
    return np.abs(log_ndtr(-np.abs(z)) + np.log(2)) / LN10


def abs_z_from_neglog10p(neglog10p: Floats) -> Floats:
    return np.abs(ndtri_exp(-neglog10p * LN10 - np.log(2)))
