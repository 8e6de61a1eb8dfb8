"""What `gwasrep init` finds in the files that it is shown: their studies, columns and builds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gwasrep.config.locate import matching_files
from gwasrep.errors import InputError
from gwasrep.features.recognise import recognise_features
from gwasrep.sumstats.builds.run_build import builds_of_studies
from gwasrep.sumstats.builds.telling import commonest
from gwasrep.sumstats.study_file import StudyFile

_SUFFIXES = r"(\.(gz|bgz|bz2|xz|zst|zip|tar|tgz|parquet|tsv|csv|txt|vcf|tbl|sumstats))+$"
_SIGNED = {"z", "beta", "odds_ratio", "fold_change", "statistic"}
_UNSIGNED = "no signed effects, so overlap and direction will be unknown"


@dataclass
class Found:
    """One study."""

    path: Path  # as it was typed, which may be a pattern
    files: list[Path]
    name: str
    notes: list[str]
    features: str | None  # what its rows are; None if the file could not be read
    columns: dict[str, str] = field(default_factory=dict)  # those that the config has to name
    build: str | None = None

    @property
    def readable(self) -> bool:
        return self.features is not None


def studies_in(path: Path) -> list[Found]:
    """One study, or one for each p column of a table of features that has several."""
    if not (files := matching_files(Path(), path, several=True)):
        raise InputError(f"{path}: there is no such file.")
    name = _safe(re.sub(_SUFFIXES, "", path.name))
    try:
        if table := recognise_features(files[0]):
            notes = _described(table.tool, table.columns)
            several = [
                Found(path, files, _safe(p), [*notes, f"{'p:':<15}{p}"], table.features, {"p": p})
                for p in table.p_columns
            ]
            notes += [_UNSIGNED] * _SIGNED.isdisjoint(table.columns)
            return several or [Found(path, files, name, notes, table.features)]
        with StudyFile(files, {}) as study:
            notes = _described(study.layout.name, study.columns) + study.warnings
            signed = study.columns.keys() & _SIGNED and study.columns.keys() & {"effect_allele", "other_allele"}
        return [Found(path, files, name, notes + [_UNSIGNED] * (not signed), "variants")]
    except InputError as error:
        return [Found(path, files, name, [f"TO FIX: {error}"], None)]


def features_of(studies: Sequence[Found]) -> str:
    """The config's `features`."""
    example = {study.features: study.path for study in studies if study.features}
    if "variants" in example and len(example) > 1:
        other = next(path for features, path in example.items() if features != "variants")
        raise InputError(
            f"{example['variants']} holds variants, and {other} genes or other features. Give files of one kind."
        )
    return min(example, default="variants")  # genes before other


def tell_builds(studies: Sequence[Found]) -> str | None:
    """Give each study its build, where that can be told. Returns the build of most of them, or GRCh37 in a tie."""
    readable = [study for study in studies if study.readable]
    builds = builds_of_studies({str(study.path): (study.files, study.columns) for study in readable})
    for study in readable:
        study.build = builds[str(study.path)]
        study.notes.append(f"{'build:':<15}{study.build or 'could not be told'}")
    return commonest([study.build for study in readable])


def _described(layout: str, columns: Mapping[str, str]) -> list[str]:
    return [f"{role + ':':<15}{name}" for role, name in {"layout": layout, **columns}.items()]


def _safe(text: str) -> str:
    return re.sub(r"[^\w.-]+", "_", text).strip("._-")[:80] or "study"
