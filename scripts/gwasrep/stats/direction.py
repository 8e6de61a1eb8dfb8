"""Several methods on one matrix, two-sided or with effects that must agree in sign."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gwasrep.stats.adafilter_overlap import adafilter_overlap
from gwasrep.stats.crossweight import crossweight
from gwasrep.stats.expected_false import Multiplicity
from gwasrep.stats.methods import LOCUS_TEST, METHODS, OVERLAP_TEST
from gwasrep.stats.ordered import Ordered, count_per_row
from gwasrep.stats.procedures import decide
from gwasrep.stats.sides import SIDES, TWO_SIDED, sided_p
from gwasrep.stats.types import Correlations, Decision, ErrorControl, Floats, Places, Sided


def run_methods(
    p: Floats,
    r: int,
    methods: Sequence[str],
    control: ErrorControl,
    z: Floats | None = None,
    *,
    direction: str = "any",
    correlations: Correlations | None = None,
    places: Places | None = None,
    adjust: bool = True,
) -> dict[str, Sided]:
    """Run each method. For the direction "same", run it at α/2 on the one-sided p-values of either sign.

    Only the signs of `z` are used; they must refer to one allele, and 0 or NaN is unknown. Without `correlations`,
    all are unknown. Without `adjust`, the overlap test leaves its adjusted values NaN and is several times faster.

    The locus test makes one decision for both signs. Without `places`, it takes each row as its own locus.
    """
    sides = SIDES[direction]
    per_side = replace(control, alpha=control.alpha / len(sides))
    by_variant = [name for name in methods if name != LOCUS_TEST]
    decisions = [run_side(p, r, by_variant, per_side, z, side, correlations, adjust) for side in sides]
    results = {name: tuple(by_method[name] for by_method in decisions) for name in by_variant}
    if LOCUS_TEST in methods:
        results[LOCUS_TEST] = (crossweight(p, r, z, direction, correlations, places).decide(control),)
    return {name: results[name] for name in methods}


def every_adjusted(
    p: Floats,
    r: int,
    method: str,
    control: ErrorControl,
    sides: Sided,
    z: Floats | None = None,
    *,
    direction: str = "any",
    correlations: Correlations | None = None,
    places: Places | None = None,
) -> Floats:
    """An adjusted value for every row, given the `sides` that `run_methods` made from the same arguments.

    NaN for a variant that was not tested, and throughout for a method that has no adjusted values.
    """
    if not METHODS[method].adjusts:
        return np.full(len(p), np.nan)
    if method == LOCUS_TEST:
        scores = sides[0].scores or crossweight(p, r, z, direction, correlations, places)
        return scores.every_adjusted(control.error)
    # No α rejects a variant that CoFilter does not select, or whose k·P(r) is over ½ in the overlap test.
    adjusted = np.full(len(p), np.inf)
    for side, tuned in zip(SIDES[direction], sides, strict=True):
        unlimited = replace(
            control,
            alpha=np.inf,
            kappas=control.kappas if tuned.kappa is None else (tuned.kappa,),
            taus=control.taus if tuned.tau is None else (tuned.tau,),
        )
        every = run_side(p, r, [method], unlimited, z, side, correlations)[method]
        adjusted[every.rows] = np.minimum(adjusted[every.rows], len(sides) * every.adjusted)
    if control.error == "fdr" and sides[0].kappa is None:  # the inverse of an e-value is no probability
        np.minimum(adjusted, 1, out=adjusted)
    if method == OVERLAP_TEST:  # these values are upper bounds, and the decisions bound them more closely
        rows = np.concatenate([side.rows for side in sides])
        rejected = np.minimum(adjusted[rows], control.alpha)
        np.maximum(adjusted, np.nextafter(control.alpha, np.inf), out=adjusted)
        adjusted[rows] = rejected
    adjusted[count_per_row(~np.isnan(p)) < r] = np.nan
    return adjusted


def run_side(
    p: Floats,
    r: int,
    methods: Sequence[str],
    control: ErrorControl,
    z: Floats | None,
    side: int,
    correlations: Correlations | None,
    adjust: bool = True,
) -> dict[str, Decision]:
    """Run each method on one side, at the whole of `control.alpha`. Methods share a sort wherever they can."""
    screen = control.alpha if all(METHODS[name].screens for name in methods) else np.inf
    sorts: dict[float, Ordered] = {}
    decisions = {}
    for name in methods:
        unknown = 1.0 if side == TWO_SIDED else METHODS[name].p_of_unknown_sign
        if unknown not in sorts:
            sorts[unknown] = Ordered(sided_p(p, z, side, unknown), r, screen)
        ordered = sorts[unknown]
        if name == OVERLAP_TEST:
            multiplicity = Multiplicity(p, r, z, correlations, side)
            decisions[name] = adafilter_overlap(ordered, control, multiplicity, adjust).among(ordered.rows)
        else:
            decisions[name] = decide(name, ordered, control)
    return decisions


def union(sides: Sided) -> Decision:
    """The rows that any side rejects, with adjusted values that compare with the whole α."""
    if len(sides) == 1:
        return sides[0]
    rows = np.concatenate([side.rows for side in sides])
    adjusted = len(sides) * np.concatenate([side.adjusted for side in sides])
    order = np.argsort(adjusted, kind="stable")
    distinct, first = np.unique(rows[order], return_index=True)
    return Decision(distinct, adjusted[order][first])
