"""What `gwasrep init` finds in the files that it is shown: their studies, columns and builds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gwasrep.config.locate import matching_files
from gwasrep.errors import InputError
from gwasrep.features.reader import read_features
from gwasrep.features.recognise import recognise_features
from gwasrep.findings import Finding
from gwasrep.sumstats.builds.run_build import builds_of_studies
from gwasrep.sumstats.builds.telling import commonest
from gwasrep.sumstats.reader import read_study
from gwasrep.sumstats.study_file import StudyFile

OTHER_SPECIES = "species: other"

_SUFFIXES = r"(\.(gz|bgz|bz2|xz|zst|zip|tar|tgz|parquet|tsv|csv|txt|vcf|tbl|sumstats))+$"
_EFFECTS = {"z", "beta", "odds_ratio", "score", "fold_change", "statistic"}
_ALLELES = {"effect_allele", "other_allele"}
_READ_WHOLE = 5_000_000  # bytes; of a larger GWAS, only the first rows are looked at


@dataclass
class Found:
    """One study."""

    path: Path  # as it was typed, which may be a pattern
    files: list[Path]
    name: str
    features: str | None = None  # what its rows are, if that can be told
    columns: dict[str, str] = field(default_factory=dict)  # those that the config has to name
    notes: list[str] = field(default_factory=list)
    readable: bool = True
    has_effects: bool = False
    has_alleles: bool = False
    build: str | None = None

    def describe(self, layout: str, columns: Mapping[str, str], findings: Sequence[Finding], signed: bool) -> None:
        self.notes = [f"{role + ':':<15}{name}" for role, name in {"layout": layout, **columns}.items()]
        self.notes += [f"{finding.kind.severity}: {finding}" for finding in findings]
        self.notes += ["no signed effects, so overlap and direction will be unknown"] * (not signed)

    def refuse(self, error: InputError) -> None:
        self.notes.append(f"TO FIX: {error}")
        self.readable = False

    def advised(self, key: str) -> str | None:
        """The config line with this key that reading the study asks for."""
        found = re.search(f"`({key}: [^`]+)`", " ".join(self.notes))
        return found[1] if found else None


@dataclass(frozen=True)
class Survey:
    studies: list[Found]
    features: str  # the config's value
    build: str | None  # of most of the studies, or GRCh37 in a tie

    @property
    def is_human(self) -> bool:
        return not any(study.advised("species") for study in self.studies)

    @property
    def may_be_aligned(self) -> bool:
        """`aligned: true` would give these studies their signs."""
        with_effects = sum(study.has_effects for study in self.studies)
        return with_effects > 1 and not any(study.has_alleles for study in self.studies)


def survey(paths: Sequence[Path]) -> Survey:
    studies = [study for path in paths for study in _studies_in(path, split=len(paths) == 1)]
    if len({path.resolve() for path in paths}) < len(paths) or len(studies) < 2:
        raise InputError("Give two or more study files, each once.")
    found = Survey(studies, _features_of(studies), None)
    if found.features != "variants" or not found.is_human:
        return found
    return Survey(studies, found.features, _tell_builds([study for study in studies if study.readable]))


def _studies_in(path: Path, split: bool) -> list[Found]:
    """One study, or with `split` one for each p column of a table of features that has several.

    Beside other files, a table's p columns are more likely tests of one experiment, which would replicate itself.
    """
    if not (files := matching_files(Path(), path, several=True)):
        raise InputError(f"{path}: there is no such file.")
    whole = Found(path, files, _safe(re.sub(_SUFFIXES, "", path.name)))
    try:
        table = recognise_features(files)
    except InputError as error:
        whole.features = "genes"
        whole.refuse(error)
        return [whole]
    studies = [whole]
    if table:
        chosen = table.studies if split else [{}]
        names = [_safe("".join(columns.values())) if columns else whole.name for columns in chosen]
        studies = [Found(path, files, name, table.features, own) for name, own in zip(names, chosen, strict=True)]
    for study in studies:
        try:
            (_read_features if table else _read_variants)(study)
        except InputError as error:
            study.refuse(error)
    return studies


def _read_features(study: Found) -> None:
    read = read_features(study.files, study.columns, str(study.features))
    study.describe(read.record.layout, read.record.columns, read.findings, bool(read.features["z"].notna().any()))


def _read_variants(study: Found) -> None:
    with StudyFile(study.files, {}) as file:
        study.features = "variants"
        study.has_effects, study.has_alleles = (not roles.isdisjoint(file.columns) for roles in (_EFFECTS, _ALLELES))
        signed = study.has_effects and study.has_alleles
        study.has_alleles |= file.opposite_allele is not None  # some column holds bases
        study.describe(file.layout.name, file.columns, file.findings, signed)
        file.variants(file.sample)  # which refuses the chromosomes of another species
    if sum(path.stat().st_size for path in study.files) < _READ_WHOLE:
        read = read_study(study.files)
        study.describe(read.record.layout, read.record.columns, read.findings, signed)


def _features_of(studies: Sequence[Found]) -> str:
    example = {study.features: study.path for study in studies if study.features}
    if "variants" in example and len(example) > 1:
        other = next(path for features, path in example.items() if features != "variants")
        raise InputError(
            f"{example['variants']} holds variants, and {other} genes or other features. Give files of one kind."
        )
    return min(example, default="variants")  # genes before other


def _tell_builds(studies: Sequence[Found]) -> str | None:
    """Give each study its build, where that can be told. This reads further, so it may meet another species."""
    try:
        builds = builds_of_studies({str(study.path): (study.files, study.columns) for study in studies})
    except InputError as error:
        if f"`{OTHER_SPECIES}`" not in str(error):
            raise
        next((study for study in studies if str(study.files[0]) in str(error)), studies[0]).refuse(error)
        return None
    for study in studies:
        study.build = builds[str(study.path)]
        study.notes.append(f"{'build:':<15}{study.build or 'could not be told'}")
    return commonest([study.build for study in studies])


def _safe(text: str) -> str:
    return re.sub(r"[^\w.-]+", "_", text).strip("._-")[:80] or "study"
