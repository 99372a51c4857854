"""Plans worked out one at a time, straight from the definitions."""

import csv
import math
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from workbench.cream import Cream
from workbench.lab import EXAMPLES
from workbench.planning import Catalogue, Constraints, Limit, Measure, Problem

CREAM = Cream()
MARKS = [80.65, 65.05, 78.95, 61.45, 58.95, 61.85, 65.5, 66.55, 81.2]
SITE = {"cost": Limit(100, 140), "days": Limit(10, 20), "facility_failure": 0.002}
PAPER_WEIGHTS = (0.41, 0.24, 0.35)


def problem_of(measures, required_hep=None, marks=MARKS, cream=CREAM, **settings):
    return Problem(cream, marks, Catalogue(measures), required_hep=required_hep, **SITE | settings)


def lng_measures():
    with (EXAMPLES / "lng" / "measures.csv").open() as stream:
        return [
            Measure(
                row["measure"],
                float(row["cost"]),
                float(row["days"]),
                {cpc: float(row[cpc]) for cpc in CREAM.cpcs if row[cpc]},
                float(row["facility_factor"]),
                row["group"] or None,
                tuple(row["requires"].split()),
            )
            for row in csv.DictReader(stream)
        ]


def lng_problem(required_hep=0.002, **settings):
    return problem_of(lng_measures(), required_hep, critical_failure=0.0082, **settings)


def is_allowed(plan, constraints):
    names = {measure.name for measure in plan}
    groups = [measure.group for measure in plan if measure.group]
    return (
        len(groups) == len(set(groups))
        and all(names >= set(measure.requires) for measure in plan)
        and names >= set(constraints.include)
        and not names & set(constraints.exclude)
        and (constraints.max_measures is None or len(plan) <= constraints.max_measures)
    )


def allowed_plans(measures, constraints):
    sets = (plan for size in range(len(measures) + 1) for plan in combinations(measures, size))
    return [plan for plan in sets if is_allowed(plan, constraints)]


def hep_of(plan, marks=MARKS, cream=CREAM):
    gains = [sum(measure.gains.get(cpc, 0) for measure in plan) for cpc in cream.cpcs]
    return cream.hep(np.clip(np.add(marks, gains), 0, 100))


def ratios_of(plan, critical_failure=None):
    def failure(plan):
        facility = min(1, 0.002 * math.prod(measure.facility_factor for measure in plan))
        return 1 - (1 - hep_of(plan)) * (1 - facility)

    critical = critical_failure or 1.35 * failure(())
    return (
        (20 - 10 - sum(measure.days for measure in plan)) / (20 - 10),
        (140 - 100 - sum(measure.cost for measure in plan)) / (140 - 100),
        (critical - failure(plan)) / (critical - failure(())),
    )


def front_of(points):
    distinct = set(points)
    return {
        point
        for point in distinct
        if not any(other != point and min(np.subtract(other, point)) >= 0 for other in distinct)
    }


@st.composite
def catalogues(draw, most=6):
    """Measures in any order, with groups, several requirements each, and many ties."""
    measures = []
    for index in range(draw(st.integers(1, most))):
        earlier = st.sampled_from([m.name for m in measures]) if measures else st.nothing()
        cpcs = st.sampled_from(["procedures", "available_time", "training", "interface"])
        measures.append(
            Measure(
                f"m{index}",
                cost=draw(st.sampled_from([0, 0.1, 0.2, 0.3, -5, 25])),
                days=draw(st.sampled_from([0, 1, -1, 6])),
                gains=draw(st.dictionaries(cpcs, st.sampled_from([-8, 2, 5, 60]), max_size=2)),
                facility_factor=draw(st.sampled_from([1, 1, 0.5, 0, 3])),
                group=draw(st.sampled_from([None, None, "a", "b"])),
                requires=tuple(draw(st.sets(earlier, max_size=2 if measures else 0))),
            )
        )
    return draw(st.permutations(measures))


@st.composite
def constraints_on(draw, measures):
    names = st.lists(st.sampled_from([measure.name for measure in measures]), max_size=1)
    cap = st.none() | st.integers(0, len(measures))
    return Constraints(tuple(draw(names)), tuple(draw(names)), draw(cap), draw(st.booleans()))
