"""Find the header in a grid, and check that the rows below it line up."""

import numpy as np

from workbench._types import Bools
from workbench.errors import InputError
from workbench.tables._grid import Grid
from workbench.tables._numbers import parse_number

_MOST_TITLE_ROWS = 30


def is_all_numbers(cells: list[str]) -> bool:
    """Whether a row is data rather than names."""
    return all(parse_number(c) is not None or parse_number(c, decimal=",") for c in cells)


def header_position(grid: Grid) -> int:
    """The index of the first row that is not a title, a comment or a banner over the names."""
    filled = grid.cells[: 2 * _MOST_TITLE_ROWS] != ""
    counts = filled.sum(axis=1)
    for i in range(min(len(counts) - 1, _MOST_TITLE_ROWS)):
        width = counts[i + 1 :].max()
        cells = [cell for cell in grid.cells[i].tolist() if cell]
        # In a text split at spaces, a title may well have more words than the table has columns.
        fits = counts[i] == counts[-1] if grid.separator == " " else counts[i] >= width
        if fits and not (cells[0].startswith("#") and len(cells[0]) > 1 and counts[i] != width):
            return i
        if counts[i] > 1 and is_all_numbers(cells):
            return i
        if grid.separator != " " and _lacks_only_its_corner(filled[i:]):
            return i
        set_apart = (np.diff(grid.rows[i : i + 6]) > 1)[: len(counts) - i - 2].any()
        wordy = grid.separator == " " and not _is_data(grid, i + 1)
        short = counts[i] <= width // 2 or cells[0].startswith("#")
        if not (short or wordy or (set_apart and not _is_data(grid, i + 1))):
            return i
    return 0


def _lacks_only_its_corner(filled: Bools) -> bool:
    used = np.flatnonzero(filled.any(axis=0))
    return bool(not filled[0, used[0]] and filled[0, used[1:]].all())


def _is_data(grid: Grid, position: int) -> bool:
    cells = [cell for cell in grid.cells[position].tolist() if cell]
    return 2 * sum(is_all_numbers([cell]) for cell in cells) >= len(cells)


def check_alignment(grid: Grid, header: int) -> None:
    """Refuse a row whose cells may stand under the wrong names."""
    lengths, width = grid.lengths[header:], grid.lengths[header]
    if grid.separator == " ":
        odd = lengths != width
        advice = (
            "Where spaces separate cells, none can be empty, and names with spaces need quotes."
        )
    elif grid.separator == ",":
        odd = (grid.cells[header:, width:] != "").any(axis=1)
        if (grid.cells[header:, width - 1] == "").any() and np.median(lengths) <= width:
            odd |= lengths > width  # the cell pushed off the end may have been an empty one
        advice = "A decimal comma, or a comma in a name, needs quotes around its cell."
    else:
        return
    if odd.any():
        i = header + int(odd.argmax())
        raise InputError(
            f"row {grid.rows[i]}: found {grid.lengths[i]} cells, but the header in row "
            f"{grid.rows[header]} has {width}. {advice}"
        )
