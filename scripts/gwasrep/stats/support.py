"""What stands behind a discovery: how strong its r-th study is, and whether its studies agree in sign."""

import numpy as np

from gwasrep.stats.types import Floats

CLEAR = 3.0  # −log10 p at which a study's sign counts, even if it is not among the r strongest


def strength(neglog10p: Floats, r: int) -> Floats:
    """−log10 of the r-th smallest p; NaN with fewer than r."""
    return -np.sort(-neglog10p, axis=1)[:, r - 1]


def signs_agree(neglog10p: Floats, z: Floats, r: int) -> Floats:
    """1 or 0, over the r strongest studies and any other with p ≤ 0.001. NaN if too few signs are known.

    The other studies are left out because the sign of a null effect is a coin toss.
    """
    counted = neglog10p >= np.minimum(strength(neglog10p, r), CLEAR)[:, None]
    up, down = ((counted & side).sum(axis=1) for side in (z > 0, z < 0))
    return np.where((up > 0) & (down > 0), 0.0, np.where(up + down >= r, 1.0, np.nan))
