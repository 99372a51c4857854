"""From marks to the memberships of each CPC's effects, for all curves at once."""

from collections.abc import Sequence

import numpy as np

from workbench._types import Floats
from workbench.cream._conditions import Condition
from workbench.cream._rules import effects_of


class EffectCurves:
    """The levels of a model, stacked so that a call costs a few array operations in all.

    Levels of one CPC that share an effect are alike to every rule, so they are merged here.
    """

    def __init__(self, conditions: Sequence[Condition]) -> None:
        groups = [
            (cpc, [level.shape for level in condition.levels if level.effect == effect])
            for cpc, condition in enumerate(conditions)
            for effect in effects_of(condition)
        ]
        firsts = [(cpc, shapes[0]) for cpc, shapes in groups]
        others = [(cpc, shape) for cpc, shapes in groups for shape in shapes[1:]]
        self._merge_into = [row for row, (_, shapes) in enumerate(groups) for _ in shapes[1:]]
        self._effects = len(groups)
        self._cpcs = np.array([cpc for cpc, _ in firsts + others])
        corners = np.array([shape.corners for _, shape in firsts + others], dtype=np.float64)
        a, b, c, d = corners.T[..., np.newaxis]
        # A vertical edge belongs to its set, so its foot moves out by the least step there is.
        self._a = np.where(a < b, a, b - np.spacing(np.maximum(np.abs(b), 1e-100)))
        self._d = np.where(c < d, d, c + np.spacing(np.maximum(np.abs(c), 1e-100)))
        self._rise, self._fall = b - self._a, self._d - c

    def __len__(self) -> int:
        return len(self._cpcs)

    def memberships(self, marks: Floats, either: np.ufunc, scratch: Floats) -> Floats:
        """Marks of shape (n, cpcs) give memberships of shape (effects, n).

        The work is done in `scratch`, shape (2, at least levels, n), whose first half is returned.
        """
        rising, falling = scratch[:, : len(self)]
        by_cpc = falling[: marks.shape[1]]
        by_cpc[:] = marks.T
        by_cpc.take(self._cpcs, axis=0, out=rising, mode="clip")  # the default mode would copy
        np.subtract(self._d, rising, out=falling)
        falling /= self._fall
        rising -= self._a
        rising /= self._rise
        levels = np.minimum(rising, falling, out=rising).clip(0.0, 1.0, out=rising)
        for other, row in enumerate(self._merge_into, start=self._effects):
            either(levels[row], levels[other], out=levels[row])
        return levels[: self._effects]
