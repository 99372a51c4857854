"""The regression problems of the ANFIS benchmarks.

The defaults were developed on `DEVELOPMENT` and tables like it. No setting was chosen on
`HELD_OUT`, so it shows how they do on tables that had no say in them. Keep it that way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from _measure import ROOT
from sklearn import datasets

TEST_ROWS = 1000


class Split(NamedTuple):
    """Training and test rows."""

    x: np.ndarray
    y: np.ndarray
    x_test: np.ndarray
    y_test: np.ndarray


@dataclass(frozen=True)
class Problem:
    """A table for each seed. `smooth` marks the noisy, smooth ones of up to five inputs."""

    name: str
    draw: Callable[[int], Split]
    smooth: bool = False


def cut(x, y, rows):
    return Split(x[:rows], y[:rows], x[rows:], y[rows:])


def uniform(inputs, low=0.0, high=1.0):
    return lambda rng, rows: rng.uniform(low, high, (rows, inputs))


def normal(inputs, correlation=0.0):
    covariance = correlation + (1 - correlation) * np.eye(inputs)
    return lambda rng, rows: rng.normal(size=(rows, inputs)) @ np.linalg.cholesky(covariance).T


def lognormal(inputs):
    return lambda rng, rows: rng.lognormal(0, 0.7, (rows, inputs))


def gaussian_noise(rng, x):
    return rng.normal(size=len(x))


def outliers(rng, x):
    return rng.normal(size=len(x)) * np.where(rng.random(len(x)) < 0.05, 8, 1)


def growing_noise(rng, x):
    return rng.normal(size=len(x)) * np.exp(0.6 * (x[:, 0] - x[:, 0].mean()) / x[:, 0].std())


def synthetic(name, rows, inputs, function, share, noise=gaussian_noise, smooth=False):
    """A function of random inputs, with noise that is a `share` of its standard deviation."""

    def draw(seed):
        rng = np.random.default_rng(seed)
        x = inputs(rng, rows + TEST_ROWS)
        signal = function(*x.T)
        return cut(x, signal + share * (signal.std() or 1) * noise(rng, x), rows)

    return Problem(f"{name}, {rows} rows", draw, smooth)


def friedman(number, rows, noise, **options):
    make = getattr(datasets, f"make_friedman{number}")
    inputs = options.get("n_features", 4)

    def draw(seed):
        return cut(*make(rows + TEST_ROWS, noise=noise, random_state=seed, **options), rows)

    return Problem(f"Friedman {number}, {inputs} inputs, {rows} rows", draw, smooth=inputs <= 5)


def shuffled(name, rows, load):
    """A real table, split at random but for seed 0, which trains on its first rows."""

    def draw(seed):
        x, y = load()
        order = np.random.default_rng(seed).permutation(len(y)) if seed else np.arange(len(y))
        return cut(x[order], y[order], rows)

    return Problem(f"{name}, {rows} rows", draw)


def one_column(load, column, inputs=None):
    """One column of a table that ships with scikit-learn, from its other columns."""

    def table():
        x = load().data[:, :inputs]
        x = x[np.random.default_rng(0).permutation(len(x))]  # they come sorted by class
        return np.delete(x, column, axis=1), x[:, column]

    return table


def lng(seed):
    file = ROOT / "configs/lng/scored_plans.csv"
    table = np.loadtxt(file, delimiter=",", skiprows=1, usecols=range(1, 5))
    return cut(table[:, :3], table[:, 3], 42)


def mackey_glass(folder: Path | None) -> Problem:
    """Jang's files if their folder is given, or else the series that we ship."""
    if folder is None:
        file = ROOT / "configs/mackey-glass/series.csv"
        table = np.loadtxt(file, delimiter=",", skiprows=1, usecols=range(1, 6))
    else:
        table = np.vstack([np.loadtxt(folder / f"mackey-glass.{end}") for end in ("trn", "chk")])
    name = "Mackey-Glass, our series" if folder is None else "Mackey-Glass, Jang's files"
    return Problem(name, lambda seed: cut(table[:, :4], table[:, 4], 500))


def on_grids(function, train, test, inputs):
    x, x_test = (np.array(list(product(axis, repeat=inputs))) for axis in (train, test))
    return lambda seed: Split(x, function(*x.T), x_test, function(*x_test.T))


def sinc(x, y):
    return np.sinc(x / np.pi) * np.sinc(y / np.pi)


def three_powers(x, y, z):
    return (1 + x**0.5 + 1 / y + z**-1.5) ** 2


def line(*x):
    return sum((-1) ** j * column / (1 + j / 2) for j, column in enumerate(x))


def nothing(*x):
    return 0 * x[0]


def franke(x, y):
    x, y = 9 * x, 9 * y
    return (
        0.75 * np.exp(-((x - 2) ** 2 + (y - 2) ** 2) / 4)
        + 0.75 * np.exp(-((x + 1) ** 2) / 49 - (y + 1) / 10)
        + 0.5 * np.exp(-((x - 7) ** 2 + (y - 3) ** 2) / 4)
        - 0.2 * np.exp(-((x - 4) ** 2) - (y - 7) ** 2)
    )


def ishigami(x, y, z):
    return np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2


def peaks(x, y):
    return (
        3 * (1 - x) ** 2 * np.exp(-(x**2) - (y + 1) ** 2)
        - 10 * (x / 5 - x**3 - y**5) * np.exp(-(x**2) - y**2)
        - np.exp(-((x + 1) ** 2) - y**2) / 3
    )


def branin(x, y):
    x, y = 15 * x - 5, 15 * y
    return (y - 0.1292 * x**2 + 1.592 * x - 6) ** 2 + 9.602 * np.cos(x)


def robot_arm(*x):
    angles = np.cumsum(np.array(x[:4]) * np.pi / 2, axis=0)
    return np.hypot((x[4:] * np.cos(angles)).sum(axis=0), (x[4:] * np.sin(angles)).sum(axis=0))


def diabetes():
    return datasets.load_diabetes(return_X_y=True)


LNG = Problem("LNG", lng)
FRIEDMAN = friedman(1, 1000, 1.0, n_features=5)

# fmt: off
DEVELOPMENT = [
    LNG,
    Problem("sinc", on_grids(sinc, np.linspace(-10, 10, 11), np.linspace(-9, 9, 10), 2)),
    Problem("three powers", on_grids(three_powers, np.arange(1.0, 7), np.arange(1.5, 6), 3)),
    FRIEDMAN,
    friedman(1, 100, 1.0, n_features=5),
    friedman(1, 40, 1.0, n_features=5),
    friedman(1, 300, 1.0, n_features=30),
    friedman(2, 200, 125.0),
    friedman(3, 200, 0.1),
    shuffled("diabetes", 342, diabetes),
    shuffled("diabetes", 40, diabetes),
    synthetic("pure noise, 3 inputs", 40, uniform(3), nothing, 1),
    synthetic("pure noise, 10 inputs", 200, normal(10), nothing, 1),
    synthetic("line, 4 inputs", 40, normal(4), line, 0.5),
    synthetic("line, 8 correlated inputs", 60, normal(8, 0.9), line, 0.5),
    synthetic("line, outliers", 80, uniform(3), line, 0.3, outliers),
    synthetic("line, growing noise", 80, lognormal(3), line, 0.4, growing_noise),
    synthetic("sine", 60, uniform(1), lambda x: np.sin(12 * x), 0.3, smooth=True),
    synthetic("Franke", 300, uniform(2), franke, 0.15, smooth=True),
    synthetic("Ishigami", 400, uniform(3, -np.pi, np.pi), ishigami, 0.15, smooth=True),
    synthetic("product and square", 40, normal(3), lambda x, y, z: x * y + z**2, 0.3, smooth=True),
    synthetic("radial, 4 inputs", 500, uniform(4, -1, 1),
              lambda *x: np.cos(2.5 * np.linalg.norm(x, axis=0)), 0.2, smooth=True),
    synthetic("ridge, 8 inputs", 500, normal(8), lambda *x: np.tanh(sum(x) / 1.5), 0.15),
]

HELD_OUT = [
    shuffled("wine alcohol", 120, one_column(datasets.load_wine, 0)),
    shuffled("wine flavanoids", 60, one_column(datasets.load_wine, 6)),
    shuffled("iris petal width", 40, one_column(datasets.load_iris, 3)),
    shuffled("tumour concavity", 300, one_column(datasets.load_breast_cancer, 6, 10)),
    shuffled("tumour texture, 29 inputs", 200, one_column(datasets.load_breast_cancer, 1)),
    synthetic("pure noise, 30 inputs", 100, uniform(30), nothing, 1),
    synthetic("pure noise, outliers", 50, normal(2), nothing, 1, outliers),
    synthetic("line, 35 inputs", 150, normal(35, 0.5), line, 0.5),
    synthetic("slight bend", 40, uniform(4), lambda *x: line(*x) + 0.5 * x[1] ** 2, 0.4,
              smooth=True),
    synthetic("damped wave", 150, uniform(1), lambda x: np.exp(-3 * x) * np.cos(20 * x), 0.2,
              smooth=True),
    synthetic("Branin", 50, uniform(2), branin, 0.1, smooth=True),
    synthetic("peaks", 600, uniform(2, -3, 3), peaks, 0.2, smooth=True),
    synthetic("saturation, skewed inputs", 120, lognormal(3),
              lambda x, y, z: x / (1 + x) * np.sqrt(y), 0.2, smooth=True),
    synthetic("additive, 5 inputs", 400, uniform(5, -1, 1),
              lambda a, b, c, d, e: np.sin(3 * a) + b**2 + np.exp(c) + np.cos(3 * d) + e**3, 0.25,
              smooth=True),
    synthetic("wave, correlated inputs", 250, normal(4, 0.8),
              lambda a, b, c, d: np.sin(a + b) + 0.5 * c * d, 0.25, smooth=True),
    synthetic("curve, outliers", 150, uniform(3), lambda x, y, z: np.sin(5 * x) * y, 0.2, outliers),
    synthetic("step", 200, uniform(4), lambda x, y, *_: (x > 0.4) + y, 0.3),
    synthetic("2 of 32 inputs", 150, uniform(32), lambda x, y, *_: np.sin(5 * x) + 2 * y**2, 0.3),
    synthetic("robot arm, 8 inputs", 1000, uniform(8), robot_arm, 0.1),
]
# fmt: on
