"""Seeded, illustrative planning problems of any size, in which the requirement binds."""

import numpy as np

from workbench.cream import Cream
from workbench.planning import Catalogue, Constraints, Limit, Measure, Problem

MARKS = np.array([55.0, 45, 52, 42, 40, 44, 48, 46, 55])  # a poor site, with room to improve
SHARE_THAT_MEETS = 0.1


def seeded_catalogue(size: int, seed: int) -> Catalogue:
    """Measures whose price loosely follows their gains; all together would add 40 to each mark.

    One in eight saves money but takes long, and one in eight saves time but costs much. Of every
    twelve, two form a group and two require an earlier measure.
    """
    rng = np.random.default_rng(seed)
    cpcs = Cream().cpcs
    measures = []
    for index in range(size):
        touched = rng.choice(cpcs, rng.integers(1, 4), replace=False)
        shares = rng.uniform(-0.2, 2.2, len(touched))
        cost, days = np.abs(shares).sum() * rng.uniform(0.3, 2, 2) + 0.2
        if (role := rng.random()) < 1 / 8:
            cost, days = -cost, 3 * days
        elif role < 2 / 8:
            cost, days = 3 * cost, -days / 2
        gains = shares * 20 * len(cpcs) / size
        place = index % 12
        requires = (f"m{index - 1 - rng.integers(place)}",) if place in (6, 9) else ()
        measures.append(
            Measure(
                name=f"m{index}",
                cost=round(cost, 1),
                days=round(days * 2) / 2,
                gains=dict(zip(touched.tolist(), gains.tolist(), strict=True)),
                facility_factor=rng.uniform(0.6, 1) ** (20 / size) if rng.random() < 0.25 else 1,
                group=f"g{index // 12}" if place in (3, 4) else None,
                requires=requires,
            )
        )
    return Catalogue(measures)


def seeded_problem(size: int, seed: int, constraints: Constraints | None = None) -> Problem:
    """A problem whose required HEP is met by a tenth of the sets of measures drawn by a coin."""
    catalogue = seeded_catalogue(size, seed)
    site = {"cost": Limit(100, 100 + 2 * size), "days": Limit(10, 10 + 1.5 * size)}
    free = Problem(Cream(), MARKS, catalogue, **site)
    tossed = np.random.default_rng(seed).random((1000, size)) < 0.5
    required = np.quantile(free.evaluate(tossed).hep, SHARE_THAT_MEETS)
    return Problem(
        Cream(),
        MARKS,
        catalogue,
        required_hep=0.999 * float(required),  # off any plateau of the HEP
        facility_failure=0.01,
        constraints=constraints,
        **site,
    )
