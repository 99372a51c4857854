"""Pydantic's list of faults as one message in a config's own terms."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from workbench.errors import listed, quoted, suggestion

_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in [ ]",
    "dict_type": "a table of keys and values",
    "model_type": "a table of keys and values",
    "finite_number": "a finite number",
}


def explain(error: ValidationError, schema: type[BaseModel], settings: dict[str, Any]) -> str:
    """What follows the file's name in the message about the fault that matters most."""
    faults = [(_key_of(fault, settings), fault) for fault in error.errors()]
    # A misspelt key explains a missing one, and of a union's branches the deepest was meant.
    key, fault = max(faults, key=lambda pair: (pair[1]["type"] == "extra_forbidden", len(pair[0])))
    dotted = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)[1:]
    place = f", key {listed([dotted])}: " if key else ": "

    if fault["type"] == "extra_forbidden":
        return f"{place}unknown key.{_nearest_key(schema, key)}"
    if fault["type"] == "missing":
        return f"{place}it is required, and missing."
    same_key = [other for other_key, other in faults if other_key == key]
    for other in same_key:
        if other["type"] in ("value_error", "assertion_error"):
            return f"{place}{other['ctx']['error']}"
    expected = " or ".join(dict.fromkeys(map(_expected, same_key)))
    found = fault["input"]
    hint = suggestion(found, re.findall("'([^']+)'", expected)) if isinstance(found, str) else ""
    return f"{place}found {_shown(found)}, expected {expected.replace(chr(39), chr(34))}.{hint}"


def _key_of(fault: ErrorDetails, settings: dict[str, Any]) -> list[str | int]:
    """The fault's location without the names that pydantic gives to a union's branches."""
    key: list[str | int] = []
    value: Any = settings
    for part in fault["loc"]:
        if part in value if isinstance(value, dict) else _is_index(value, part):
            key.append(part)
            value = value[part]
    return [*key, fault["loc"][-1]] if fault["type"] == "missing" else key


def _is_index(value: object, part: str | int) -> bool:
    return isinstance(value, list) and isinstance(part, int) and part < len(value)


def _expected(fault: ErrorDetails) -> str:
    if fault["type"] in _EXPECTED:
        return _EXPECTED[fault["type"]]
    message = re.sub(r"^\w+ should (be|have) | after validation|, not \d+$", "", fault["msg"])
    return f"a number {message}" if fault["type"].startswith(("greater", "less")) else message


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return quoted(value) if isinstance(value, str) else listed([value])


def _nearest_key(schema: type[BaseModel], key: list[str | int]) -> str:
    *sections, name = (part for part in key if isinstance(part, str))
    models = [schema]
    for section in sections:
        fields = [_keys(model)[section] for model in models if section in _keys(model)]
        # A part that is no field is a user's own name for an entry, such as an expert's.
        models = [inner for kind in fields for inner in sections_in(kind)] if fields else models
    known = [field for model in models for field in _keys(model)]
    if homes := [home for home in _dotted_keys(schema) if home.rpartition(".")[2] == name]:
        return f" Did you mean {quoted(homes[0])}?"
    return suggestion(name, known) or f" The keys here are {listed(known, most=30)}."


def _keys(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _dotted_keys(model: type[BaseModel]) -> Iterator[str]:
    for name, annotation in _keys(model).items():
        yield name
        for inner in sections_in(annotation):
            if "encoding" not in inner.model_fields:  # every file has the same reading options
                yield from (f"{name}.{key}" for key in _dotted_keys(inner))


def sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The schemas that a field's type holds, through unions, lists and tables."""
    if isinstance(annotation, type) and not get_args(annotation):
        if issubclass(annotation, BaseModel):
            yield annotation
    else:
        for argument in get_args(annotation):
            yield from sections_in(argument)
