"""Find the columns of p, and of the effect that belongs to that p."""

import re
from collections.abc import Iterable, Mapping, Sequence

from gwasrep.errors import InputError
from gwasrep.sumstats.columns.header import NAMES, SYNONYMS, Entries, Header, KnownLayout, Roles, config_line, without
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.text import headers
from gwasrep.text.dialect import fold

SIGNED_ROLES = ("z", "beta", "odds_ratio")
_EFFECT_ROLES = ("se", "ci_lower", "ci_upper", *SIGNED_ROLES)  # se first, so that SE_beta is not left for beta
_SCORE_ROLES = ("score", "score_variance", "score_sd")
_MOST_ANALYSES = 30  # other analyses in the same file that are tried against p


def p_columns(header: Header, entries: Entries, named: Mapping[str, int]) -> Roles:
    """The p column, and any logarithm of it. Two of equal standing are refused. A named effect brings its own p."""
    taken = list(named.values())
    if "p" in (own := _analysis(header, named)):
        return {"p": own["p"]}
    effect = next((header.names[named[role]] for role in SIGNED_ROLES if role in named), "")
    own_names = stems(without(header.names, taken), qualifier(effect, SIGNED_ROLES))
    found = {role: headers.matching(own_names, entries.get(role, [])) for role in P_ROLES}
    if not any(found.values()):
        found = {role: header.matching(entries.get(role, []), taken) for role in P_ROLES}
    if not any(found.values()):
        found = _qualified_p(header, taken)
    roles: Roles = {}
    for role, columns in found.items():
        if len(columns) > 1 and not roles:
            candidates = [header.names[i] for i in columns]
            fix = f"Choose one in the study's config, for example {config_line({role: candidates[0]})}."
            raise InputError(
                f"{header.path}: {len(columns)} columns could be the p-value: {', '.join(candidates)}. "
                + (fix if candidates.count(candidates[0]) == 1 else "Rename all but one.")
            )
        if len(columns) == 1:
            roles[role] = columns[0]
    return roles


def _analysis(header: Header, given: Mapping[str, int]) -> Roles:
    """The other columns of the entry under `analyses:` in layouts.yaml that the given p or effect belongs to."""
    for entries in NAMES["analyses"]:
        roles = single(header.names, entries, entries)
        if any(role in roles and roles[role] == given.get(role) for role in ("p", "beta")):
            return {role: i for role, i in roles.items() if i not in given.values()}
    return {}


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


def single(names: Sequence[str], entries: Entries, wanted: Iterable[str]) -> Roles:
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
    roles = single(names, entries, (*_EFFECT_ROLES, *_SCORE_ROLES))
    # A named effect brings its own se along. Otherwise all follow p.
    for leaders in (P_ROLES, SIGNED_ROLES):
        leader = next((header.names[given[role]] for role in leaders if role in given), "")
        words = qualifier(leader, leaders)
        own = single(stems(names, words), SYNONYMS, _EFFECT_ROLES)
        if own.keys() & set(SIGNED_ROLES) or (own and leaders == SIGNED_ROLES):
            roles = own
        else:
            roles |= own
    if own := _analysis(header, given):
        roles = {role: i for role, i in own.items() if role != "p"}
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
    found = [single(names, SYNONYMS, ("se", *SIGNED_ROLES))]
    found += [single(stems(names, words), SYNONYMS, ("se", *SIGNED_ROLES)) for words in qualifiers if any(words)]
    return [roles for roles in found if "z" in roles or ("se" in roles and len(roles) > 1)][:_MOST_ANALYSES]
