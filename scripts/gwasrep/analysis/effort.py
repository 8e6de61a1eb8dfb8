"""Keep leave-one-out and the calibration to about five minutes each, when our own two tests run on many studies.

The cost is predicted from the size of the problem and never read from a clock, so every machine gives the same tables.
"""

from collections.abc import Sequence

from gwasrep.findings import Kind
from gwasrep.simulate.designs import M

CUT_DOWN = Kind("cut_down", "note")

_BUDGET_SECONDS = 300
_ADJUSTING_SECONDS = 0.5  # of one test. Every adjusted value of the overlap test costs several times as much
_SECONDS_PER_VARIANT_AND_PAIR = 2.5e-8  # of one overlap test on one core, from the benchmark many_studies
DRAWS, _FEWEST_DRAWS = 100, 10  # of the calibration


def predicted_seconds(variants: int, studies: int) -> float:
    """Of one overlap test, which weighs each study against each other one at every variant."""
    return _SECONDS_PER_VARIANT_AND_PAIR * variants * studies**2


def can_adjust_all(variants: int, studies: int) -> bool:
    return predicted_seconds(variants, studies) <= _ADJUSTING_SECONDS


def leave_one_out_rs(variants: int, studies: int, rs: Sequence[int], headline_r: int) -> list[int]:
    """The values of r at which such a test is repeated without each study: all, the headline's, or none."""
    for chosen in (rs, [headline_r]):
        tests = studies * sum(r < studies for r in chosen)
        if tests * predicted_seconds(variants, studies - 1) <= _BUDGET_SECONDS:
            return list(chosen)
    return []


def calibration_draws(studies: int, rs: Sequence[int], headline_r: int) -> dict[int, int]:
    """How many draws such a test gets at each r. Each draw is tested with signal and without."""
    affordable = int(_BUDGET_SECONDS / (2 * predicted_seconds(M, studies)))
    if affordable >= DRAWS * len(rs):
        return dict.fromkeys(rs, DRAWS)
    return {headline_r: max(min(affordable, DRAWS), _FEWEST_DRAWS)}
