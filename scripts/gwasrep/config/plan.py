"""A checked config, and the inputs that it names."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gwasrep.config import checks
from gwasrep.config.document import merged, read_document
from gwasrep.config.schema import validated
from gwasrep.errors import InputError
from gwasrep.paths import PAPER_CONFIG
from gwasrep.sources.source import Source

REFERENCES = ("panel", "genes", "symbols", "pathways")
_AS_PAPER = ("alpha", "error", "direction", "missing")
_SIMULATION_KEYS = {"replicates", "seed"}


@dataclass(frozen=True)
class Input:
    key: str  # in the config
    name: str
    source: Source
    checksum: str | None = None
    columns: dict[str, str] | None = None

    @property
    def slug(self) -> str:
        """The name as part of a file name. A name is never used there as it stands, unless it is plain."""
        if re.fullmatch(r"[A-Za-z0-9_]{1,40}", self.name):
            return self.name
        return f"{re.sub(r'[^A-Za-z0-9]+', '_', self.name)[:40]}-{hashlib.sha256(self.name.encode()).hexdigest()[:8]}"


@dataclass(frozen=True)
class Plan:
    config: dict[str, Any]
    studies: list[Input]
    references: dict[str, Input]

    @property
    def inputs(self) -> list[Input]:
        return [*self.studies, *self.references.values()]

    @property
    def is_demo(self) -> bool:
        return all(study.source.kind == "demo" for study in self.studies)

    @property
    def is_paper(self) -> bool:
        """Whether the published tables answer the same question as this run."""
        if not self.config["versus_paper"]:
            return False
        paper = validated(read_document(PAPER_CONFIG))
        same_studies = {study.name for study in self.studies} == {study["name"] for study in paper["studies"]}
        return same_studies and all(self.config[key] == paper[key] for key in _AS_PAPER)

    def shown(self) -> dict[str, Any]:
        """The config without the secrets that a signed URL may hold."""
        studies = [
            given | {"source": str(study.source)}
            for given, study in zip(self.config["studies"], self.studies, strict=True)
        ]
        return self.config | {"studies": studies} | {key: str(item.source) for key, item in self.references.items()}


def load_plan(files: Sequence[Path], overrides: dict[str, Any], folders: Sequence[Path] = (Path(),)) -> Plan:
    """Merge `files` and then `overrides`. The paper's config is the base only when no study is asked for.

    A relative path is looked for in the first of `folders`, then beside the config files, then in the rest.
    """
    document: dict[str, Any] = {}
    for path in files:
        document = merged(document, read_document(path))
    if document.keys() <= _SIMULATION_KEYS and "studies" not in overrides:
        document = merged(read_document(PAPER_CONFIG), document)
    try:
        config = _with_defaults(validated(merged(document, overrides)))
        for fault in checks.faults(config):
            raise InputError(fault)
        return _plan(config, [folders[0], *(path.parent for path in reversed(files)), *folders[1:]])
    except InputError as error:
        raise InputError(f"Error in the config ({', '.join(map(str, files)) or PAPER_CONFIG.name}): {error}") from None


def _with_defaults(config: dict[str, Any]) -> dict[str, Any]:
    """The defaults that depend on other keys."""
    config["r"] = sorted(config.get("r", range(2, len(config["studies"]) + 1)))
    config["table6"].setdefault("r", config["r"][0])
    if "cfdr" in config and config["error"] == "fdr":
        config["cfdr"].setdefault("alpha", config["alpha"])
    return config


def _plan(config: dict[str, Any], folders: Sequence[Path]) -> Plan:
    def source(key: str, text: str) -> Source:
        parsed = Source.parse(text, config["hosts"])
        if fault := checks.source_fault(key, parsed):
            raise InputError(fault)
        return replace(parsed, name=_located(key, text, folders)) if parsed.kind == "path" else parsed

    studies = []
    for i, study in enumerate(config["studies"]):
        key = f"studies[{i}].source"
        studies.append(
            Input(key, study["name"], source(key, study["source"]), study.get("checksum"), study.get("columns"))
        )
    for fault in _repeats(studies):
        raise InputError(fault)
    references = {key: Input(key, key, source(key, config[key])) for key in REFERENCES if key in config}
    plan = Plan(config, studies, references)
    config["simulated"] |= any(item.source.is_simulated for item in plan.inputs)
    return plan


def _located(key: str, text: str, folders: Sequence[Path]) -> str:
    candidates = [folder / Path(text).expanduser() for folder in folders]
    for candidate in candidates:
        if candidate.is_file():
            if re.search("[{}]", str(candidate)):
                raise InputError(f"'{key}' is at {candidate}, and Snakemake takes braces for wildcards. Rename it.")
            return str(candidate)
    tried = " or ".join(dict.fromkeys(str(candidate.absolute()) for candidate in candidates))
    raise InputError(f"'{key}' is '{text}', but there is no file at {tried}. Correct the path.")


def _repeats(studies: Sequence[Input]) -> Iterator[str]:
    """One file can serve as two studies only if they take different columns from it."""
    seen: dict[tuple[Path, str], str] = {}
    for study in studies:
        same = (Path(study.source.path).resolve(), repr(sorted((study.columns or {}).items())))
        if (first := seen.setdefault(same, study.name)) != study.name:
            yield f"'{study.key}': {first} and {study.name} are the same file, {study.source}. Remove one of them."
