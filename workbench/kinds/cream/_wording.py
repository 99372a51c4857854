"""HEPs, chances and rises inside sentences, rounded so that they do not mislead."""

import math

from workbench.cream import Interval


def hep_text(hep: float, required: float | None) -> str:
    """Two significant digits, or more if two would hide which side of the requirement it is on.

    >>> hep_text(0.00035649, 0.002), hep_text(0.002007, 0.002)
    ('0.00036', '0.00201')
    """
    for digits in range(2, 17):
        shown = float(f"{hep:.{digits}g}")
        if required is None or (shown <= required) == (hep <= required):
            break
    return f"{hep:.{digits}g}"


def span(interval: Interval) -> str:
    """An interval for reading."""
    return f"{interval.low:.2g} to {interval.high:.2g}"


def share(chance: float) -> str:
    """A percentage that is never rounded to certainty.

    >>> share(0.564), share(0.9990), share(0.0)
    ('56%', 'over 99%', 'under 1%')
    """
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def enough(rise: float | None) -> str:
    """A least rise for reading: rounded up, so that it still meets the requirement."""
    return "not reachable" if rise is None else f"{math.ceil(rise * 1000) / 1000:g}"
