"""A reading gives columns their roles. The header offers candidates, and the file's values decide among them.

A file nearly always says the same thing twice: as p, and as an effect with its se or as z. That shows whether a
column named BETA holds odds ratios, whether log(P) is to base 10, and which of several analyses p belongs to.
"""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from gwasrep.findings import Finding
from gwasrep.sumstats.columns.header import KnownLayout, Roles, config_line

OTHER_SCALE = {"beta": "odds_ratio", "odds_ratio": "beta"}
FEWEST_ROWS = 3  # on which a reading that is merely better replaces that of the names


@dataclass
class Reading:
    """Columns by role, for p and the effects."""

    roles: Roles
    findings: list[Finding] = field(default_factory=list)  # what was read otherwise than its name says
    effects_error: str | None = None  # why the effects cannot be used
    effects_remedy: str = ""
    p_error: str | None = None  # why p cannot be used, and what to do
    confirmed: bool = False  # two statements of z are close


@dataclass(frozen=True)
class Candidates:
    """What the header offers."""

    by_name: Roles
    named: Mapping[str, str]  # by the user, which is never overruled
    names: Sequence[str]
    known: KnownLayout
    other_analyses: Sequence[Roles] = ()
    other_p: Sequence[int] = ()

    @property
    def columns(self) -> set[int]:
        return {*self.by_name.values(), *self.other_p, *(i for roles in self.other_analyses for i in roles.values())}

    def config_line(self, roles: Mapping[str, int]) -> str:
        return config_line({role: self.names[column] for role, column in roles.items()})

    def names_of(self, roles: Mapping[str, int]) -> str:
        return " and ".join(self.names[column] for column in roles.values())


def only(roles: Mapping[str, int], wanted: Iterable[str]) -> Roles:
    return {role: roles[role] for role in wanted if role in roles}


def apart_from(roles: Mapping[str, int], unwanted: Container[str]) -> Roles:
    return {role: column for role, column in roles.items() if role not in unwanted}


def on_other_scales(roles: Mapping[str, int]) -> Iterator[Roles]:
    """The same effect columns, read on other scales."""
    rest = apart_from(roles, OTHER_SCALE)
    for role, column in only(roles, OTHER_SCALE).items():
        if len(rest) < len(roles) - 1:
            yield rest | {role: column}
        yield rest | {OTHER_SCALE[role]: column}
    if "odds_ratio" in roles and "se" in roles:
        if "ci_lower" in roles:
            yield apart_from(roles, ["se"])
        yield apart_from(roles, ["se"]) | {"ratio_se": roles["se"]}
