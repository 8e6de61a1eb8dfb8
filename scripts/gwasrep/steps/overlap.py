"""Estimate how much each pair of studies overlaps."""

import logging
from itertools import combinations

import numpy as np
import pandas as pd

from gwasrep.stats.overlap import FEWEST, null_correlation
from gwasrep.steps import joined
from gwasrep.steps.job import Notes
from gwasrep.text.output import write_table

log = logging.getLogger(__name__)


def overlap(variants: str, output: str) -> Notes:
    names, z = joined.study_names(variants), joined.matrix(variants, "z")
    unsigned = [name for name, column in zip(names, z.T, strict=True) if np.isnan(column).all()]
    for name in unsigned:
        log.warning(
            "%s: its overlap with the other studies is NA, because it has no signed effects: "
            "that takes a beta, odds ratio or z, and an effect allele that is a base.", name,
        )  # fmt: skip
    pairs = []
    for (a, one), (b, other) in combinations(zip(names, z.T, strict=True), 2):
        correlation = round(null_correlation(one, other), 4)
        if np.isnan(correlation) and not {a, b} & {*unsigned}:
            log.warning("The overlap of %s and %s is NA: under %d variants have |z| < 2 in both.", a, b, FEWEST)
        pairs.append({"study_a": a, "study_b": b, "correlation": correlation})
    write_table(pd.DataFrame(pairs), output)
    return {"studies": names, "pairs": pairs}
