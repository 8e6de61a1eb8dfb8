"""Look columns up by patterns over folded header names."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from gwasrep.text.dialect import Recogniser, fold


@cache
def pattern(text: str) -> re.Pattern[str]:
    """A regular expression in which _ is an optional word break, and a space a required one."""
    return re.compile(text.replace("_", " ?"))


def matching(names: Sequence[str], patterns: Iterable[str]) -> list[int]:
    """The columns that match the first of `patterns` to match any."""
    folded = [fold(name) for name in names]
    for text in patterns:
        if found := [i for i, name in enumerate(folded) if pattern(text).fullmatch(name)]:
            return found
    return []


def find(names: Sequence[str], patterns: Iterable[str]) -> int | None:
    return next(iter(matching(names, patterns)), None)


def recogniser(patterns: Iterable[str]) -> Recogniser:
    known = pattern("|".join(f"(?:{text})" for text in patterns))
    return lambda names: len({name for name in map(fold, names) if known.fullmatch(name)})
