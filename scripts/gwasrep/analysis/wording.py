"""Lists in the sentences of warnings and of the verdict."""

from collections.abc import Iterable

from gwasrep.records.replication import Pair
from gwasrep.words import listed

_MOST_NAMED = 5  # fifty studies have 1,225 pairs


def listed_briefly(items: Iterable[object], most: int = _MOST_NAMED) -> str:
    """'a, b and c'. A longer list than `most` ends in 'and 7 more'."""
    words = [str(item) for item in items]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return listed(words)


def listed_pairs(pairs: Iterable[Pair], most: int = _MOST_NAMED) -> str:
    """'a and b' for one pair; 'a with b and a with c' would be hard to read, so more are 'a–b and a–c'."""
    first, *rest = pairs
    return listed_briefly((f"{pair.study_a}–{pair.study_b}" for pair in (first, *rest)), most) if rest else first.names
