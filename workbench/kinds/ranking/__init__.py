"""The ranking kind: weigh experts and criteria, rank by MULTIMOORA, and test the order."""

from __future__ import annotations

from typing import TYPE_CHECKING

from workbench.kinds.ranking._findings import Findings
from workbench.kinds.ranking._firmness import assess_firmness
from workbench.kinds.ranking._problem import Problem
from workbench.kinds.ranking._schema import RankingConfig
from workbench.lab import Kind, Outcome, Steps

if TYPE_CHECKING:
    import pandas as pd

    from workbench.lab.report import Chapter

__all__ = ["KIND"]


def _compute(config: RankingConfig, steps: Steps) -> Outcome:
    problem = Problem.read(config)
    solution = problem.solve(problem.panel.weights)
    findings = Findings(problem, solution, assess_firmness(problem, solution, steps))

    # Other kinds import this package for [experts], and should not wait for pandas.
    def tables() -> dict[str, pd.DataFrame]:
        from workbench.kinds.ranking import _tables

        return _tables.tables(findings)

    def chapters() -> list[Chapter]:
        from workbench.kinds.ranking import _report

        return _report.chapters(findings)

    return Outcome(
        answer=findings.answer,
        values=findings.values,
        headline=["first"],
        warnings=findings.warnings,
        tables=tables,
        chapters=chapters,
    )


KIND = Kind(RankingConfig, _compute)
