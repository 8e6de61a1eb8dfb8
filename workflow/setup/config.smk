# Check the config, and name the run's folders.

from gwasrep.config.plan import load_plan
from gwasrep.errors import InputError

# Snakemake has no documented way to give the folder in which it was started, before --directory.
# A job on a cluster parses this file too, from another folder, and inherits the variable.
if workflow.is_main_process:
    os.environ.update(GWASREP_STARTED_IN=str(getattr(workflow, "rundir", None) or os.getenv("PWD", ".")))
STARTED_IN = Path(os.getenv("GWASREP_STARTED_IN", "."))


def plan_or_stop():
    try:
        return load_plan(dict(config), [Path(path) for path in workflow.configfiles], [Path(), STARTED_IN])
    except InputError as error:
        stop(error)


PLAN = plan_or_stop()
SETTINGS = PLAN.settings
TESTING = SETTINGS.testing
STUDIES = {study.slug: study for study in SETTINGS.studies}
LIVE_ENRICHR = SETTINGS.enrichment == "enrichr"

RESULTS = f"results/{SETTINGS.name}"
WORK = f"{RESULTS}/work"
LOGS = f"{RESULTS}/logs"
SIMULATIONS = "results/simulations"
OVERLAP_STUDY = "results/overlap_study"

# Snakemake writes the config to disk, and a URL can be a secret.
config = dict(PLAN.redacted)

# The summary has these too, but a dry run has no summary.
for warning in PLAN.warnings:
    print(f"WARNING: {warning}", file=sys.stderr)
