"""Signs that a study is not what the procedures assume. Each check yields its warnings."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from gwasrep.records.studies import StudyRecord
from gwasrep.stats.types import Floats
from gwasrep.sumstats.builds.telling import OLDER
from gwasrep.sumstats.variants.table import AUTOSOMES, Variants

_FEWEST = 10  # variants to judge by
_STRONG_Z = 4.0
_MOSTLY_OPPOSED = 2 / 3
_FAR_FROM_HALF = 0.1  # a frequency nearer to ½ than this can fall on either side of it
_MOSTLY_MIRRORED = 0.8  # well above the half that a column of minor allele frequencies would give
_USUALLY_LIFTED = 0.9

_Contrasts = dict[str, dict[str, bool]]  # whether each study is the reverse of each other that it can be compared with


def only_significant(neglog10p: Floats) -> Iterator[str]:
    """Half of a whole GWAS has p > ½; even the most polygenic has a good share."""
    if len(neglog10p) >= _FEWEST and (neglog10p < 1).mean() < 0.1:
        yield (
            f"only {(neglog10p < 1).sum():,} of its {len(neglog10p):,} variants have p > 0.1, so it seems to hold "
            "only its significant variants. The procedures need the whole distribution: use the full file."
        )


def missing_autosomes(parts: Sequence[str], seen: Collection[str], panel: Variants | None) -> Iterator[str]:
    """With a panel, only its chromosomes are expected."""
    if len(parts) > 1 and seen:
        expected = panel.chrom.values if panel is not None and panel.has_site.any() else AUTOSOMES
        if missing := [name for name in AUTOSOMES if name in expected and name not in seen]:
            yield (
                f"its {len(parts)} parts have no variant on chromosome{'s' * (len(missing) > 1)} {', '.join(missing)}. "
                "Check that no file is missing."
            )


def little_lifted(lost: int, rows: int) -> Iterator[str]:
    if lost >= _FEWEST and lost > (1 - _USUALLY_LIFTED) * rows:
        yield f"{lost:,} of its {rows:,} rows could not be lifted, where 1% is usual. Check its `build`, and `chain`."


def build_notes(studies: Sequence[StudyRecord], build: str | None) -> Iterator[str]:
    """These are notes and not warnings, as most small files have no landmark."""
    if build is None:
        yield (
            "The genome build of the positions could not be told, so nothing checks that other files are on it. "
            "To have that checked, add `build: GRCh37` or `build: GRCh38` to the config."
        )
    elif not any(study.build for study in studies):
        yield f"The files do not show the genome build of their positions, which were taken to be on {build}."
    elif build == OLDER:
        yield f"The positions are on an older genome build than GRCh37, such as {OLDER}."


def poor_coverage(coverage: Mapping[str, float], studies: Sequence[StudyRecord]) -> Iterator[str]:
    builds_known = all(study.build or study.has_panel_positions for study in studies)
    build = "" if builds_known else ", and that it is on their genome build (its own `build:` has it lifted)"
    for name, share in coverage.items():
        if share < 0.5:
            yield (
                f"{name}: it covers under half ({share:.0%}) of the variants that the other studies share. "
                f"Check that its file is complete{build}; `missing: keep` tests the variants that it lacks."
            )


def mislabelled_alleles(
    z: Mapping[str, Floats], frequencies: Mapping[str, Floats], studies: Sequence[StudyRecord]
) -> Iterator[str]:
    """A study is suspect when its aligned effects, or frequencies, are the reverse of most of the others'."""
    effects = _contrasts(z, _STRONG_Z, _MOSTLY_OPPOSED)
    sides = _contrasts({name: f - 0.5 for name, f in frequencies.items()}, _FAR_FROM_HALF, _MOSTLY_MIRRORED)
    for study in studies:
        opposed, mirrored = (_reversed_from(contrasts[study.name]) for contrasts in (effects, sides))
        if mirrored and effects[study.name] and not opposed:
            yield (
                f"{study.name}: its allele frequencies mirror those of {mirrored}, though its strong effects agree "
                f"with theirs. So {study.columns.get('eaf', 'its frequency')} is probably the frequency of the other "
                "allele, which changes no result."
            )
        elif opposed or mirrored:
            signs = [f"at strong signals its effects mostly oppose those of {opposed}"] * bool(opposed)
            signs += [f"its allele frequencies mirror those of {mirrored}"] * bool(mirrored)
            alone = len(effects[study.name] | sides[study.name]) == 1
            which = "The effect allele of one of the two" if alone else "Its effect allele"
            yield f"{study.name}: {', and '.join(signs)}. {which} is probably mislabelled. {_advice(study)}"


def _contrasts(values: Mapping[str, Floats], clear: float, mostly: float) -> _Contrasts:
    """Compares signs where both studies' values are beyond ±`clear`."""
    rows = {name: np.flatnonzero(np.abs(column) > clear) for name, column in values.items()}
    contrasts: _Contrasts = {name: {} for name in values}
    for one, other in combinations(values, 2):
        theirs = values[other][rows[one]]
        both = np.abs(theirs) > clear
        if both.sum() >= _FEWEST:
            differ = values[one][rows[one]][both] * theirs[both] < 0
            contrasts[one][other] = contrasts[other][one] = bool(differ.mean() > mostly)
    return contrasts


def _reversed_from(compared: Mapping[str, bool]) -> str | None:
    """The names of the studies that this one is the reverse of, if they are most of those compared."""
    names = [name for name, reverse in compared.items() if reverse]
    return ", ".join(names) if 2 * len(names) > len(compared) else None


def _advice(study: StudyRecord) -> str:
    if not study.opposite_allele:
        return "Check which allele its effects are for, and name that column with `columns: {effect_allele: NAME}`."
    taken = study.columns.get("effect_allele")
    doubt = f"are not for {taken}" if taken else "are for the other allele"
    return f"If its effects {doubt}, give it {study.opposite_allele} in the config."
