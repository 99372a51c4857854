"""From distances as they were typed to distances measured outwards, towards a side's border."""

import numpy as np
import pandas as pd

from workbench._types import Bools, Floats, Ints
from workbench.kinds.fairway._schema import Signs
from workbench.tables import Table


def outwards(
    table: Table, column: str, typed: Floats, port: Bools, group: Ints, signs: Signs
) -> tuple[Floats, list[str]]:
    """The distances measured outwards, and a warning for each guess that this took.

    A port distance without a sign may be an unsigned one, or a ship that lay to starboard of the
    centre line. Each `group`, the rows of one section and side, is read one way as a whole, since
    folding single trials over the centre line would distort the distribution.
    """
    signed = np.where(port, -typed, typed)
    if signs != "auto":
        return (signed if signs == "signed" else np.abs(typed)), []
    unsigned = port & _typed_without_sign(typed, port, group)
    distance = np.where(unsigned, typed, signed)
    warnings = []
    if (port & ~unsigned).any() and (guessed := unsigned & (typed > 0)).any():
        warnings.append(
            f"{_some(table, column, guessed)} has no sign, unlike other port distances, and was "
            'read as lying to port. If it lies to starboard, set sections.signs = "signed".'
        )
    if (across := distance < 0).any():
        warnings.append(
            f"{_some(table, column, across)} was read as lying across the centre line from its "
            'side. If its sign is a slip, mend it or set sections.signs = "unsigned".'
        )
    return distance, warnings


def _typed_without_sign(typed: Floats, port: Bools, group: Ints) -> Bools:
    by_group = pd.Series(typed).groupby(group)
    unsigned = by_group.transform("min").to_numpy() >= 0
    if (typed[port] > 0).sum() > (typed[port] < 0).sum():
        # In a table that counts outwards, a minus marks a trial across the centre line.
        return unsigned | (by_group.transform("median").to_numpy() > 0)
    return unsigned


def _some(table: Table, column: str, rows: Bools) -> str:
    others = f" (like {rows.sum() - 1:,} more)" if rows.sum() > 1 else ""
    return f"{table.place(int(rows.argmax()), column)}: the distance{others}"
