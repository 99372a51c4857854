"""Names of experts, criteria and alternatives, matched between files and the config."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from workbench._types import Ints
from workbench.errors import InputError, listed, quoted, suggestion
from workbench.tables._names import name_key

Value = TypeVar("Value")


def positions(found: Iterable[str], known: Sequence[str], what: str) -> list[int]:
    """Where each name stands among the `known` ones, which `what` describes."""
    known_at = {name_key(name): position for position, name in enumerate(known)}
    matched: dict[int, str] = {}
    for name in found:
        position = known_at.get(name_key(name))
        if position is None:
            raise InputError(
                f"found {quoted(name)}, expected one of {what}: {listed(known)}."
                + suggestion(name, known)
            )
        if position in matched:
            raise InputError(f"found {quoted(known[position])} twice, expected it once.")
        matched[position] = name
    return list(matched)


def arrangement(found: Iterable[str], known: Sequence[str], what: str) -> list[int]:
    """The indices that put `found` in the order of `known`. Both must hold the same names."""
    index_of = {position: index for index, position in enumerate(positions(found, known, what))}
    if missing := [name for position, name in enumerate(known) if position not in index_of]:
        raise InputError(f"found nothing for {listed(missing)}, expected all of {what}.")
    return [index_of[position] for position in range(len(known))]


def arranged(given: Mapping[str, Value], known: Sequence[str], what: str) -> list[Value]:
    """The values that were given by name, in the order of `known`."""
    values = list(given.values())
    return [values[index] for index in arrangement(given, known, what)]


def distinct(cells: Sequence[str], *, sort: bool = False) -> tuple[list[str], Ints]:
    """The different names among some cells, as first spelt, and each cell's place among them.

    >>> distinct(["Pump", "hose", " PUMP"], sort=True)
    (['hose', 'Pump'], array([1, 0, 1]))
    """
    spellings: dict[str, str] = {}
    name_of = {
        cell: spellings.setdefault(name_key(cell), " ".join(cell.split()))
        for cell in dict.fromkeys(cells)
    }
    names = list(spellings.values())
    if sort:
        names = [names[index] for index in by_name(names)]
    place = {name: index for index, name in enumerate(names)}
    return names, np.fromiter((place[name_of[cell]] for cell in cells), np.intp, len(cells))


def by_name(names: Sequence[str]) -> list[int]:
    """The indices that sort names as people do, so that no result follows a file's order.

    >>> by_name(["B10", "b9", "A"])
    [2, 1, 0]
    """
    padded = [re.sub(r"\d+", lambda run: run[0].zfill(20), name_key(name)) for name in names]
    return sorted(range(len(names)), key=lambda index: (padded[index], names[index]))
