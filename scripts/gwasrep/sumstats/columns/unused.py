"""Say which columns went unused though they were named or have a known name, and which were expected in vain."""

from collections.abc import Iterator, Mapping

from gwasrep.findings import Finding, Kind
from gwasrep.sumstats.columns.candidates import Candidates, Reading
from gwasrep.sumstats.columns.header import NAMES, Header, config_line
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.sumstats.columns.statistic_columns import SIGNED_ROLES
from gwasrep.text import cells
from gwasrep.words import listed_briefly

COLUMN_NOT_USED = Kind("column_not_used", "note")
OTHER_P_THAN_EXPECTED = Kind("other_p_than_expected", "note")

_SIGNED = (*SIGNED_ROLES, "score")
_SE = ("se", "ratio_se", "ci_lower", "score_variance", "score_sd")
# For each role that a study can be left without: what to call it, and the roles that would do as well.
_WANTED = {
    "beta": ("the effect", _SIGNED),
    "odds_ratio": ("the effect", _SIGNED),
    "z": ("z", _SIGNED),
    "se": ("the standard error", (*_SE, "z")),
    "n": ("the sample size", ("n", "cases")),
    "info": ("the imputation quality", ("info",)),
}


def findings(header: Header, roles: Mapping[str, int], offered: Candidates, reading: Reading) -> Iterator[Finding]:
    """`roles` are those in use. Effect columns that did not fit p have their findings in `reading`."""
    yield from _unexpected_p(header, offered)
    yield from _rejected(header, roles)
    yield from _without_partner(header, roles)
    if not reading.effects_error:
        yield from _named(header, roles, offered)
    yield from _rivals(header, roles, offered, bool(reading.effects_error or reading.findings))


def _rejected(header: Header, roles: Mapping[str, int]) -> Iterator[Finding]:
    for column, fault in header.rejected.items():
        is_vcf_info = column in header.matching(["info"]) and header.share(column, "[=;]") > 0
        if not is_vcf_info and column not in roles.values():
            yield COLUMN_NOT_USED(f"column {header.names[column]} was not used: {fault}.")


def _without_partner(header: Header, roles: Mapping[str, int]) -> Iterator[Finding]:
    def alone(role: str, lacking: str, partner: str) -> Iterator[Finding]:
        if role in roles and _has_values(header, roles[role]):
            message = f"column {header.names[roles[role]]} was not used, as no column was found for {lacking}."
            yield COLUMN_NOT_USED(message, f"If there is one, add {config_line({partner: 'NAME'})}.")

    if "locus" not in roles and not ("rsid" in roles and header.share(roles["rsid"], r"^\w+[:_-]\d+")):
        if "chrom" not in roles:
            yield from alone("pos", "the chromosome", "chrom")
        unknown = (i for i in range(len(header.names)) if i not in roles.values())
        if "chrom" in roles and "pos" not in roles and any(header.share(i, r"^\d{5,}$") > 0.5 for i in unknown):
            yield from alone("chrom", "the position", "pos")
    for role, partner in (("ci_lower", "ci_upper"), ("ci_upper", "ci_lower")):
        if partner not in roles:
            yield from alone(role, "the other end of the interval", partner)
    if not roles.keys() & set(_SIGNED):
        yield from alone("se" if "se" in roles else "ci_lower", "the effect", "beta")


def _named(header: Header, roles: Mapping[str, int], offered: Candidates) -> Iterator[Finding]:
    for role, name in offered.named.items():
        if header.named(role, name) not in roles.values():
            cause = "it does not fit the other column of p" if role in P_ROLES else "it does not fit the other columns"
            yield COLUMN_NOT_USED(f"`columns:` names {name} as {role}, but it was not used: {cause}.")


def _rivals(header: Header, roles: Mapping[str, int], offered: Candidates, skip_effects: bool) -> Iterator[Finding]:
    """Where several columns could have a role, none is given it."""
    entries, taken = offered.known.entries, [*roles.values(), *offered.by_name.values(), *header.rejected]
    for role, (what, suppliers) in _WANTED.items():
        if roles.keys() & set(suppliers) or (skip_effects and role in (*_SIGNED, "se")):
            continue
        if role == "se" and not roles.keys() & set(_SIGNED):
            continue
        qualified = [NAMES["qualified"][role]] if role in {"beta", "se"} - offered.known.columns.keys() else []
        found = [i for i in header.matching([*entries[role], *qualified], taken) if _has_values(header, i)]
        if len(found) > 1:
            names = [header.names[i] for i in found]
            is_nameable = names.count(names[0]) == 1
            yield COLUMN_NOT_USED(
                f"{listed_briefly(names)} could each be {what}, so none was used.",
                f"Choose one, as in {config_line({role: names[0]})}." if is_nameable else "Rename all but one.",
            )


def _has_values(header: Header, column: int) -> bool:
    return not cells.is_missing(header.text(column)).all()


def _unexpected_p(header: Header, offered: Candidates) -> Iterator[Finding]:
    expected = offered.known.expected_p
    if expected and not header.matching([expected]) and not offered.named.keys() & set(P_ROLES):
        for role in offered.by_name.keys() & set(P_ROLES):
            name = header.names[offered.by_name[role]]
            yield OTHER_P_THAN_EXPECTED(
                f"this {offered.known.name} file has no {expected}, the analysis of the ancestries that pass quality "
                f"control, so {name} was tested.",
                f"To confirm it, add {config_line({role: name})}.",
            )
