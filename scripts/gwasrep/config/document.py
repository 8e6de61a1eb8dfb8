"""A config file as plain text values. The schema, not YAML's guess, then decides each one's type.

That is what lets a study be named `2010` or `no`, and alpha be written `1e-2`.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from yaml.constructor import SafeConstructor

from gwasrep.config.limits import LARGEST, require_within_limits
from gwasrep.errors import InputError

Document = dict[str, Any]  # YAML, before the schema has checked it and `settings` has typed it


def read_document(path: Path) -> Document:
    text = _text(path)
    try:
        require_within_limits(text, path)
        root = yaml.compose(text, yaml.SafeLoader)
        if not isinstance(root, yaml.MappingNode):
            raise InputError(f"{path}: a config is a list of `key: value` lines, with at least name and studies.")
        document = _plain(root, path)
        SafeConstructor().construct_document(root)  # as Snakemake will
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", str(error).splitlines()[0])
        raise InputError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: not valid YAML ({problem}). "
            "Indent with spaces, not tabs, and put single quotes around text that holds ': ' or a backslash."
        ) from None
    return document


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot open the config ({error.strerror}). Check the path.") from None
    if len(content) > LARGEST:
        raise InputError(f"{path} is over 1 MB, which is too large for a config. Give the YAML file, and not a study.")
    with suppress(UnicodeDecodeError):
        if b"\0" not in content:
            return content.decode("utf-8-sig")
    raise InputError(f"{path}: the config's encoding is not UTF-8. Save it as UTF-8.")


def _plain(node: yaml.Node, path: Path) -> Any:
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, path) for item in node.value]
    if not isinstance(node, yaml.MappingNode):
        _require_readable(node, path)
        return None if node.tag.endswith(":null") else node.value.strip()
    mapping: Document = {}
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{path}, line {key.start_mark.line + 1}: put quotes around text with brackets or braces.")
        if (name := key.value.strip()) != "<<":
            _require_readable(key, path)
        if name in mapping:
            raise InputError(f"{path}, line {key.start_mark.line + 1}: the key '{name}' is given twice. Keep one.")
        mapping[name] = _plain(value, path)
    inherited = mapping.pop("<<", None)  # YAML's merge key
    for parent in inherited if isinstance(inherited, list) else [inherited]:
        mapping = parent | mapping if isinstance(parent, dict) else mapping
    return mapping


def _require_readable(scalar: yaml.Node, path: Path) -> None:
    """Snakemake reads the file with YAML's own types, and would fail on 2024-13-01, which it takes for a date."""
    try:
        SafeConstructor().construct_object(scalar, deep=True)
    except (yaml.YAMLError, ValueError, LookupError, AttributeError):
        kind = scalar.tag.rpartition(":")[2].replace("timestamp", "date")
        raise InputError(
            f"{path}, line {scalar.start_mark.line + 1}: YAML takes {scalar.value!r:.80} for the type '{kind}', and "
            "cannot read it as that. Put quotes around the whole value."
        ) from None


def merged(base: Document, changes: Document) -> Document:
    """As Snakemake merges configs: mappings merge, and anything else is replaced."""
    result = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if nested else value
    return result


def as_written(parsed: Document, files: Sequence[Path]) -> Document:
    """Snakemake's `config`, with the values that came from `files` as they were written there.

    Whatever differs from YAML's own reading of the files was set in another way, such as `--config`, and stays.
    """
    written: Document = {}
    guessed: Document = {}
    for path in files:
        written = merged(written, read_document(path))
        with suppress(yaml.YAMLError):
            guessed = merged(guessed, yaml.safe_load(_text(path)))
    return _restored(parsed, guessed, written)


def _restored(parsed: Document, guessed: Document, written: Document) -> Document:
    result = {}
    for key, value in parsed.items():
        if key in written and key in guessed and value == guessed[key]:
            value = written[key]
        elif all(isinstance(part, dict) for part in (value, guessed.get(key), written.get(key))):
            value = _restored(value, guessed[key], written[key])
        result[str(key)] = value
    return result
