"""What a check returns. The terminal, the report, the verdict and Python all read one list of these.

Each kind is declared beside the check that finds it, as a module-level `Kind`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from gwasrep.words import listed_briefly

# A problem is a fault that the run saw. Unchecked is what it could not rule out, or a mild fault.
Severity = Literal["problem", "unchecked", "note"]
SEVERITIES: tuple[Severity, ...] = ("problem", "unchecked", "note")

# What a method's error rate can rest on. `analysis.verdict` says which methods rest on which.
Assumption = Literal[
    "p_values",  # are valid, and are of different studies
    "known_overlap",  # no pair's overlap is unknown
    "overlap",  # is the measured one at every variant
    "direction",  # is read correctly in every study
    "many_variants",  # are tested
    "windows",  # hold all the rows that are correlated with each other
    "own_level",  # the method holds its level at this overlap. Only the verdict itself looks into that
]

_MOST_SPELLED_OUT = 4  # findings of one kind, when their sentences differ


@dataclass(frozen=True)
class Kind:
    name: str
    severity: Severity
    undermines: Assumption | None = None  # None where no error rate is at stake
    reason: str = ""  # for the verdict, if it undermines something: a short clause, in which {studies} is filled in

    def __call__(self, message: str, remedy: str = "", studies: Iterable[str] = ()) -> "Finding":
        return Finding(self, message, remedy, tuple(dict.fromkeys(studies)))


@dataclass(frozen=True)
class Finding:
    kind: Kind
    message: str  # what was seen, in whole sentences
    remedy: str = ""  # what to do, in whole sentences. A config line to add stands between backticks
    studies: tuple[str, ...] = ()
    r: tuple[int, ...] = ()  # if it arises at some values of r only

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}".strip()

    @property
    def reason(self) -> str:
        return self.kind.reason.format(studies=listed_briefly(self.studies, most=2) if self.studies else "a study")

    def about(self, study: str) -> "Finding":
        """For a check that sees one study and does not know its name: the same finding, with the name."""
        return replace(self, message=f"{study}: {self.message}", studies=(study,))


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """One finding of each kind, for all its studies. The gravest come first."""
    by_kind: dict[Kind, list[Finding]] = {}
    for finding in dict.fromkeys(findings):
        by_kind.setdefault(finding.kind, []).append(finding)
    one_each = [_one(same) if len(same) > 1 else same[0] for same in by_kind.values()]
    return sorted(one_each, key=lambda finding: (SEVERITIES.index(finding.kind.severity), not finding.kind.undermines))


def _one(same: Sequence[Finding]) -> Finding:
    studies = tuple(dict.fromkeys(study for finding in same for study in finding.studies))
    messages: dict[str, list[str]] = {}  # the studies that each sentence is about, where it does not name them itself
    remedies: dict[str, list[str]] = {}
    for finding in same:
        named = finding.studies[:1] if finding.message.startswith(f"{''.join(finding.studies[:1])}: ") else ()
        messages.setdefault(finding.message.removeprefix(f"{named[0]}: " if named else ""), []).extend(named)
        if finding.remedy:
            remedies.setdefault(finding.remedy, []).extend(named)
    said = [f"{listed_briefly(names)}: {text}" if names else text for text, names in messages.items()]
    if rest := [name for names in list(messages.values())[_MOST_SPELLED_OUT:] for name in names]:
        said[_MOST_SPELLED_OUT:] = [f"Likewise for {listed_briefly(rest)}: see the logs."]
    advice = [
        f"{listed_briefly(names)}: {text}" if names and len(remedies) > 1 else text for text, names in remedies.items()
    ]
    rs = sorted({r for finding in same for r in finding.r}) if all(finding.r for finding in same) else []
    return Finding(same[0].kind, " ".join(said), " ".join(advice), studies, tuple(rs))
