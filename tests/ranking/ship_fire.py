"""The ship-fire case as arrays, read without the product's own table readers."""

import csv
from fractions import Fraction
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[2] / "configs" / "ship-fire"


def rows(name):
    return list(csv.reader((FOLDER / name).read_text().splitlines()))[1:]


def numbers(name, first_column):
    return np.array([[float(Fraction(cell)) for cell in row[first_column:]] for row in rows(name)])


HAZARDS = [row[0] for row in rows("hazards.csv")]
CRITERIA = ["safety", "maintenance_time", "reliability"]
COST = [False, True, False]
PREFERENCES = numbers("hazards.csv", 3).ravel()
PAIRWISE = [numbers(f"pairwise_E{k}.csv", 1) for k in (1, 2, 3, 4)]
TERMS = dict(zip([row[0] for row in rows("terms.csv")], numbers("terms.csv", 2), strict=True))

_RATED = np.array([[TERMS[term] for term in row[2:]] for row in rows("ratings.csv")])
_BY_EXPERT = _RATED.reshape(12, 3, 4, 6).transpose(2, 0, 1, 3)
INNER, OUTER = _BY_EXPERT[..., :3], _BY_EXPERT[..., 3:]

PAPER_EXPERT_WEIGHTS = [0.236, 0.227, 0.269, 0.268]
PAPER_CRITERION_WEIGHTS = [0.38, 0.32, 0.30]
