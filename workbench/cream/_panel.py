"""A panel of experts: their pooled marks, and how much the pool depends on who is on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workbench._types import Floats
from workbench.cream._conditions import BEST_MARK, WORST_MARK
from workbench.errors import InputError

DRAWS = 10_000


@dataclass(frozen=True, eq=False, init=False)
class Panel:
    """The marks that several experts give to one task.

    Parameters
    ----------
    marks : array_like, shape (experts, cpcs)
        From 0 to 100, or NaN where an expert skipped a CPC.
    weights : array_like, shape (experts,), optional
        Equal by default. They are scaled to sum to 1.

    Examples
    --------
    >>> Panel([[80, 60], [40, np.nan]], weights=[3, 1]).pooled
    array([70., 60.])
    """

    marks: Floats
    weights: Floats

    def __init__(self, marks: ArrayLike, weights: ArrayLike | None = None) -> None:
        marks = np.array(marks, dtype=np.float64)
        if marks.ndim != 2 or not marks.size:
            raise InputError(f"found marks of shape {marks.shape}, expected (experts, cpcs).")
        if (wrong := (marks < WORST_MARK) | (marks > BEST_MARK)).any():
            raise InputError(f"found {marks[wrong][0]:g}, expected a mark from 0 to 100.")
        weights = np.ones(len(marks)) if weights is None else np.array(weights, dtype=np.float64)
        if weights.shape != (len(marks),) or not (np.isfinite(weights) & (weights >= 0)).all():
            raise InputError(f"expected {len(marks)} weights of 0 or more, one per expert.")
        if (bare := np.isnan(marks[weights > 0]).all(axis=0)).any():
            raise InputError(f"no expert with a weight above 0 marks CPC {bare.argmax() + 1}.")
        weights /= weights.max()
        object.__setattr__(self, "marks", marks)
        object.__setattr__(self, "weights", weights / weights.sum())

    @property
    def voices(self) -> int:
        """How many experts have a weight above 0 and gave a mark."""
        return int(self._heard.sum())

    @property
    def pooled(self) -> Floats:
        """Each CPC's weighted mean over the experts who marked it. Shape (cpcs,)."""
        return self._mean(self.weights)

    @property
    def alone(self) -> Floats:
        """Each expert's marks, with the pooled mark for a skipped CPC. Shape (experts, cpcs)."""
        return np.where(np.isnan(self.marks), self.pooled, self.marks)

    def bootstrap(self, draws: int = DRAWS, seed: int = 0) -> Floats:
        """The pooled marks under the Bayesian bootstrap over experts. Shape (draws, cpcs).

        Each draw takes one set of weights, for all CPCs, from Dirichlet(experts × weights).
        """
        heard = self.weights[self._heard]
        weights = np.zeros((draws, len(self.weights)))
        drawn = np.random.default_rng(seed).dirichlet(len(heard) * heard / heard.sum(), draws)
        # A slight expert's draw can round to 0, and that expert may be alone in marking a CPC.
        weights[:, self._heard] = np.maximum(drawn, 1e-300)
        return self._mean(weights)

    @property
    def _heard(self) -> np.ndarray:
        return (self.weights > 0) & ~np.isnan(self.marks).all(axis=1)

    def _mean(self, weights: Floats) -> Floats:
        mean = (weights @ np.nan_to_num(self.marks)) / (weights @ ~np.isnan(self.marks))
        # Rounding must not take experts who agree off their mark, which may be a curve's corner.
        heard = self.marks[self._heard]
        return np.clip(mean, np.nanmin(heard, axis=0), np.nanmax(heard, axis=0))
