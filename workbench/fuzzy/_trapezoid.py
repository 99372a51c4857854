"""The trapezoid, of which triangles and shoulders are special cases."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench._types import Floats
from workbench.errors import InputError


@dataclass(frozen=True)
class Trapezoid:
    """A fuzzy set that rises from `a` to `b`, is 1 up to `c` and falls to 0 at `d`.

    A vertical edge (``a == b`` or ``c == d``) belongs to the set.

    >>> Trapezoid(40, 60, 70, 80).membership([50, 65, 80])
    array([0.5, 1. , 0. ])
    """

    a: float
    b: float
    c: float
    d: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.d - self.a) and self.a <= self.b <= self.c <= self.d):
            found = ", ".join(f"{corner:g}" for corner in self.corners)
            raise InputError(f"found the corners {found}, expected numbers that never fall.")

    @classmethod
    def triangle(cls, a: float, peak: float, d: float) -> Self:
        """The triangle with feet at `a` and `d`."""
        return cls(a, peak, peak, d)

    @property
    def corners(self) -> tuple[float, float, float, float]:
        """``(a, b, c, d)``."""
        return self.a, self.b, self.c, self.d

    @property
    def peak(self) -> float:
        """The middle of the stretch where the membership is 1."""
        return (self.b + self.c) / 2

    def membership(self, x: ArrayLike) -> Floats:
        """The degree, from 0 to 1, to which each value belongs. Same shape as `x`."""
        x = np.asarray(x, dtype=np.float64)
        with np.errstate(over="ignore"):  # an infinite ramp is clipped like any other
            rising = (x - self.a) / (self.b - self.a) if self.a < self.b else x >= self.a
            falling = (self.d - x) / (self.d - self.c) if self.c < self.d else x <= self.d
        return np.clip(np.minimum(rising, falling, dtype=np.float64), 0.0, 1.0)
