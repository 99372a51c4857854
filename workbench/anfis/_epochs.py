"""The count of epochs, which all stages of a training share."""

import math

import numpy as np

from workbench._types import Floats, Progress


class Epochs:
    """Counts epochs against the budget, and keeps the learning curve."""

    def __init__(self, budget: int, progress: Progress | None = None) -> None:
        self._budget, self._progress = budget, progress
        self._lowest = math.inf
        self._errors: list[list[float]] = []

    @property
    def left(self) -> int:
        """How many more may be run."""
        return self._budget - len(self._errors)

    @property
    def curve(self) -> Floats:
        """The training RMSE of the best model so far, shape (epochs, outputs)."""
        return np.array(self._errors)

    def record(self, loss: float, errors: list[float]) -> None:
        """Count an epoch that reached a loss, with each output's RMSE."""
        self._errors.append(errors if loss < self._lowest else self._errors[-1])
        self._lowest = min(loss, self._lowest)
        if self._progress:
            self._progress(len(self._errors), self._budget)
