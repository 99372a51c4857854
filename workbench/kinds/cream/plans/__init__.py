"""The steps of a cream config that follow the assessment: the plan pool, scoring and ranking."""

from workbench.kinds.cream.plans._findings import Today
from workbench.kinds.cream.plans._schema import PlanSections
from workbench.kinds.cream.plans._steps import plan_steps

__all__ = ["PlanSections", "Today", "plan_steps"]
