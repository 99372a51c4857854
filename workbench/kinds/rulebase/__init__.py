"""The rulebase kind: score events by the weighted-membership and the traditional method."""

from workbench.kinds.rulebase._explanation import explain
from workbench.kinds.rulebase._findings import answer, tables, values
from workbench.kinds.rulebase._problem import Problem
from workbench.kinds.rulebase._report import chapters
from workbench.kinds.rulebase._schema import RuleBaseConfig
from workbench.kinds.rulebase._scores import Scores
from workbench.lab import Kind, Outcome, Steps

__all__ = ["KIND"]


def _compute(config: RuleBaseConfig, steps: Steps) -> Outcome:
    problem = Problem.read(config)
    scores = Scores.of(problem, config.model, steps("Scoring the events"))
    explanation = explain(scores, config.explain, steps)
    return Outcome(
        answer=answer(scores),
        values=values(scores),
        headline=["highest.score", *["highest.probability"] * config.model.probability],
        warnings=[*problem.warnings, *explanation.warnings],
        tables=lambda: tables(scores, explanation),
        chapters=lambda: chapters(scores, explanation),
    )


KIND = Kind(RuleBaseConfig, _compute)
