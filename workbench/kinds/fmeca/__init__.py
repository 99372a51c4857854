"""The fmeca kind: rate, rank and roll up the failure modes of a worksheet."""

from workbench.kinds.fmeca._analysis import Analysis
from workbench.kinds.fmeca._findings import answer, risk_table, values, warnings
from workbench.kinds.fmeca._report import chapters
from workbench.kinds.fmeca._schema import FmecaConfig
from workbench.lab import Kind, Outcome, Steps

__all__ = ["KIND"]


def _compute(config: FmecaConfig, steps: Steps) -> Outcome:
    analysis = Analysis.of(config)
    return Outcome(
        answer=answer(analysis),
        values=values(analysis),
        headline=["verdicts.unaccepted", "rpn.worst"],
        warnings=list(warnings(analysis)),
        tables=lambda: {
            "risks.csv": risk_table(analysis, steps("Writing risks.csv")),
            "rollups.csv": analysis.rollup_table(),
        },
        chapters=lambda: chapters(analysis),
    )


KIND = Kind(FmecaConfig, _compute)
