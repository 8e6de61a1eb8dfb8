"""Record what a run was made from."""

import logging
import platform
from importlib import metadata
from pathlib import Path

from gwasrep.config.document import Document
from gwasrep.pipeline.earlier import move_to_earlier
from gwasrep.pipeline.job import run
from gwasrep.pipeline.receipts import Receipt
from gwasrep.records import load
from gwasrep.records.replication import ReplicateRecord
from gwasrep.records.studies import JoinRecord, StudyRecord
from gwasrep.text.output import write_json

log = logging.getLogger("gwasrep")

# gseapy is no longer used, and is null unless it is installed. Its key stays for the programs that read it.
_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "pyarrow", "isal", "requests", "matplotlib", "gseapy", "liftover")


def main(
    *,
    config: Document,
    paths: dict[str, list[str]],
    warnings: list[str],
    version: str,
    current: list[str],
    receipts: list[Path],
    studies: list[Path],
    join: Path,
    tests: Path,
    provenance: Path,
) -> None:
    """`paths` has the files of the other inputs, whose checksums are taken from the jobs that read them."""
    move_to_earlier(provenance.parent, current)  # done at the start of a run too, but a `module` has no such hook
    for warning in warnings:  # of the config; from here they reach the report
        log.warning("%s", warning)
    joined, tested = load(JoinRecord, join), load(ReplicateRecord, tests)
    inputs = [
        _study(load(StudyRecord, path), given["source"], joined)
        for given, path in zip(config["studies"], studies, strict=True)
    ]
    read = {
        stamp.path: stamp.sha256
        for path in receipts
        for stamps in Receipt.load(path).inputs.values()
        for stamp in stamps
    }
    inputs += [_input(role, role, config[role], [read[path] for path in files]) for role, files in paths.items()]
    record = {
        "simulated": config["simulated"],
        "m": joined.m,
        "m_by_r": tested.m_by_r,
        "kappa": tested.kappa,
        "tau": tested.tau,
        "inputs": inputs,
        "config": config,
        "versions": {"gwasrep": version, "python": platform.python_version()} | _installed_versions(),
        "build": joined.build,
        "notes": joined.notes,
    }
    write_json(record, provenance)


def _study(study: StudyRecord, source: str | list[str], joined: JoinRecord) -> dict[str, object]:
    return _input("study", study.name, source, study.sha256) | {
        "layout": study.layout,
        "columns": study.columns,
        "parts": study.parts,
        "build": study.file_build,
        "build_told_by": study.build_basis or None,
        "lifted": study.lifted,
        "matched_under_other_rsid": joined.other_rsid.get(study.name, 0),
        "effects_set_aside": study.effects_set_aside,
    }


def _input(role: str, name: str, source: str | list[str], sha256: list[str]) -> dict[str, object]:
    """An input of several files has a list of checksums."""
    return {"role": role, "name": name, "source": source, "sha256": sha256[0] if len(sha256) == 1 else sha256}


def _installed_versions() -> dict[str, str | None]:
    versions: dict[str, str | None] = {}
    for name in _PACKAGES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = None
    return versions


if __name__ == "__main__":
    run(main)
