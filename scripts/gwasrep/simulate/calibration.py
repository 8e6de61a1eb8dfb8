"""How the chosen methods fare on simulated studies with the user's own n, r, α and overlap.

Each draw of noise is tested twice: with planted effects, and as it is. A filtering method can pass the first design
and fail the second, as true discoveries dilute its false ones.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtrc, ndtr

from gwasrep.progress import rounds
from gwasrep.simulate.designs import FIGURE1_MEANS, PI1, Cell, M
from gwasrep.simulate.draw import draw, means
from gwasrep.simulate.run import generator, outcome
from gwasrep.stats.direction import run_methods, union
from gwasrep.stats.normal import two_sided_p
from gwasrep.stats.overlap import nearest_correlation
from gwasrep.stats.types import Correlations, ErrorControl, Floats

DRAWS = 200
_SEED = 0
_STANDARD_ERRORS = 3

ASSUMPTIONS = (
    f"Simulated, not measured on these studies: up to {DRAWS} draws of {M:,} independent tests with normal z-scores "
    f"at the measured correlations. {PI1:.0%} of them have an effect in r or more studies and 1% in fewer; effects are "
    "3, 4 or 5 standard errors, of either sign. The design with no signal has the same noise and no effect anywhere. "
    "There is no LD, so each test is its own locus. Real error rates depend on the real effects."
)


@dataclass(frozen=True)
class Design:
    """What the simulated studies share with the user's."""

    correlation: Floats  # of the noise
    ranges: Correlations  # what the methods that use it are told
    control: ErrorControl
    direction: str = "any"
    unsigned: Sequence[int] = ()  # the studies whose signs are hidden from the methods


@dataclass(frozen=True)
class Outcomes:
    """One method at one r: a value for each draw."""

    errors: Floats
    recalls: Floats
    errors_no_signal: Floats


def calibrate(
    design: Design, rs: Sequence[int], methods: Sequence[str], limits: Mapping[tuple[str, int], int] | None = None
) -> dict[tuple[str, int], Outcomes]:
    """By method and r. `limits` gives some of those fewer draws, or none."""
    control = design.control
    base = Cell("calibration", "", 0, 2, nearest_correlation(design.correlation), FIGURE1_MEANS)
    noise_rng = generator(_SEED, replace(base, scenario="calibration noise"))
    cells = {r: replace(base, r=r) for r in rs}
    effect_rngs = {r: generator(_SEED, cell) for r, cell in cells.items()}
    nothing_replicates = np.zeros(M, dtype=bool)
    outcomes = defaultdict(list)
    draws = {(method, r): min(DRAWS, (limits or {}).get((method, r), DRAWS)) for method in methods for r in rs}
    for number in rounds(range(max(draws.values())), "Calibrating"):
        noise = np.asfortranarray(draw(base, noise_rng).noise)
        noise_p = two_sided_p(noise)
        for r, rng in effect_rngs.items():
            chosen = [method for method in methods if number < draws[method, r]]
            if not chosen:
                continue
            sample = draw(cells[r], rng, noise)
            if design.direction == "same":  # a variant that replicates must then have one sign throughout
                sample = sample._replace(signs=np.abs(sample.signs) * rng.choice([-1, 1], (len(sample.signs), 1)))
            z, p = noise.copy(order="F"), noise_p.copy(order="F")
            z[sample.carriers] = sample.z_of_carriers(means(cells[r], control.error))
            p[sample.carriers] = two_sided_p(z[sample.carriers])
            with_signal, without = _rejected(p, z, r, chosen, design), _rejected(noise_p, noise, r, chosen, design)
            for method in chosen:
                error, recall = outcome(with_signal[method], sample.replicates, control.error)
                error_no_signal, _ = outcome(without[method], nothing_replicates, control.error)
                outcomes[method, r].append((error, recall, error_no_signal))
    return {test: Outcomes(*np.array(values, dtype=float).T) for test, values in outcomes.items()}


def standard_error(values: Floats) -> float:
    """The Monte Carlo standard error of their mean."""
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def clearly_exceeds(errors: Floats, alpha: float) -> bool:
    """Whether the mean error is over α by three Monte Carlo standard errors.

    Where each draw errs wholly or not at all, an exact binomial test at the same level takes its place.
    """
    if alpha < 1 and np.isin(errors, (0, 1)).all():
        return bool(bdtrc(int(errors.sum()) - 1, len(errors), alpha) < ndtr(-_STANDARD_ERRORS))
    return bool(errors.mean() - _STANDARD_ERRORS * standard_error(errors) > alpha)


def _rejected(p: Floats, z: Floats, r: int, methods: Sequence[str], design: Design) -> dict[str, np.ndarray]:
    if design.unsigned:
        z = z.copy(order="F")
        z[:, design.unsigned] = np.nan
    results = run_methods(
        p, r, methods, design.control, z, direction=design.direction, correlations=design.ranges, adjust=False
    )
    return {method: union(sides).rows for method, sides in results.items()}
