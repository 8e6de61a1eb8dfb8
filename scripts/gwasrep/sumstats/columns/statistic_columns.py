"""Find the columns of p, of the effect that belongs to that p, and of frequency, sample size and INFO."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from gwasrep.errors import InputError
from gwasrep.sumstats.columns.header import NAMES, SYNONYMS, Entries, Header, KnownLayout, Roles, config_line, without
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.text import cells, headers
from gwasrep.text.dialect import fold

SIGNED_ROLES = ("z", "beta", "odds_ratio")
_EFFECT_ROLES = ("se", "ci_lower", "ci_upper", *SIGNED_ROLES)  # se first, so that SE_beta is not left for beta
_SCORE_ROLES = ("score", "score_variance", "score_sd")
_MOST_ANALYSES = 30  # other analyses in the same file that are tried against p


def p_columns(header: Header, entries: Entries, taken: Iterable[int]) -> Roles:
    """The p column, and any logarithm of it. Two of equal standing are refused."""
    taken = list(taken)
    found = {role: header.matching(entries.get(role, []), taken) for role in P_ROLES}
    if not any(found.values()):
        found = _qualified_p(header, taken)
    roles: Roles = {}
    for role, columns in found.items():
        if len(columns) > 1 and not roles:
            candidates = [header.names[i] for i in columns]
            raise InputError(
                f"{header.path}: {len(columns)} columns could be the p-value: {', '.join(candidates)}. "
                f"Choose one in the study's config, for example {config_line({role: candidates[0]})}."
            )
        if len(columns) == 1:
            roles[role] = columns[0]
    return roles


def _qualified_p(header: Header, taken: list[int]) -> dict[str, list[int]]:
    taken = taken + header.matching([NAMES["other_p"]])
    if plain := header.matching([NAMES["qualified"]["p"]], taken + header.matching([NAMES["log_p"]])):
        return {"p": plain}
    return {"neglog10p": header.matching([NAMES["qualified"]["neglog10p"]], taken)}


def qualifier(name: str, roles: Sequence[str]) -> tuple[str, str]:
    """The words before and after the plain name of one of `roles`: 'mtag_pval' gives ('mtag', '')."""
    words = fold(name).split()
    plain = headers.pattern("|".join(f"(?:{entry})" for role in roles for entry in SYNONYMS.get(role, [])))
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            if plain.fullmatch(" ".join(words[start : start + length])):
                return " ".join(words[:start]), " ".join(words[start + length :])
    return "", ""


def stems(names: Sequence[str], words: tuple[str, str]) -> list[str]:
    """Each name without the qualifier, which may stand on either side of it. Names that lack it are blank."""
    whole = " ".join(words).strip()
    if not whole:
        return [""] * len(names)
    before, after = (f"{words[0]} " if words[0] else ""), (f" {words[1]}" if words[1] else "")
    qualified = re.compile(f"{before}(.+){after}|{whole} (.+)|(.+) {whole}")
    return ["".join(found.groups("")) if (found := qualified.fullmatch(fold(name))) else "" for name in names]


def _single(names: Sequence[str], entries: Entries, wanted: Iterable[str]) -> Roles:
    """Each wanted role's column. A role that two columns fit equally stays empty."""
    roles: Roles = {}
    for role in wanted:
        if len(found := headers.matching(without(names, roles.values()), entries[role])) == 1:
            roles[role] = found[0]
    return roles


def _free_names(header: Header, taken: Iterable[int]) -> list[str]:
    """Also without a meta-analysis's `effects`, which holds each study's sign: '+-+?'."""
    signs = [i for i in header.matching(["effects?"]) if header.share(i, r"^(?=.*[-+])[-+?0]+$") > 0.5]
    return without(header.names, [*taken, *signs])


def effect_columns(header: Header, known: KnownLayout, given: Mapping[str, int]) -> Roles:
    """The effect, its se and z: those that the user named, then those of the same analysis, then the plain ones."""
    named = {role: given[role] for role in _EFFECT_ROLES if role in given}
    names = _free_names(header, given.values())
    entries = dict(known.entries)
    for role in {"beta", "se"} - known.columns.keys():
        entries[role] = [*entries[role], NAMES["qualified"][role]]
    roles = _single(names, entries, (*_EFFECT_ROLES, *_SCORE_ROLES))
    # A named effect brings its own se along. Otherwise all follow p.
    for leaders in (P_ROLES, SIGNED_ROLES):
        leader = next((header.names[given[role]] for role in leaders if role in given), "")
        words = qualifier(leader, leaders)
        own = _single(stems(names, words), SYNONYMS, _EFFECT_ROLES)
        if own.keys() & set(SIGNED_ROLES) or (own and leaders == SIGNED_ROLES):
            roles = own
        else:
            roles |= own
    if named.keys() & {"beta", "odds_ratio"}:
        roles = {role: i for role, i in roles.items() if role not in ("beta", "odds_ratio", "score")}
    if {"ci_lower", "ci_upper"} <= named.keys():
        roles.pop("se", None)
    roles |= named
    if not {"ci_lower", "ci_upper"} <= roles.keys():
        roles = {role: i for role, i in roles.items() if not role.startswith("ci_")}
    return roles


def other_analyses(header: Header, known: KnownLayout, taken: Iterable[int]) -> list[Roles]:
    """Every set of effect columns that share a prefix or suffix. A layout that names its own effects has none."""
    if known.columns.keys() & set(SIGNED_ROLES):
        return []
    names = _free_names(header, taken)
    qualifiers = dict.fromkeys(qualifier(name, SIGNED_ROLES) for name in names[:500])
    found = [_single(names, SYNONYMS, ("se", *SIGNED_ROLES))]
    found += [_single(stems(names, words), SYNONYMS, ("se", *SIGNED_ROLES)) for words in qualifiers if any(words)]
    return [roles for roles in found if "z" in roles or ("se" in roles and len(roles) > 1)][:_MOST_ANALYSES]


def quality_columns(header: Header, entries: Entries, given: Mapping[str, int], usual: Mapping[str, int]) -> Roles:
    """eaf, maf, n, info and test. `usual` holds the allele columns as their names have them."""
    names = without(header.names, given.values())
    p_name = next((header.names[given[role]] for role in P_ROLES if role in given), "")
    roles: Roles = {}
    for candidates in (names, stems(names, qualifier(p_name, P_ROLES))):  # those of p's own analysis win
        roles |= _single(candidates, entries, ("n", "cases", "controls", "info", "maf", "test"))
        if "eaf" not in given and (frequency := _frequency(header, candidates, entries, given, usual)):
            roles = {role: i for role, i in roles.items() if role not in ("eaf", "frequency", "frequency_allele")}
            roles |= frequency
    roles = {role: i for role, i in roles.items() if role not in given and _is_plausible(header, role, i)}
    if "n" in roles or "n" in given or not {"cases", "controls"} <= roles.keys():
        roles = {role: i for role, i in roles.items() if role not in ("cases", "controls")}
    if roles.keys() & {"eaf", "frequency"} or "eaf" in given:
        roles.pop("maf", None)
    if "frequency" not in roles:
        roles.pop("frequency_allele", None)
    return roles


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


def _is_plausible(header: Header, role: str, column: int) -> bool:
    """False for an INFO column of text, as in a VCF, and for frequencies in per cent."""
    if role in ("test", "frequency_allele"):
        return True
    text = cells.ungrouped(header.text(column), ",")
    values = cells.numbers(text)[~cells.is_missing(text)]
    odd = np.isnan(values) | ((values > 1) & (role in ("eaf", "frequency", "maf")))
    return bool(odd.sum() <= max(0.1 * len(values), len(values) > 2))
