"""Kind ``cream``: from experts' marks to a HEP, a target and ranked safety plans."""

from workbench.kinds.cream import _results as results
from workbench.kinds.cream._assessment import Assessment
from workbench.kinds.cream._config import AssessmentSection, CreamConfig
from workbench.kinds.cream._options import assess_options, open_table
from workbench.kinds.cream._steps import compute
from workbench.kinds.cream._wording import enough
from workbench.lab import Kind

__all__ = [
    "KIND",
    "Assessment",
    "AssessmentSection",
    "assess_options",
    "enough",
    "open_table",
    "results",
]

KIND = Kind(CreamConfig, compute)
