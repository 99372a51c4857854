"""Weights as people state them."""

import numpy as np
from numpy.typing import ArrayLike

from workbench._arrays import as_floats
from workbench._types import Floats
from workbench.errors import InputError


def scaled_weights(weights: ArrayLike, count: int | None = None) -> Floats:
    """Check stated weights and scale them to sum to 1.

    Parameters
    ----------
    weights : array of shape (count,)
        Finite, none below 0 and at least one above.
    count : int, optional
        How many there must be.

    Examples
    --------
    >>> scaled_weights([3, 1])
    array([0.75, 0.25])
    """
    stated = as_floats(weights, "weights")
    if stated.ndim != 1 or count not in (None, stated.size):
        expected = "a list of weights" if count is None else f"{count} weights"
        raise InputError(f"found weights of shape {stated.shape}, expected {expected}.")
    wrong = ~np.isfinite(stated) | (stated < 0)
    if wrong.any():
        raise InputError(f"found the weight {stated[wrong][0]:g}, expected a number of 0 or more.")
    if not stated.any():
        raise InputError("found no weight above 0, expected at least one.")
    # A power of two rescales exactly, and keeps the sum of huge weights finite.
    stated = np.ldexp(stated, -np.frexp(stated.max())[1])
    return stated / stated.sum()
