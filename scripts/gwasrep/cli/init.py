"""`gwasrep init`: write a first config for a user's own studies, showing what was found in each."""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from gwasrep.cli.survey import OTHER_SPECIES, Found, Survey, survey
from gwasrep.config.checks import RESERVED_NAMES
from gwasrep.config.document import read_document
from gwasrep.config.plan import INIT_HEADING
from gwasrep.errors import InputError

_LARGEST_CONFIG = 1_000_000  # bytes; a larger YAML file is no config, and is not read for its name

_REFERENCES = {
    "panel": "reference:hapmap3  # the variants to test; without a panel, all that the studies share",
    "genes": "reference:ensembl  # or a GTF, a gene table or VEP output",
    "pathways": "enrichr:Reactome_Pathways_2024  # or a GMT file",
    "ld_scores": "reference:ld-eur  # to measure the overlap; reference:ld-eas for East Asian studies",
}
_KEYS = {"variants": list(_REFERENCES), "genes": ["pathways"], "other": []}  # the references for each kind of row
_METHODS = ["adafilter", "efilter_b", "bonferroni", "adafilter_overlap"]  # and for variants, crossweight
_ALIGNED = "aligned: true"
_FILTERS = """
# The customary filters. None is applied unless you remove its #, and that of the first line.
# filters:
#   maf: 0.01  # the least minor allele frequency
#   info: 0.8  # the least imputation quality
#   n: 0.67  # the least sample size, as a share of the study's 90th percentile
"""
_MHC = '#   exclude: ["6:25000000-34000000"]  # the MHC\n'
_TESTING = """
r: {r}  # look for effects in at least r studies
alpha: 0.01
error: fdr  # or fwer, pfer
methods: [{methods}]  # {headline} gives the report's headline
missing: drop  # or keep: also test the {features} that some studies lack
direction: any  # or same: effects must agree in sign
"""


def init(files: Sequence[Path], output: Path, references: bool) -> int:
    """Returns the exit status: 1 if a study needs the user's attention."""
    found = survey(files)
    studies = found.studies
    _make_names_distinct(studies)
    text = _config(found, output, references)
    for study in studies:
        print(study.path, *(f"  {note}" for note in study.notes), sep="\n")
    try:
        with output.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{output} was not written ({error.strerror}). Choose another name with --output.") from None
    readable = all(study.readable for study in studies)
    if found.may_be_aligned:
        print(
            f"\nThe files have no alleles. If all give their effects for the same allele, remove the # before "
            f"`{_ALIGNED}`, and their signs are used.",
            end="",
        )
    if not references and (keys := _reference_keys(found)):
        print(f"\nWith --references, init also sets {', '.join(keys)} to the public ones.", end="")
    print(f"\nWrote {output}. {'Check it' if readable else 'Mend what is marked TO FIX'}, then: gwasrep run {output}")
    return 0 if readable else 1


def _numbered(name: str, taken: set[str]) -> str:
    """`name`, or else the first of name_2, name_3 … that is free. Some file systems ignore letter case."""
    candidates = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate.lower() not in {used.lower() for used in taken})


def _make_names_distinct(studies: Sequence[Found]) -> None:
    taken: set[str] = set()
    for study in studies:
        study.name = _numbered(study.name, taken)
        taken.add(study.name)


def _free_name(output: Path) -> str:
    """A name for results/<name>/ that no results folder has, and no config here, beside `output` or one folder down."""
    taken = set(RESERVED_NAMES)
    for folder in {Path.cwd(), output.resolve().parent}:
        taken |= {path.name for path in folder.glob("results/*")}
        for path in [*folder.glob("*.y*ml"), *folder.glob("*/*.y*ml")]:
            with suppress(InputError, OSError):
                if path.stat().st_size < _LARGEST_CONFIG:
                    taken.add(str(read_document(path).get("name")))
    return _numbered("my_studies", taken)


def _reference_keys(found: Survey) -> list[str]:
    """The public references are all human."""
    return _KEYS[found.features] if found.is_human else []


def _config(found: Survey, output: Path, references: bool) -> str:
    studies, features, build = found.studies, found.features, found.build
    lines = [
        f"{INIT_HEADING} Check the columns noted under each study.",
        f"name: {_free_name(output)}  # the results go to results/<name>/",
        "relative_to: config  # paths start from this file's folder",
        *[f"features: {features}"] * (features != "variants"),
        *[f"build: {build}"] * bool(build),
        *[f"# {OTHER_SPECIES}  # remove the # if the studies are not of humans"] * (not found.is_human),
        *[f"# {_ALIGNED}  # remove the # if every file gives its effects for the same allele"] * found.may_be_aligned,
        "studies:",
    ]
    for study in studies:
        source = study.path
        if not source.is_absolute():  # a link keeps its own name, so that the config follows it
            source = Path(os.path.relpath(source.parent.resolve() / source.name, output.resolve().parent))
        lines += [f"  - name: {_quoted(study.name)}", f"    source: {_quoted(source)}"]
        lines += [f"    build: {study.build}  # its positions are lifted to {build}"] * (
            study.build not in (None, build)
        )
        lines += [f"    # {' '.join(note.splitlines())}" for note in study.notes]
        chosen = f"columns: {json.dumps(study.columns, ensure_ascii=False)}"
        lines.append(f"    {chosen}" if study.columns else "    # columns: {p: NAME}  # to override a choice")
        if where := study.advised("where"):
            lines.append(f"    # {where}  # to choose one of its tests")
    if features == "variants":
        lines.append("# If a study is a meta-analysis of others in this list, give it `contains: [NAME, NAME]`.")
    if keys := _reference_keys(found):
        lines += ["", "# Public references, downloaded once." + " Remove a # to use a line." * (not references)]
        lines += [f"{'# ' * (not references)}{key}: {_REFERENCES[key]}" for key in keys]
    methods = _METHODS + ["crossweight"] * (features == "variants")
    testing = _TESTING.format(
        r=list(range(2, len(studies) + 1)), methods=", ".join(methods), headline=methods[-1],
        features=features.replace("other", "features"),
    )  # fmt: skip
    return "\n".join(lines) + "\n" + (_FILTERS + _MHC * found.is_human) * (features == "variants") + testing


def _quoted(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False)
