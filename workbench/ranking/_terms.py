"""The words in which experts rate."""

from typing import NamedTuple


class Term(NamedTuple):
    """A rating word: its short and long names, its triangle, and a wider one around it."""

    symbol: str
    name: str
    inner: tuple[float, float, float]
    outer: tuple[float, float, float]


SEVEN_TERMS = (
    Term("VL", "very low", (0.00, 0.04, 0.08), (0.00, 0.04, 0.08)),
    Term("L", "low", (0.07, 0.13, 0.19), (0.06, 0.13, 0.20)),
    Term("FL", "fairly low", (0.17, 0.27, 0.37), (0.15, 0.27, 0.39)),
    Term("M", "medium", (0.35, 0.50, 0.65), (0.32, 0.50, 0.68)),
    Term("FH", "fairly high", (0.62, 0.73, 0.82), (0.61, 0.73, 0.85)),
    Term("H", "high", (0.81, 0.87, 0.93), (0.79, 0.87, 0.95)),
    Term("VH", "very high", (0.92, 0.96, 1.00), (0.92, 0.96, 1.00)),
)
"""The scale of Wang et al. (2022), Table 2."""
