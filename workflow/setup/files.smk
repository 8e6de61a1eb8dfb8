# Where the inputs are, and which of them have yet to be downloaded.

import re

from gwasrep.config.plan import ROLES
from gwasrep.pipeline.addresses import hand_over
from gwasrep.records import load
from gwasrep.records.build import BuildRecord
from gwasrep.sources.damaged import set_aside_marked
from gwasrep.sources.source import DEMO, DEMO_FILES, DOWNLOADS

# A job on a cluster parses this file too, and must leave its inputs in place.
if workflow.is_main_process:
    set_aside_marked()

# A finished download belongs to no rule, so no change of code or config, nor --forceall, fetches it again.
PENDING = {
    file.source.path: file
    for file in sorted(PLAN.all_files, key=lambda file: bool(file.checksum))
    if file.source.is_remote and not Path(file.source.path).exists()
}
hand_over({path: (file.source, file.checksum) for path, file in PENDING.items()})


def pending_files():
    return "|".join(re.escape(Path(path).name) for path in PENDING) or "nothing"


def paths_of(files):
    return [file.source.path for file in files]


def study_files(wildcards):
    return paths_of(PLAN.studies[STUDIES[wildcards.study].name])


def run_build(wildcards):
    """The run's genome build, or None where neither the rules nor the config need to know it before the join."""
    if not PLAN.must_choose_build:
        return PLAN.stated_build
    record = Path(checkpoints.choose_build.get().output.record)
    return load(BuildRecord, record).build


def reference(role):
    """The files of the config key `role`, as a rule's input. A `reference:` source waits for the run's build."""
    if role == "pathways" and LIVE_ENRICHR:
        return []
    if PLAN.depends_on_build(role):
        return lambda wildcards: paths_of(PLAN.files(role, run_build(wildcards)))
    return paths_of(PLAN.files(role))


def chain_for(study, wildcards):
    """The chain file, if `study` has to be lifted."""
    if study.build is None or study.build == (build := run_build(wildcards)):
        return []
    return paths_of(PLAN.files("chain", build))


def study_chain(wildcards):
    return chain_for(STUDIES[wildcards.study], wildcards)


def input_paths(wildcards):
    """The paths of the inputs other than studies, by config key."""
    paths = {role: files(wildcards) if callable(files := reference(role)) else files for role in ROLES}
    paths["chain"] = sorted({path for study in SETTINGS.studies for path in chain_for(study, wildcards)})
    return {role: files for role, files in paths.items() if files}


def all_inputs(wildcards):
    return [
        path for files in [*map(paths_of, PLAN.studies.values()), *input_paths(wildcards).values()] for path in files
    ]
