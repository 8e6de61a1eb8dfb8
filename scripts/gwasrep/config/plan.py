"""A checked config, and the files that it names."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gwasrep.config import checks
from gwasrep.config.document import Document, as_written, merged, read_document
from gwasrep.config.locate import locate
from gwasrep.config.schema import validated
from gwasrep.config.settings import Settings, Simulations
from gwasrep.errors import InputError
from gwasrep.findings import Finding, Kind
from gwasrep.paths import PAPER_CONFIG
from gwasrep.sources.references import addresses
from gwasrep.sources.source import DEMO_STUDIES, Source

TWO_FILES_FIT = Kind("two_files_fit", "unchecked")

INIT_HEADING = "# Written by `gwasrep init`."
ROLES = ("panel", "genes", "symbols", "pathways", "ld_scores", "chain")
_AS_PAPER = ("alpha", "error", "direction", "missing")
_SIMULATION_KEYS = {"replicates", "seed"}


@dataclass(frozen=True)
class File:
    source: Source
    checksum: str | None = None
    build: str | None = None  # set for a reference that has one file for each build


@dataclass(frozen=True)
class Plan:
    settings: Settings
    simulations: Simulations
    studies: dict[str, list[File]]  # by name
    references: dict[str, list[File]]  # the other inputs, by config key
    redacted: Document  # the config with its defaults, and without the secrets that a signed URL may hold
    warnings: list[str]
    is_paper: bool  # whether the published tables answer the same question as this run

    @property
    def is_demo(self) -> bool:
        """Whether the studies are the demo's five, so that its planted truth applies."""
        sources = sorted(str(file.source) for files in self.studies.values() for file in files)
        return sources == sorted(f"demo:{name}" for name in DEMO_STUDIES)

    @property
    def findings(self) -> list[Finding]:
        return [TWO_FILES_FIT(warning) for warning in self.warnings]

    @property
    def all_files(self) -> list[File]:
        """With the references of either build."""
        return [file for files in (*self.studies.values(), *self.references.values()) for file in files]

    def files(self, role: str, build: str | None = None) -> list[File]:
        return [file for file in self.references.get(role, []) if file.build in (None, build)]

    def depends_on_build(self, role: str) -> bool:
        return any(file.build for file in self.references.get(role, []))

    @property
    def stated_build(self) -> str | None:
        """The run's build, where the config alone settles it."""
        stated = {study.build for study in self.settings.studies}
        shared = stated.pop() if len(stated) == 1 and not self.files("panel") else None
        return self.settings.build or shared

    @property
    def must_choose_build(self) -> bool:
        """Whether the files have to be looked at to know which references to fetch, and which studies to lift."""
        matters = any(map(self.depends_on_build, ("panel", "genes"))) or any(s.build for s in self.settings.studies)
        return matters and not self.stated_build


def load_plan(parsed: Document, files: Sequence[Path] = (), folders: Sequence[Path] = (Path(),)) -> Plan:
    """`parsed` is Snakemake's `config`, made from `files` and any `--config`.

    The paper's config is the base only when no study is asked for. A relative path is looked for in the first
    of `folders`, then beside the config files, then in the rest.
    """
    document = as_written(parsed, files)
    own_keys = {key for path in files for key in read_document(path) if key in parsed}
    if own_keys <= _SIMULATION_KEYS and "studies" not in document:
        document = merged(read_document(PAPER_CONFIG), document)
    try:
        config = _checked(document)
        beside = [path.parent for path in reversed(files)]
        everywhere = [folders[0], *beside, *folders[1:]]
        if home := _home_of_studies(config, files):
            return _plan(config, [home], [home, *everywhere])
        return _plan(config, everywhere, everywhere)
    except InputError as error:
        raise InputError(f"Error in the config ({', '.join(map(str, files)) or PAPER_CONFIG.name}): {error}") from None


def plan_in_memory(document: Document, frames: Collection[str]) -> Plan:
    """For a config that is no file. The studies named in `frames` are DataFrames, and have no files in the plan."""
    return _plan(_checked(document), [Path()], [Path()], frames)


def _checked(document: Document) -> Document:
    config = _with_defaults(validated(document))
    for fault in checks.faults(config):
        raise InputError(fault)
    return config


def _home_of_studies(config: Document, files: Sequence[Path]) -> Path | None:
    """The only folder in which to look for the studies, for a config from `gwasrep init`.

    Version 0.1 did not write `relative_to`, so its configs are known by their first line.
    """
    for path in reversed(files):
        if "studies" in read_document(path):
            from_init = path.read_text(encoding="utf-8-sig").startswith(INIT_HEADING)
            return path.resolve().parent if from_init or "relative_to" in config else None
    return None


def _with_defaults(config: Document) -> Document:
    """The defaults that depend on other keys."""
    config["r"] = sorted(config.get("r", range(2, len(config["studies"]) + 1)))
    config["table6"].setdefault("r", config["r"][0])
    if "cfdr" in config and config["error"] == "fdr":
        config["cfdr"].setdefault("alpha", config["alpha"])
    if any("build" in study for study in config["studies"]):
        config.setdefault("chain", "reference:chain")
    return config


def _plan(
    config: Document, study_folders: Sequence[Path], other_folders: Sequence[Path], frames: Collection[str] = ()
) -> Plan:
    warnings: list[str] = []

    def sources(key: str, given: str | list[str], folders: Sequence[Path]) -> Iterator[Source]:
        for text in given if isinstance(given, list) else [given]:
            source = Source.parse(text, config["hosts"])
            if fault := checks.source_fault(key, source):
                raise InputError(fault)
            paths = locate(key, text, folders, isinstance(given, list), warnings) if source.kind == "path" else []
            yield from [replace(source, name=path) for path in paths] or [source]

    studies, references = {}, {}
    redacted: Document = config | {"studies": []}
    for i, study in enumerate(config["studies"]):
        parts = list(sources(f"studies[{i}].source", [] if study["name"] in frames else study["source"], study_folders))
        studies[study["name"]] = [File(source, study.get("checksum")) for source in parts]
        redacted["studies"].append(study | {"source": _without_secrets(parts) or "a DataFrame"})
    for fault in checks.repeated_files(config, {name: [f.source for f in files] for name, files in studies.items()}):
        raise InputError(fault)
    for role in (role for role in ROLES if role in config):
        parts = list(sources(role, config[role], other_folders))
        references[role] = [file for source in parts for file in _resolved(source)]
        redacted[role] = _without_secrets(parts)
    everything = [file for files in (*studies.values(), *references.values()) for file in files]
    redacted["simulated"] |= any(file.source.is_simulated for file in everything)
    simulations = Simulations(redacted.pop("replicates"), redacted.pop("seed"))
    return Plan(Settings.of(redacted), simulations, studies, references, redacted, warnings, _is_paper(config))


def _without_secrets(sources: Iterable[Source]) -> str | list[str]:
    texts = [str(source) for source in sources]
    return texts[0] if len(texts) == 1 else texts


def _resolved(source: Source) -> list[File]:
    if source.kind != "reference":
        return [File(source)]
    if not (found := addresses(source.name)):
        raise InputError(f"The table of references has no address for {source}.")
    return [File(Source("url", address.url), address.checksum, address.build) for address in found]


def _is_paper(config: Document) -> bool:
    if not config["versus_paper"]:
        return False
    paper = validated(read_document(PAPER_CONFIG))
    ours, theirs = ({study["name"] for study in one["studies"]} for one in (config, paper))
    return ours == theirs and all(config[key] == paper[key] for key in _AS_PAPER)
