"""Find the columns that name a variant: its identifier, position and alleles."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from gwasrep.sumstats.columns.header import NAMES, Entries, Header, Roles, config_line, without
from gwasrep.sumstats.columns.statistic_columns import stems
from gwasrep.sumstats.variants.identifiers import LOCUS, RSID
from gwasrep.text import cells, headers

_OPPOSITE = {"effect_allele": "other_allele", "other_allele": "effect_allele"}
ALLELE_ROLES = tuple(_OPPOSITE)
_MOST_SEARCHED = 200  # columns
_BASE_OF_DIGIT = dict(zip("1234", "ACGT", strict=True))


def locate(header: Header, entries: Entries, given: Mapping[str, int]) -> Roles:
    """rsid, chrom, pos and locus. `given` holds the columns that already have a role."""
    roles = dict(given)
    loci: list[int] = []
    for role in ("chrom", "pos"):
        found = [] if role in roles else header.matching(entries[role], roles.values())
        if found and role == "pos" and header.share(found[0], LOCUS) > 0.5:
            loci = found[:1]  # a "position" such as 1:12345
        elif found and not (role == "pos" and _is_genetic_distance(header, found[0])):
            roles[role] = found[0]
    if "chrom" in roles and "pos" not in roles:  # a column of chr:pos that was split in two has its name twice
        after = roles["chrom"] + 1
        if header.names[after : after + 1] == [header.names[after - 1]] and header.share(after, r"^\d{4,}$") > 0.5:
            roles["pos"] = after
    identifiers = [i for entry in entries["rsid"] for i in header.matching([entry], roles.values())] + loci
    has_row_names = not header.names[0] or header.matching([NAMES["row_names"]]) == [0]
    if has_row_names and 0 not in roles.values() and header.share(0, f"{RSID}|{LOCUS}") > 0.5:
        identifiers.append(0)  # R's row names, or a DataFrame's index
    if identifiers and "rsid" not in roles:
        roles["rsid"] = max(identifiers, key=lambda i: (header.share(i, RSID), header.share(i, r"\d")))
    if not {"chrom", "pos"} <= roles.keys():
        loci = [i for i in identifiers if i != roles["rsid"] and header.share(i, LOCUS) > 0.5]
        if loci:
            roles["locus"] = loci[0]
    return {role: roles[role] for role in ("chrom", "pos", "rsid", "locus") if role in roles}


def _is_genetic_distance(header: Header, column: int) -> bool:
    if column not in header.matching(["genpos"]):
        return False
    values = header.numbers(column)
    return bool(np.mean((values >= 1) & (values == np.floor(values))) <= 0.5)


def usual_alleles(
    header: Header, entries: Entries, taken: list[int], qualifier: tuple[str, str] = ("", "")
) -> tuple[Roles, bool]:
    """The allele columns as their names have them, and whether `first` and `second` are REF and ALT.

    Those with the effect's `qualifier` come first: effect_allele.outcome goes with beta.outcome.
    """
    own = _alleles_among(stems(without(header.names, taken), qualifier), entries, taken)
    return own if "effect_allele" in own[0] else _alleles_among(header.names, entries, taken)


def _alleles_among(names: Sequence[str], entries: Entries, taken: list[int]) -> tuple[Roles, bool]:
    roles: Roles = {}

    def free(patterns: list[str]) -> list[int]:
        return headers.matching(without(names, [*taken, *roles.values()]), patterns)

    for role in ("other_allele", "effect_allele"):
        if found := free(entries[role]):
            roles[role] = found[0]
    for pair in [NAMES["reference_pair"], *NAMES["pairs"]]:
        first, second = (headers.matching(names, [entry]) for entry in pair)
        if first and second:
            ref_alt = pair is NAMES["reference_pair"]
            if ref_alt and not roles:
                roles = {"effect_allele": second[0], "other_allele": first[0]}
            return roles | {"first": first[0], "second": second[0]}, ref_alt
    if "other_allele" not in roles and (found := free(NAMES["unpaired_other"])):
        roles["other_allele"] = found[0]
    return roles, False


def digit_coded(header: Header, roles: Mapping[str, int]) -> set[int]:
    """The allele columns, if they write A, C, G and T as 1 to 4. With fewer digits, 1 and 2 only number the alleles."""
    columns = {roles[role] for role in (*ALLELE_ROLES, "first", "second", "frequency_allele") if role in roles}
    seen = {cell for column in columns for cell in header.text(column).unique().to_pylist() if cell}
    return columns if {cell for cell in seen if cell.isdigit()} - {"0"} == _BASE_OF_DIGIT.keys() else set()


def as_bases(digits: pa.Array) -> pa.Array:
    return cells.per_value(digits, lambda cell: _BASE_OF_DIGIT.get(cell, cell), pa.string())


def partner(roles: Mapping[str, int], role: str) -> int | None:
    """The column that holds the other allele than `role`'s in every row, if there is one."""
    if _OPPOSITE[role] in roles:
        return roles[_OPPOSITE[role]]
    pair = [roles[member] for member in ("first", "second") if member in roles]
    return pair[1 - pair.index(roles[role])] if roles.get(role) in pair else None


def chosen_alleles(usual: Mapping[str, int], named: Mapping[str, int], ref_alt: bool) -> Roles:
    """The allele columns after the user's choice. Naming one allele's column makes its partner the other's."""
    roles = dict(usual)
    chosen = {role: named[role] for role in ALLELE_ROLES if role in named}
    if len(chosen) == 1:
        ((role, column),) = chosen.items()
        opposite = _OPPOSITE[role]
        if column == usual.get(opposite):  # the two change places
            del roles[opposite]
            if role in usual:
                roles[opposite] = usual[role]
        elif column != usual.get(role) and opposite in usual and (role in usual or "first" in usual):
            # A third column, which may hold either of the usual two alleles from row to row.
            if "first" not in usual:
                roles |= {"first": usual[role], "second": usual[opposite]}
            del roles[opposite]
    roles |= chosen
    if set(ALLELE_ROLES) <= roles.keys() and not ref_alt:
        roles = {role: roles[role] for role in ALLELE_ROLES}
    return roles


def _column_of_bases(header: Header) -> int | None:
    """One whose name does not speak against its being the effect allele's, if there is a choice."""
    columns = range(min(len(header.names), _MOST_SEARCHED))
    found = [i for i in columns if header.share(i, "(?i)^[ACGT]+$") > 0.5 and header.share(i, "(?i)^T$") < 1]
    return min(found, key=header.matching([".*(other|non|ref|major).*"]).count, default=None)


def opposite_allele(header: Header, roles: Mapping[str, int]) -> str | None:
    """The `columns:` line that makes the other allele the effect allele, if the file has alleles.

    Where neither allele's column is known, it names one that holds bases.
    """
    if "effect_allele" not in roles:
        column = roles["other_allele"] if "other_allele" in roles else _column_of_bases(header)
        return None if column is None else config_line({"effect_allele": header.names[column]})
    if (other := partner(roles, "effect_allele")) is not None:
        return config_line({"effect_allele": header.names[other]})
    # As in PLINK 2, where A1 is REF in some rows and ALT in others.
    return config_line({"other_allele": header.names[roles["effect_allele"]]})
