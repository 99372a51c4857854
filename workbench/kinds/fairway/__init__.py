"""The fairway kind: the probability of danger and of an accident in each section."""

from workbench.kinds.fairway._findings import answer, values, warnings
from workbench.kinds.fairway._report import chapters
from workbench.kinds.fairway._schema import FairwayConfig
from workbench.kinds.fairway._survey import Survey
from workbench.lab import Kind, Outcome, Steps

__all__ = ["KIND"]


def _compute(config: FairwayConfig, steps: Steps) -> Outcome:
    survey = Survey.of(config, steps)
    return Outcome(
        answer=answer(survey),
        values=values(survey),
        headline=["worst.zadeh.probability", "worst.accident.probability"],
        warnings=list(warnings(survey)),
        tables=lambda: {"sections.csv": survey.table},
        chapters=lambda: chapters(survey),
    )


KIND = Kind(FairwayConfig, _compute)
