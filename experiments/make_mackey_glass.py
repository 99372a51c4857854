"""Generate configs/mackey-glass/series.csv.

dx/dt = 0.2 x(t − 17) / (1 + x(t − 17)¹⁰) − 0.1 x(t), with x(0) = 1.2 and x = 0 before that, by
fourth-order Runge-Kutta steps of 0.1. The rows are t = 118 to 1117, and the first 500 train.
The series is chaotic, so it does not match Jang's files digit for digit.
"""

import numpy as np
import pandas as pd
from _measure import ROOT

STEPS_PER_UNIT, DELAY = 10, 17


def slope(now, delayed):
    return 0.2 * delayed / (1 + delayed**10) - 0.1 * now


def series(end):
    step, lag = 1 / STEPS_PER_UNIT, DELAY * STEPS_PER_UNIT
    x = [0.0] * lag + [1.2]
    for _ in range(end * STEPS_PER_UNIT):
        now, first, last = x[-1], x[-1 - lag], x[-lag]
        k1 = slope(now, first)
        k2 = slope(now + step / 2 * k1, (first + last) / 2)
        k3 = slope(now + step / 2 * k2, (first + last) / 2)
        k4 = slope(now + step * k3, last)
        x.append(now + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4))
    return np.array(x[lag::STEPS_PER_UNIT])


if __name__ == "__main__":
    x, t = series(1123), np.arange(118, 1118)
    shifts = {"lag_18": -18, "lag_12": -12, "lag_6": -6, "now": 0, "ahead_6": 6}
    table = pd.DataFrame({"t": t} | {name: x[t + shift] for name, shift in shifts.items()})
    table["split"] = np.where(t < 618, "train", "test")
    table.to_csv(ROOT / "configs/mackey-glass/series.csv", index=False, float_format="%.6f")
