"""Tables of terms, and their picture, for the kinds that take users' own."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import get_close_matches
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from workbench._types import Floats
from workbench.errors import InputError, check_limit, located, quoted, suggestion
from workbench.fuzzy import LinguisticVariable, Trapezoid
from workbench.lab.report import label
from workbench.tables import Table, name_key

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_TERM_ROWS = 20_000
_MAX_CORNER = 1e12
_LETTERS_ACROSS = 55


def read_terms(table: Table) -> dict[str, Trapezoid]:
    """One variable's terms. A row with corners a, b, c is a triangle, and with d a trapezoid."""
    with located(table.name):
        check_limit(len(table), MAX_TERM_ROWS, "terms")
    column = table.require("term")
    names = [" ".join(name.split()) for name in table.text(column)]
    corners = _read_corners(table)
    terms, seen = {}, set()
    for row, (name, points) in enumerate(zip(names, corners, strict=True)):
        if name_key(name) in seen:
            raise table.error(row, column, "each term of a variable once")
        seen.add(name_key(name))
        given = points[~np.isnan(points)].tolist()
        with located(table.place(row)):
            terms[name] = Trapezoid.triangle(*given) if len(given) == 3 else Trapezoid(*given)
    return terms


def _read_corners(table: Table) -> Floats:
    """Shape (terms, 3 or 4), with NaN for a triangle's d."""
    read = partial(table.numbers, low=-_MAX_CORNER, high=_MAX_CORNER, expected="a curve's corner")
    columns = [read(corner) for corner in "abc"]
    if table.find("d"):
        columns.append(read("d", blank=np.nan))
    corners = np.transpose(columns)
    # "Average" and "total" are fair names for terms, so only a last row of sums is refused.
    is_sum = np.isclose(2 * corners, np.nansum(corners, axis=0)).all(axis=1)
    table.select(is_sum & (np.arange(len(table)) == len(table) - 1)).refuse_total_rows("term")
    return corners


def refuse_misspelt(table: Table, optional: Sequence[str]) -> None:
    """Refuse a column that nearly has the name of a missing optional one, and would go unread."""
    missing = [name for name in optional if not table.find(name)]
    for column in table.columns:
        if get_close_matches(name_key(column), missing, cutoff=0.75):
            hint = suggestion(column, missing)
            raise InputError(f"{table.name}: the column {quoted(column)} would not be used.{hint}")


def draw_terms(axes: Axes, variable: LinguisticVariable, scale: str) -> None:
    """The curves, each named above its peak."""
    for shape in variable.shapes:
        axes.plot(shape.corners, [0, 1, 1, 0], clip_on=False)
    names = axes.secondary_xaxis("top")
    ticks = [label(name, 12) for name in variable.names]
    nearest = np.diff(np.sort(variable.peaks)).min(initial=np.inf)
    crowded = nearest < max(map(len, ticks)) * np.ptp(variable.span) / _LETTERS_ACROSS
    names.set_ticks(variable.peaks, ticks)
    names.tick_params(length=0, labelrotation=90 if crowded else 0)
    names.spines["top"].set_visible(False)
    axes.set(xlabel=scale, ylim=(0, 1.03), yticks=[0, 0.5, 1])
    axes.margins(x=0.02)
