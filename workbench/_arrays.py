"""What callers pass to a method, as an array."""

import numpy as np
from numpy.typing import ArrayLike

from workbench._types import Floats
from workbench.errors import InputError


def as_floats(values: ArrayLike, what: str) -> Floats:
    """`values` as an array, or an error that calls them `what`."""
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"expected the {what} as numbers, in rows of equal length.") from None
