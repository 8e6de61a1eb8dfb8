"""Apply the schema: convert values, fill in defaults, and word the first fault for a person."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from gwasrep.config.document import Document
from gwasrep.errors import InputError, suggest
from gwasrep.paths import SCHEMA
from gwasrep.stats.methods import METHODS

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def load_schema() -> Document:
    schema = yaml.safe_load(SCHEMA.read_text(encoding="utf-8"))
    schema["properties"]["methods"]["items"]["enum"] = list(METHODS)
    return schema


def validated(document: Document) -> Document:
    schema = load_schema()
    config = _converted(document, schema)
    # A misspelt key also leaves a required one missing, and the spelling is the better thing to report.
    faults = Draft202012Validator(schema).iter_errors(config)
    if fault := min(faults, key=lambda fault: fault.validator != "additionalProperties", default=None):
        raise InputError(_worded(fault))
    return config


def _converted(value: Any, schema: Document) -> Any:
    """The value in the schema's type, where it can be read so. Otherwise it is left for the schema to refuse."""
    kind = schema.get("type")
    if kind == "object" and isinstance(value, dict):
        if "properties" not in schema:  # the user chooses the keys
            return {str(key): _converted(item, schema["additionalProperties"]) for key, item in value.items()}
        known = schema["properties"]
        given = {key: item for key, item in value.items() if item is not None or key not in known}
        defaults = {key: part["default"] for key, part in known.items() if "default" in part and key not in given}
        return {key: _converted(item, known.get(key, {})) for key, item in (given | defaults).items()}
    if kind == "array" and not isinstance(value, dict):
        return [_converted(item, schema["items"]) for item in (value if isinstance(value, list) else [value])]
    if kind in ("number", "integer") and isinstance(value, str | float):
        with suppress(ValueError):
            number = float(value)
            if math.isfinite(number):
                return int(number) if kind == "integer" and number.is_integer() else number
        return str(value)
    if kind == "boolean" and isinstance(value, str):
        return _BOOLEANS.get(value.lower(), value)
    if kind == "string" and isinstance(value, str | int | float):
        return {choice.lower(): choice for choice in schema.get("enum", ())}.get(str(value).lower(), str(value))
    return value


def _key(path: Iterable[str | int]) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")


def _worded(fault: ValidationError) -> str:
    schema: Any = fault.schema
    value: Any = fault.instance
    if fault.validator == "additionalProperties":
        unknown = next(key for key in value if key not in schema["properties"])
        return f"Unknown key '{_key([*fault.path, unknown])}'. {suggest(unknown, schema['properties'])}"
    if fault.validator == "required":
        absent = next(key for key in schema["required"] if key not in value)
        wanted = schema["properties"][absent]["description"]
        return f"The key '{_key([*fault.path, absent])}' is missing. Add it: {wanted}."
    found = (
        f"has {len(value)} {'entry' if len(value) == 1 else 'entries'}"
        if fault.validator in ("minItems", "maxItems")
        else f"is {value!r:.80}"
    )
    hint = f" {suggest(value, schema['enum'])}" if fault.validator == "enum" else ""
    return f"'{_key(fault.path)}' {found}. It must be {schema['description']}.{hint}"
