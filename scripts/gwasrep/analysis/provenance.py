"""What a run was made from, as provenance.json has it."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib import metadata

from gwasrep.config.document import Document
from gwasrep.records.replication import OverlapRecord, ReplicateRecord
from gwasrep.records.studies import JoinRecord, StudyRecord

_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "pyarrow", "isal", "requests", "matplotlib", "gseapy", "liftover")


def describe_run(
    config: Document,
    version: str,
    studies: Sequence[StudyRecord],
    references: Mapping[str, list[str]],
    joined: JoinRecord,
    overlap: OverlapRecord,
    tested: ReplicateRecord,
) -> Document:
    """`references` has the sha256 of each file of the other inputs, by config key."""
    inputs = [_study(study, given["source"], joined) for given, study in zip(config["studies"], studies, strict=True)]
    inputs += [_input(role, role, config[role], sha256) for role, sha256 in references.items()]
    return {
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
        "filtered": joined.filtered,
        "subtracted": [asdict(item) for item in overlap.subtractions],
        "robust_deflation": tested.deflated_by,
    }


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
