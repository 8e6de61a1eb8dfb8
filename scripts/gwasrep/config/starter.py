"""Write a first config for a user's own studies, showing the columns found in each."""

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path

from gwasrep.errors import InputError
from gwasrep.sumstats import layouts
from gwasrep.sumstats.reader import chosen_columns

_SUFFIXES = r"(\.(gz|bgz|bz2|xz|zst|zip|tsv|csv|txt|vcf|tbl|sumstats))+$"
_OPTIONS = """
# Optional. Remove a # to use a line.
# panel: hapmap3.snplist.gz          # variants to restrict to; without it, all that the studies share
# genes: genes.gtf.gz                # a GTF, gene table or VEP output, on the build of the panel or the studies
# pathways: enrichr:Reactome_Pathways_2024  # or a GMT file; needs genes

r: {r}  # replicate in at least r studies
alpha: 0.01
error: fdr  # or fwer, pfer
methods: [adafilter, efilter_b, bonferroni]  # the first is Table 6's baseline
missing: drop  # or keep: also test the variants that some studies lack
direction: any  # or same: effects must agree in sign
"""


def starter_config(files: Sequence[Path], target: Path) -> tuple[str, str, bool]:
    """The config's text, a description of what was found, and whether every study could be read."""
    if len({path.resolve() for path in files}) < max(len(files), 2):
        raise InputError("Give two or more study files, each once.")
    lines = ["# Written by `gwasrep init`. Check the columns noted under each study.", "name: my_studies", "studies:"]
    found: list[str] = []
    names: list[str] = []
    readable = True
    for path in files:
        name = stem = re.sub(r"[^\w.-]+", "_", re.sub(_SUFFIXES, "", path.name)).strip("._-")[:80] or "study"
        while name in names:
            name = f"{stem}_{len(names) + 1}" if name == stem else f"{name}_"
        names.append(name)
        if not path.is_file():
            raise InputError(f"{path}: there is no such file.")
        try:
            notes = _columns(path)
        except InputError as error:
            notes, readable = [f"TO FIX: {' '.join(str(error).split())}"], False
        source = path if path.is_absolute() else os.path.relpath(path.resolve(), target.resolve().parent)
        lines += [f"  - name: {_quoted(name)}", f"    source: {_quoted(source)}", *(f"    # {note}" for note in notes)]
        lines.append("    # columns: {p: NAME}  # to override a choice")
        found += [str(path), *(f"  {note}" for note in notes)]
    return ("\n".join(lines) + "\n" + _OPTIONS.format(r=list(range(2, len(files) + 1))), "\n".join(found), readable)


def _quoted(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False)


def _columns(path: Path) -> list[str]:
    with layouts.open_table(path, {}) as table:
        layout = layouts.study_layout(table, {})
    columns = chosen_columns(table, layout)
    notes = [f"{role + ':':<15}{name}" for role, name in {"layout": layout.name, **columns}.items()]
    if not columns.keys() & {"effect_allele", "other_allele"} or not columns.keys() & {"z", "beta", "odds_ratio"}:
        notes.append("no signed effects, so overlap and direction will be unknown")
    return notes
