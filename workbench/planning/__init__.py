"""Safety plans: the sets of measures that meet a required HEP, and the best among them."""

from workbench.planning._catalogue import Catalogue, Measure, MeasureError
from workbench.planning._confidence import Rises, chance_of_meeting, min_max_rises
from workbench.planning._plans import RATIOS, Plans, weighted_sum
from workbench.planning._pool import Plan, Pool, find_plans
from workbench.planning._problem import Limit, Problem
from workbench.planning._space import Constraints

__all__ = [
    "RATIOS",
    "Catalogue",
    "Constraints",
    "Limit",
    "Measure",
    "MeasureError",
    "Plan",
    "Plans",
    "Pool",
    "Problem",
    "Rises",
    "chance_of_meeting",
    "find_plans",
    "min_max_rises",
    "weighted_sum",
]
