import json
import os
import re
import sys
import time
from dataclasses import asdict
from pathlib import Path

# Put this checkout's library ahead of any other copy, here and in the jobs.
SCRIPTS = Path(workflow.basedir).parent / "scripts"
if (SCRIPTS / "gwasrep").is_dir():
    sys.path.insert(0, str(SCRIPTS))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(SCRIPTS), os.getenv("PYTHONPATH")])))

from gwasrep.config.fingerprint import fingerprint
from gwasrep.config.plan import load_plan
from gwasrep.errors import InputError
from gwasrep.simulate.designs import FIGURES, GROUPS
from gwasrep.sources.source import DEMO, DEMO_FILES, DOWNLOADS, Source
from gwasrep.steps.job import logged_errors


def stop(error):
    """Exit with the message alone. Any exception would bring a traceback with it."""
    print(f"\n{error}\n", file=sys.stderr)
    sys.exit(1)


def plan_or_stop():
    """Config files are read again, as Snakemake's reading turns a study named `no` into False."""
    files = [Path(path) for path in workflow.config_settings.configfiles]
    overrides = dict(workflow.config_settings.config) if files else dict(config)
    try:
        return load_plan(files, overrides, [Path(), Path(workflow.workdir_init)])
    except InputError as error:
        stop(error)


STARTED = time.time()
PLAN = plan_or_stop()
SETTINGS = PLAN.config
STUDIES = {study.slug: study for study in PLAN.studies}
LIVE_ENRICHR = SETTINGS["enrichment"] == "enrichr"
REFERENCES = {
    role: item.source.path for role, item in PLAN.references.items() if not (role == "pathways" and LIVE_ENRICHR)
}
TESTING = {key: SETTINGS.get(key) for key in ("r", "methods", "alpha", "error", "kappa", "tau", "direction")}
INPUT_FILES = [*(study.source.path for study in PLAN.studies), *REFERENCES.values()]

RESULTS = f"results/{SETTINGS['name']}"
WORK = f"{RESULTS}/work"
LOGS = f"{RESULTS}/logs"
SIMULATIONS = "results/simulations"

# A finished download belongs to no rule, so no change of code or config, nor --forceall, fetches it again.
PENDING = {
    item.source.path: {"source": asdict(item.source), "checksum": item.checksum}
    for item in sorted(PLAN.inputs, key=lambda item: bool(item.checksum))
    if item.source.is_remote and item.source.path in INPUT_FILES and not Path(item.source.path).exists()
}
# Snakemake writes params and the config to disk, and a URL can be a secret, so these go by the environment.
os.environ.update(GWASREP_DOWNLOADS=json.dumps(PENDING))
config.clear()
config.update(PLAN.shown())


def pending_files():
    return "|".join(re.escape(Path(path).name) for path in PENDING) or "nothing"


def reference(role):
    return REFERENCES.get(role, [])


def per_test(pattern, wanted=True):
    return expand(pattern, method=SETTINGS["methods"], r=SETTINGS["r"]) if wanted else []


def growing(with_panel, without_panel=None):
    """A resource that doubles on each retry. Without a panel, the tables are some ten times as long."""
    first = with_panel if "panel" in REFERENCES or without_panel is None else without_panel
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


def shown(path, caption, category, name):
    """Mark an output for `snakemake --report`."""
    label = f"{name} (simulated data)" if SETTINGS["simulated"] or category == "Simulations" else name
    return report(path, caption=f"../report/{caption}.rst", category=category, labels={"result": label})


def run_figures():
    names = [
        "manhattan",
        "agreement",
        "overlap",
        "calibration",
        "qq",
        *["pathways"] * ("pathways" in SETTINGS),
    ]
    return {name: f"{RESULTS}/figures/{name}.png" for name in names}


def simulation_figures(suffix):
    names = {**{f"figure{n}": f"Figure {n}" for n in FIGURES}, "scenario5_text": "Scenario 5, code and text"}
    return {label: f"{SIMULATIONS}/{name}.{suffix}" for name, label in names.items()}


def live_enrichr():
    source = PLAN.references["pathways"].source
    return {"library": source.name, "host": source.host} if LIVE_ENRICHR else None


def comparable_table6():
    """The published ratios are to AdaFilter, at r = 2."""
    return "pathways" in SETTINGS and (SETTINGS["methods"][0], SETTINGS["table6"]["r"]) == ("adafilter", 2)


def recorded_config():
    """Without the simulations' keys, which have no bearing on the studies."""
    return {key: value for key, value in PLAN.shown().items() if key not in ("replicates", "seed")}


def analysis_rules():
    optional = {"read_panel": "panel", "enrich": "pathways", "cfdr": "cfdr"}
    names = ["read_panel", "join_studies", "replicate", "overlap", "calibrate", "annotate", "enrich", "cfdr"]
    return [getattr(rules, name) for name in names if optional.get(name, "studies") in SETTINGS]


def all_notes():
    return [*rules.join_studies.input.notes, *(step.output.notes for step in analysis_rules())]


def all_results():
    """So that a result file that was deleted is made again."""
    return [str(path) for step in analysis_rules() for path in step.output if not path.startswith(WORK)]


def check_access_to_downloads():
    from gwasrep.sources.fetch import check_access

    wanted = [str(path) for job in workflow.dag.needrun_jobs() for path in job.output if path in PENDING]
    try:
        check_access(Source(**PENDING[path]["source"]) for path in wanted)
    except InputError as error:
        stop(error)


def show_summaries():
    for path in (Path(RESULTS, "summary.txt"), Path(SIMULATIONS, "check.txt")):
        if path.exists() and path.stat().st_mtime >= STARTED:
            print(path.read_text(encoding="utf-8"))


def show_errors():
    for message in logged_errors([LOGS, f"{DOWNLOADS}/logs", f"{SIMULATIONS}/logs"], STARTED):
        print(f"\ngwasrep stopped. {message}\n", file=sys.stderr)
