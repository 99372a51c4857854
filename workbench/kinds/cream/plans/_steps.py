"""The one call by which a cream run reaches its plans."""

from workbench.kinds.cream.plans import _results as results
from workbench.kinds.cream.plans import _summary as summary
from workbench.kinds.cream.plans._findings import Today, find, read_problem
from workbench.kinds.cream.plans._report import plan_chapters, ranking_chapters
from workbench.kinds.cream.plans._schema import PlanSections
from workbench.kinds.cream.plans._scoring import fit_scorer
from workbench.lab import Outcome, Steps


def plan_steps(config: PlanSections, steps: Steps, today: Today) -> Outcome:
    """Take the steps that the config has a section for. With none, the outcome is empty."""
    # The catalogue is read first, so that a fault in it shows before the model is trained.
    posed = None if config.plans is None else read_problem(config.plans, today)
    scorer = None if config.scoring is None else fit_scorer(config.scoring, config.seed, steps)
    scoring = Outcome("", {}) if scorer is None else scorer.outcome
    if posed is None:
        return scoring
    findings = find(posed, config.ranking, scorer, config.seed, steps)
    return Outcome(
        answer=summary.answer(findings),
        values={**results.values(findings), **scoring.values},
        headline=["plans.pool", *scoring.headline],
        warnings=[*summary.warnings(findings), *scoring.warnings],
        tables=lambda: {**results.tables(findings, steps), **scoring.tables()},
        files=scoring.files,
        chapters=lambda: [
            *plan_chapters(findings),
            *scoring.chapters(),
            *ranking_chapters(findings),
        ],
    )
