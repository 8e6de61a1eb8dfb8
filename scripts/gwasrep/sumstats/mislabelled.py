"""Signs that a study's effect allele is mislabelled: its aligned effects, or frequencies, are the others' reversed."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from gwasrep.findings import Finding, Kind
from gwasrep.records.studies import StudyRecord
from gwasrep.stats.types import Floats

MISLABELLED_ALLELE = Kind(
    "mislabelled_effect_allele", "problem", "direction", "the effect allele is probably mislabelled in {studies}"
)
MISLABELLED_FREQUENCY = Kind("mislabelled_frequency", "note")

FAR_FROM_HALF = 0.1  # a frequency nearer to ½ than this can fall on either side of it
_FEWEST = 10  # variants to judge by
_STRONG_Z = 4.0
_MOSTLY_OPPOSED = 2 / 3
_MOSTLY_MIRRORED = 0.8  # well above the half that a column of minor allele frequencies would give
_FREQUENCIES_COMPARED = 20_000

_Contrasts = dict[str, dict[str, bool]]  # whether each study is the reverse of each other that it can be compared with


def opposed_effects(z: Mapping[str, Floats], strong: float) -> dict[str, str]:
    """The studies that oppose most of the others where |z| is over `strong` in both, each with those others' names."""
    contrasts = _contrasts(z, strong, _MOSTLY_OPPOSED)
    return {name: others for name in z if (others := _reversed_from(contrasts[name]))}


def mislabelled_alleles(
    z: Mapping[str, Floats], frequencies: Mapping[str, Floats], studies: Sequence[StudyRecord]
) -> Iterator[Finding]:
    """`frequencies` holds the studies that have any."""
    effects = _contrasts(z, _STRONG_Z, _MOSTLY_OPPOSED)
    from_half = {name: f[:: len(f) // _FREQUENCIES_COMPARED + 1] - 0.5 for name, f in frequencies.items()}
    sides: _Contrasts = {name: {} for name in z}
    sides |= _contrasts(from_half, FAR_FROM_HALF, _MOSTLY_MIRRORED)
    for study in studies:
        opposed, mirrored = (_reversed_from(contrasts[study.name]) for contrasts in (effects, sides))
        if mirrored and effects[study.name] and not opposed:
            yield MISLABELLED_FREQUENCY(
                f"its allele frequencies mirror those of {mirrored}, though its strong effects agree with theirs. So "
                f"{study.columns.get('eaf', 'its frequency')} is probably the frequency of the other allele, which "
                "changes no test."
            ).about(study.name)
        elif opposed or mirrored:
            signs = [f"at strong signals its effects mostly oppose those of {opposed}"] * bool(opposed)
            signs += [f"its allele frequencies mirror those of {mirrored}"] * bool(mirrored)
            alone = len(effects[study.name] | sides[study.name]) == 1
            which = "The effect allele of one of the two" if alone else "Its effect allele"
            message = f"{', and '.join(signs)}. {which} is probably mislabelled."
            yield MISLABELLED_ALLELE(message, _advice(study)).about(study.name)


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
