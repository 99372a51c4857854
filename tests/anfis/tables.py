"""Small tables that the ANFIS tests share."""

import numpy as np
import pandas as pd

from workbench.lab import EXAMPLES


def rmse(model, x, y):
    return float(np.sqrt(np.mean((model.predict(x) - y) ** 2)))


def wave(rows, seed=0, noise=0.05):
    """A curved surface over two inputs of very different units."""
    rng = np.random.default_rng(seed)
    x = pd.DataFrame({"speed": rng.uniform(10, 30, rows), "load": rng.uniform(-0.01, 0.01, rows)})
    y = 50 + np.sin(x["speed"] / 4) * (1 + 60 * x["load"]) + noise * rng.normal(size=rows)
    return x, y.rename("wear")


def shipped(file, inputs, output):
    """The training inputs and output of a shipped table, and then the test ones."""
    table = pd.read_csv(EXAMPLES / file)
    parts = (table[table["split"] == name] for name in ("train", "test"))
    return [each for part in parts for each in (part[inputs], part[output])]


def lng():
    return shipped("lng/scored_plans.csv", ["practicability", "economy", "reliability"], "score")


def mackey_glass():
    return shipped("mackey-glass/series.csv", ["lag_18", "lag_12", "lag_6", "now"], "ahead_6")
