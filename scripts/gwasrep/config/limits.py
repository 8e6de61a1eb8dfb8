"""Refuse a config that would take too much memory or time to read, before any of its values is built."""

from dataclasses import dataclass
from pathlib import Path

import yaml

from gwasrep.errors import InputError

LARGEST = 1_000_000  # bytes in the file, and also what its aliases may add
DEEPEST = 20
_PER_VALUE = 10  # what a value counts for, beyond its characters


@dataclass
class _Value:
    """With its aliases expanded."""

    size: int = _PER_VALUE
    depth: int = 0
    is_open: bool = False


def require_within_limits(text: str, path: Path) -> None:
    enclosing = [_Value()]
    anchors: dict[str, _Value] = {}
    added = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        where = f"{path}, line {event.start_mark.line + 1 if event.start_mark else 1}"
        if isinstance(event, yaml.AliasEvent):
            value = anchors.get(str(event.anchor), _Value())
            if value.is_open:
                raise InputError(
                    f"{where}: the alias *{event.anchor} stands inside the value that it names. Remove it."
                )
            if (added := added + value.size) > LARGEST:
                raise InputError(f"{where}: the config's aliases (*name) expand to over 1 MB. Use fewer of them.")
        elif isinstance(event, yaml.NodeEvent):
            opens = isinstance(event, yaml.CollectionStartEvent)
            value = _Value(_PER_VALUE + len(getattr(event, "value", "")), int(opens), opens)
            if event.anchor:
                anchors[event.anchor] = value
        elif isinstance(event, yaml.CollectionEndEvent):
            value = enclosing.pop()
            value.is_open = False
        else:
            continue
        if len(enclosing) - 1 + value.depth > DEEPEST:
            raise InputError(f"{where}: the config is nested over {DEEPEST} deep. Check its brackets and indentation.")
        if value.is_open:
            enclosing.append(value)
        else:
            enclosing[-1].size += value.size
            enclosing[-1].depth = max(enclosing[-1].depth, value.depth + 1)
