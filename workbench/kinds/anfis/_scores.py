"""How far predictions are from the given values."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workbench._types import Floats


@dataclass(frozen=True)
class Errors:
    """Given and predicted outputs, each of shape (rows, outputs)."""

    given: Floats
    predicted: Floats

    def of(self, output: int) -> Self:
        """Those of one output."""
        return type(self)(self.given[:, [output]], self.predicted[:, [output]])

    @property
    def residuals(self) -> Floats:
        """Given less predicted."""
        return self.given - self.predicted

    @property
    def mse(self) -> float:
        """The mean squared error, over all outputs."""
        return float(np.square(self.residuals).mean())

    @property
    def rmse(self) -> float:
        """Its root, in the outputs' units."""
        return float(np.sqrt(self.mse))

    @property
    def r2(self) -> float | None:
        """The mean of the outputs' R², which needs two rows."""
        from sklearn.metrics import r2_score

        return float(r2_score(self.given, self.predicted)) if len(self.given) > 1 else None

    def values(self) -> dict[str, float | None]:
        """What result.json holds."""
        return {"mse": self.mse, "rmse": self.rmse, "r2": self.r2, "rows": len(self.given)}


@dataclass(frozen=True)
class Scores:
    """One model's errors. `cv` pools the folds: each row is predicted by a fit without it."""

    train: Errors
    test: Errors | None
    cv: Errors | None

    @property
    def sets(self) -> dict[str, Errors]:
        """Those that there are, by their keys in result.json."""
        return {name: errors for name, errors in vars(self).items() if errors is not None}

    def values(self) -> dict[str, object]:
        """What result.json holds."""
        return {name: errors and errors.values() for name, errors in vars(self).items()}

    def of(self, output: int) -> Self:
        """Those of one output."""
        return type(self)(*(errors and errors.of(output) for errors in vars(self).values()))
