"""Fifty simulated studies of 50,000 variants against five, at every r, without and with the overlap test."""

from functools import partial

import numpy as np

from gwasrep.analysis.effort import predicted_seconds
from gwasrep.stats.direction import run_methods
from gwasrep.stats.normal import two_sided_p
from gwasrep.stats.types import Correlations, ErrorControl
from tests.benchmarks.measure import Figure, best_times, workflow_usage
from tests.support.files import tsv
from tests.support.studies import frames, saved
from tests.support.trust import METHODS, noise
from tests.support.workflow import save

M = 50_000
FEW, MANY = 5, 50
RHO = 0.2


def z_scores(n):
    """One variant in a hundred has an effect, in about half of the studies."""
    z = noise(RHO, M, n)
    z[::100] += 5 * (np.random.default_rng(1).random(z[::100].shape) < 0.5)
    return z


def cost_figures():
    """The rule that cuts work down rests on this prediction. Its error depends on the machine, so it has no target."""
    z = z_scores(MANY)
    ranges = Correlations(*(np.full((MANY, MANY), end) for end in (0, RHO)))
    test = partial(run_methods, two_sided_p(z), z=z, direction="any", correlations=ranges, adjust=False)
    for r in (2, MANY // 2):
        (seconds,) = best_times([partial(test, r, ["adafilter_overlap"], ErrorControl(0.01))], 1)
        yield Figure(f"one overlap test at r = {r}: measured / predicted", seconds / predicted_seconds(M, MANY))


def run(folder):
    yield from cost_figures()
    seconds = {}
    for n in (FEW, MANY):
        here = folder / str(n)
        here.mkdir()
        studies = saved(here, frames(z_scores(n)), [f"s{i}" for i in range(n)])
        for name, methods in (("default", METHODS[:-1]), ("with_overlap", METHODS)):
            config = {"name": name, "simulated": True, "studies": studies, "methods": list(methods)}
            seconds[n, name] = workflow_usage(here, "--configfile", save(here, config)).seconds
            yield Figure(f"{n} studies, {name}: seconds", seconds[n, name])
            for rule in ("replicate", "calibrate"):
                taken = tsv(here / f"results/{name}/benchmarks/{rule}.tsv")["s"][0]
                yield Figure(f"{n} studies, {name}: minutes in {rule}", taken / 60)
    yield Figure(f"{MANY} / {FEW} studies, default", seconds[MANY, "default"] / seconds[FEW, "default"], at_most=15)
    yield Figure(f"{MANY} / {FEW} studies, with_overlap", seconds[MANY, "with_overlap"] / seconds[FEW, "with_overlap"])
