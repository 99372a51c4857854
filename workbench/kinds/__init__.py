"""The jobs that a config can describe. Each has a schema, its steps and its report."""

from importlib import import_module
from typing import Any

from workbench.errors import InputError, listed, quoted, suggestion
from workbench.lab import Kind

__all__ = ["KINDS", "find_kind"]

KINDS = ("cream", "anfis", "ranking", "fmeca", "rulebase", "fairway")
"""Each is a module here with a `KIND`, imported only when a config asks for it."""


def find_kind(name: str) -> Kind[Any]:
    """The kind that a config names."""
    if name == "study":
        raise InputError("this is a study. Run it with: workbench study CONFIG")
    if name not in KINDS:
        found = quoted(name) if name else "none"
        raise InputError(
            f"found {found}, expected one of {listed(KINDS)}.{suggestion(name, KINDS)}"
        )
    return import_module(f"{__name__}.{name}").KIND
