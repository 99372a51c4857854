"""A workbench for fuzzy human-reliability and risk decisions.

`run` does what ``workbench run`` does. Each method is also a library of its own, such as
`workbench.cream` and `workbench.anfis`.
"""

from importlib import import_module, metadata
from typing import TYPE_CHECKING, Any

from workbench.errors import InputError, WorkError

if TYPE_CHECKING:
    from workbench._api import Run, open_run, run, study

__all__ = ["InputError", "Run", "WorkError", "open_run", "run", "study"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing one method does not import the lab.
    if name == "__version__":
        return metadata.version("hra-workbench")
    if name in __all__:
        return getattr(import_module("workbench._api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
