"""A linguistic variable: named terms over one scale."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workbench._types import Floats
from workbench.errors import InputError, quoted
from workbench.fuzzy._trapezoid import Trapezoid


@dataclass(frozen=True)
class LinguisticVariable:
    """A quantity described by terms, such as a severity that is low or high.

    Parameters
    ----------
    name : str
    terms : mapping of str to Trapezoid
        Arrays of memberships and degrees follow this order.

    Examples
    --------
    >>> low, high = Trapezoid(0, 0, 2, 6), Trapezoid(2, 6, 10, 10)
    >>> LinguisticVariable("severity", {"low": low, "high": high}).memberships([3, 8])
    array([[0.75, 0.25],
           [0.  , 1.  ]])
    """

    name: str
    terms: Mapping[str, Trapezoid]

    def __post_init__(self) -> None:
        if not self.terms:
            raise InputError(f"{quoted(self.name)} has no terms.")
        object.__setattr__(self, "terms", dict(self.terms))

    @property
    def names(self) -> tuple[str, ...]:
        """The terms' names."""
        return tuple(self.terms)

    @property
    def shapes(self) -> tuple[Trapezoid, ...]:
        """The terms' curves."""
        return tuple(self.terms.values())

    @property
    def peaks(self) -> Floats:
        """The middle of each term's top, shape (terms,)."""
        return np.array([shape.peak for shape in self.shapes], dtype=np.float64)

    @property
    def span(self) -> tuple[float, float]:
        """The least and the greatest corner."""
        return min(shape.a for shape in self.shapes), max(shape.d for shape in self.shapes)

    def memberships(self, x: ArrayLike) -> Floats:
        """Each value's degree in each term: shape (...) gives (..., terms)."""
        return np.moveaxis(np.array([shape.membership(x) for shape in self.shapes]), 0, -1)

    def gaps(self, low: float, high: float) -> list[tuple[float, float]]:
        """The stretches of `low` to `high` that belong to no term.

        A single point where two feet meet is a gap too, with both ends equal.
        """
        corners = np.clip([shape.corners for shape in self.shapes], low, high)
        knots = np.unique([low, high, *corners.ravel()])
        # Between two knots every curve is straight, so its midpoint speaks for the stretch.
        ends = np.repeat(knots, 2)
        starts, stops = ends[:-1], ends[1:]
        bare = self.memberships((starts + stops) / 2).max(axis=-1) == 0
        gaps: list[tuple[float, float]] = []
        for i in np.flatnonzero(bare):
            start = gaps.pop()[0] if i and bare[i - 1] else float(starts[i])
            gaps.append((start, float(stops[i])))
        return gaps
