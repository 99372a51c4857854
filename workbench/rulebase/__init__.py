"""The weighted-membership rule base, whose rules follow from the terms and the inputs' weights."""

from workbench.rulebase._onisawa import error_probability
from workbench.rulebase._rulebase import Conclusion, FiredRules, Rounding, RuleBase
from workbench.rulebase._sensitivity import Sensitivity, sensitivity
from workbench.rulebase._tally import TooManyRulesError

__all__ = [
    "Conclusion",
    "FiredRules",
    "Rounding",
    "RuleBase",
    "Sensitivity",
    "TooManyRulesError",
    "error_probability",
    "sensitivity",
]
