"""What callers pass to a method, as an array."""

import math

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


def scaled_weights(weights: ArrayLike | None, count: int) -> Floats:
    """Check stated weights and scale them to sum to 1.

    Parameters
    ----------
    weights : array of shape (count,), or None for equal ones
        Finite, none below 0 and at least one above.
    count : int

    Examples
    --------
    >>> scaled_weights([3, 1], 2)
    array([0.75, 0.25])
    """
    stated = np.ones(count) if weights is None else as_floats(weights, "weights")
    if stated.shape != (count,):
        raise InputError(f"found weights of shape {stated.shape}, expected {count} weights.")
    wrong = ~np.isfinite(stated) | (stated < 0)
    if wrong.any():
        raise InputError(f"found the weight {stated[wrong][0]:g}, expected a number of 0 or more.")
    if not stated.any():
        raise InputError("found no weight above 0, expected at least one.")
    # A power of two rescales exactly, and keeps the sum of huge weights finite.
    stated = np.ldexp(stated, -np.frexp(stated.max())[1])
    return stated / math.fsum(stated)
