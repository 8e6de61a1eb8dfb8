"""Find the columns of frequency, sample size and INFO, and leave out those whose values are something else."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from gwasrep.stats.types import Floats
from gwasrep.sumstats.columns.header import NAMES, Entries, Header, Roles, without
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.sumstats.columns.quality import COUNTS, FREQUENCIES, STRAYS, is_per_cent, over_one, without_per_cent_sign
from gwasrep.sumstats.columns.statistic_columns import qualifier, single, stems
from gwasrep.text import cells, headers
from gwasrep.text.dialect import fold

_FEWEST_PEOPLE = 10
_MANY_STUDIES, _MOST_STUDIES = 100, 500


def find(header: Header, entries: Entries, given: Mapping[str, int], usual: Mapping[str, int]) -> Roles:
    """eaf, maf, n, info and test. `usual` holds the allele columns as their names have them.

    Why a column that has the right name was passed over is noted in `header.rejected`.
    """
    while True:
        roles = _by_name(header, entries, given, usual)
        faults = {i: fault for role, i in roles.items() if (fault := _fault(header, entries, role, i))}
        if not faults:
            return roles
        header.rejected |= faults


def _by_name(header: Header, entries: Entries, given: Mapping[str, int], usual: Mapping[str, int]) -> Roles:
    names = without(header.names, [*given.values(), *header.rejected])
    names = [re.sub(f" ({NAMES['frequency']['per_cent']})$", "", fold(name)) for name in names]
    p_name = next((header.names[given[role]] for role in P_ROLES if role in given), "")
    roles: Roles = {}
    for candidates in (names, stems(names, qualifier(p_name, P_ROLES))):  # those of p's own analysis win
        roles |= single(candidates, entries, (*COUNTS, "effective_n", "info", "maf", "test"))
        if "eaf" not in given and (frequency := _frequency(header, candidates, entries, given, usual)):
            roles = {role: i for role, i in roles.items() if role not in ("eaf", "frequency", "frequency_allele")}
            roles |= frequency
    effective_n = roles.pop("effective_n", None)
    if "n" in roles or "n" in given or not {"cases", "controls"} <= roles.keys():
        roles = {role: i for role, i in roles.items() if role not in ("cases", "controls")}
        if effective_n is not None:
            roles.setdefault("n", effective_n)
    if roles.keys() & {"eaf", "frequency"} or "eaf" in given:
        roles.pop("maf", None)
    return {role: i for role, i in roles.items() if role not in given}


def _frequency(
    header: Header, names: Sequence[str], entries: Entries, given: Mapping[str, int], usual: Mapping[str, int]
) -> Roles:
    """`eaf`, or else a `frequency` together with the column of the allele that it counts."""

    def named_for(allele: int | None) -> list[str]:
        if allele is None:
            return []
        name = fold(header.names[allele])
        spellings = (entry for entry in NAMES["frequency"]["spellings"] if headers.pattern(entry).fullmatch(name))
        spelling = next(spellings, name)
        return [entry.replace("{allele}", spelling) for entry in NAMES["frequency"]["of_allele"]]

    # Where the user says that the effect is the other allele's, the frequency is taken to be mislabelled with it.
    of_effect_allele = [*entries["eaf"], *named_for(given.get("effect_allele")), *named_for(usual.get("effect_allele"))]
    if found := headers.matching(names, [*of_effect_allele, *NAMES["frequency"]["bare"]]):
        return {"eaf": found[0]}
    alleles = [usual[role] for role in ("other_allele", "first", "second") if role in usual]
    for allele in alleles + header.matching(["minor_allele"]):
        if found := headers.matching(names, named_for(allele) + entries["maf"] * (allele not in alleles)):
            return {"frequency": found[0], "frequency_allele": allele}
    return {}


def _fault(header: Header, entries: Entries, role: str, column: int) -> str | None:
    """Why the column's first values cannot be what its name says."""
    if role in ("test", "frequency_allele"):
        return None
    is_given = ~cells.is_missing(header.text(column))
    values = _counts(header, column) if role in COUNTS else header.numbers(column)
    in_per_cent = role in FREQUENCIES and is_per_cent(header, column)
    if in_per_cent:
        values = cells.numbers(without_per_cent_sign(header.text(column)))
    is_text = is_given & np.isnan(values)
    if is_text.sum() > max(0.1 * is_given.sum(), is_given.sum() > 2):
        return f"it holds text such as {header.text(column)[int(is_text.argmax())].as_py()[:40]!r}"
    name = header.names[column]
    if role in FREQUENCIES and not in_per_cent and over_one(values).sum() > STRAYS * is_given.sum():
        return f"it goes up to {np.nanmax(values):g}. If it is in per cent, rename it {name}(%) in the file"
    if role == "n" and _counts_studies(header, entries, values):
        return f"its values, up to {np.nanmax(values):g}, seem to count studies and not people"
    return None


def _counts(header: Header, column: int) -> Floats:
    """For judging a size, 12.345 may as well be 12,345 as a fraction."""
    return cells.numbers(cells.ungrouped(header.text(column), ",."))


def _counts_studies(header: Header, entries: Entries, values: Floats) -> bool:
    known = values[values > 0]
    if not len(known) or known.max() > _MOST_STUDIES or (known % 1).any():
        return False
    if all(header.matching([name]) for name in ("p r", "q", "i")):  # PLINK's --meta-analysis
        return True
    if np.median(known) < _FEWEST_PEOPLE or (known.min() < _FEWEST_PEOPLE and known.max() < _MANY_STUDIES):
        return True
    for column in header.matching(["directions?|effects"]):  # a sign for each study, and ? where it lacks the variant
        studies = [len(signs) - signs.count("?") for signs in header.text(column).fill_null("").to_pylist()]
        if np.mean(values == studies) > 0.9:
            return True
    sizes = "|".join(entry for role in (*COUNTS, "effective_n") for entry in entries[role])
    return any(np.mean(_counts(header, column) > 10 * values) > 0.5 for column in header.matching([sizes]))
