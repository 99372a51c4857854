"""Names of experts, criteria and alternatives, matched between files and the config."""

import re
from collections.abc import Iterable, Sequence

from workbench.errors import InputError, listed, quoted, suggestion
from workbench.tables._names import name_key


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


def by_name(names: Sequence[str]) -> list[int]:
    """The indices that sort names as people do, so that no result follows a file's order.

    >>> by_name(["B10", "b9", "A"])
    [2, 1, 0]
    """
    padded = [re.sub(r"\d+", lambda run: run[0].zfill(20), name_key(name)) for name in names]
    return sorted(range(len(names)), key=lambda index: (padded[index], names[index]))
