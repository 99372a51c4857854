"""How far to trust the rules' departures from the straight line.

The evidence alone is too easily pleased. It rises by chance with every input that may be searched,
and it takes a few outliers for a curve. So the gain must also show in the absolute leave-one-out
errors, which single rows cannot carry, and it is charged for the inputs.
"""

import math

import numpy as np
from torch import Tensor

from workbench.anfis._consequents import Ridge

_NATS_PER_INPUT = 1.0
_NATS_FOR_FULL_TRUST = 14.0
_NEGLIGIBLE = 0.02


def trust(curve: Ridge, line: Ridge, inputs: int, price: float) -> float:
    """The weight, from 0 to 1, of the rules' own consequents against the line's.

    `price` is what the curve has been charged for the freedom of its terms, in nats.
    """
    curve_errors, line_errors = curve.left_out(), line.left_out()
    ratio = (line_errors.abs().mean() + 1e-12) / (curve_errors.abs().mean() + 1e-12)
    gain = min(line.surprise()[0] - curve.surprise()[0], len(line_errors) * math.log(ratio))
    earned = (gain - price - _NATS_PER_INPUT * inputs) / _NATS_FOR_FULL_TRUST
    if earned < _NEGLIGIBLE:
        return 0.0
    weight = float(np.clip(min(earned, 1 - _doubt(curve_errors, line_errors)), 0, 1))
    return 1.0 if weight > 1 - _NEGLIGIBLE else weight


def _doubt(curve_errors: Tensor, line_errors: Tensor) -> float:
    """The standard error of the best weight, without assuming that all rows are equally noisy."""
    departures = line_errors - curve_errors
    return ((curve_errors * departures).norm() / departures.square().sum()).item()
