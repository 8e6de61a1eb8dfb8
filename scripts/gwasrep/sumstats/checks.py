"""Signs that a study is not what the procedures assume."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from gwasrep.stats.types import Floats

_STRONG = 4.0  # |z|
_FEWEST = 10


def only_significant(neglog10p: Floats) -> Iterator[str]:
    """Half of a whole GWAS has p > ½; even the most polygenic has a good share."""
    if len(neglog10p) >= _FEWEST and (neglog10p < 1).mean() < 0.1:
        yield (
            f"only {(neglog10p < 1).sum():,} of its {len(neglog10p):,} variants have p > 0.1, so it seems to hold "
            "only its significant variants. The procedures need the whole distribution: use the full file."
        )


def poor_coverage(coverage: Mapping[str, float]) -> Iterator[str]:
    for name, share in coverage.items():
        if share < 0.5:
            yield (
                f"{name}: it covers under half ({share:.0%}) of the variants that the other studies share. "
                "Check that its file is complete; `missing: keep` tests the variants that it lacks."
            )


def opposed_effects(variants: pd.DataFrame, names: list[str]) -> Iterator[str]:
    """A study is suspect when, at signals strong in both, it opposes most of the others."""
    z = {name: variants[f"z.{name}"].to_numpy() for name in names}
    strong = {name: np.flatnonzero(np.abs(z[name]) > _STRONG) for name in names}
    for name in names:
        opposes, compared = [], 0
        for other in names:
            both = np.intersect1d(strong[name], strong[other], assume_unique=True)
            if other != name and len(both) >= _FEWEST:
                compared += 1
                if (z[name][both] * z[other][both] < 0).mean() > 2 / 3:
                    opposes.append(other)
        if 2 * len(opposes) > compared:
            yield (
                f"{name}: at strong signals its effects mostly oppose those of {', '.join(opposes)}. An effect "
                "allele is probably mislabelled: check it, and set `columns: {effect_allele: NAME}`."
            )
