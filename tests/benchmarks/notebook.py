"""`replicate_studies` against the workflow, on the real height pair of chromosome 22."""

import shutil

import gwasrep
from tests.benchmarks.measure import Figure, best_times
from tests.support.files import REPO
from tests.support.workflow import command, save, studies
from tests.support.workflow import run as run_command


def run(folder):
    data = REPO.parent / "shared/data"
    if not data.is_dir():
        print("  skipped: the reference data is absent")
        return
    paths = dict(zip(("GIANT", "UKB"), sorted(data.glob("gwas/height-chr22/*")), strict=True))
    keys = {"methods": ["crossweight"], "ld_scores": str(data / "annotation/eur_w_ld_chr/22.l2.ldscore.gz")}
    config = save(folder, {"name": "height", "studies": studies(**paths)} | keys)

    def workflow():
        shutil.rmtree(folder / "results", ignore_errors=True)
        run_command(command(folder, "--configfile", config))

    function, whole = best_times([lambda: gwasrep.replicate_studies(paths, **keys), workflow], 2)
    yield Figure("replicate_studies, in seconds", function)
    yield Figure("the workflow, in seconds", whole)
    yield Figure("replicate_studies over the workflow", function / whole, at_most=0.25)
