"""The steps of a cream config, one for each of its sections."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.cream import Panel
from workbench.errors import located
from workbench.kinds.cream import _results as results
from workbench.kinds.cream._assessment import Assessment, assess, weights_in_order
from workbench.kinds.cream._config import CreamConfig
from workbench.kinds.cream._marks import read_marks
from workbench.kinds.cream._model import read_model
from workbench.kinds.cream._report import chapters
from workbench.kinds.cream._target import target_step
from workbench.kinds.cream.plans import Today, plan_steps
from workbench.kinds.ranking.experts import ExpertPanel, weigh_experts
from workbench.lab import Outcome, Steps
from workbench.tables import arrangement


def compute(config: CreamConfig, steps: Steps) -> Outcome:
    """Assess today's marks, then take each further step that the config has a section for."""
    section = config.assessment
    model = read_model(section, _key)
    sheet = read_marks(section.marks.read(), model)
    experts = None if config.experts is None else weigh_experts(config.experts, sheet.experts)
    weights = None if experts is None else experts.weights
    if section.expert_weights is not None:
        with located(_key("expert_weights")):
            weights = weights_in_order(section.expert_weights, sheet.experts)
    today = assess(
        model,
        sheet,
        weights,
        section,
        required_hep=None if config.target is None else config.target.required_hep,
        seed=config.seed,
        place=_key,
        progress=steps("Resampling the experts"),
    )

    outcomes = [] if experts is None else [_experts_step(experts, today)]
    outcomes.append(_assessment_step(today))
    if config.target is not None:
        outcomes.append(target_step(config.target, today, config.seed))
    plans = plan_steps(config, steps, Today(model, today.marks, today.required_hep, today.draws))
    outcome = _joined([*outcomes, plans])
    if plans.answer and len(today.tasks) > 1:
        scope = f"The plans are judged on the task “{today.task}” alone."
        outcome = replace(outcome, warnings=[*outcome.warnings, scope])
    return outcome


def _key(setting: str) -> str:
    return f"key assessment.{setting}"


def _assessment_step(today: Assessment) -> Outcome:
    xml = results.basic_events(today)
    return Outcome(
        answer=results.answer(today),
        values=results.values(today),
        headline=["assessment.hep", *(["tasks.any_fails"] if len(today.tasks) > 1 else [])],
        warnings=today.warnings,
        tables=lambda: {
            "tasks.csv": results.task_table(today),
            "cpcs.csv": results.cpc_table(today),
            "memberships.csv": results.level_table(today),
            "expert_heps.csv": results.expert_table(today),
        },
        files={"basic_events.xml": lambda path: path.write_text(xml, encoding="utf-8")},
        chapters=lambda: chapters(today),
    )


def _experts_step(experts: ExpertPanel, today: Assessment) -> Outcome:
    """The weighting of the experts, with the HEP that each other consensus would give."""
    marks = today.panel.marks[today.focus, arrangement(today.experts, experts.names, "the experts")]
    heps = [today.model.hep(Panel(marks, stop.consensus.weights).pooled) for stop in experts.stops]
    return Outcome(
        answer="",
        values=experts.values,
        warnings=experts.warnings,
        tables=lambda: experts.tables({"hep": heps}),
        chapters=lambda: experts.chapters({"HEP": heps}),
    )


def _joined(outcomes: Sequence[Outcome]) -> Outcome:
    return Outcome(
        answer=" ".join(each.answer for each in outcomes if each.answer),
        values={key: value for each in outcomes for key, value in each.values.items()},
        headline=[key for each in outcomes for key in each.headline],
        warnings=[warning for each in outcomes for warning in each.warnings],
        tables=lambda: {name: table for each in outcomes for name, table in each.tables().items()},
        files={name: write for each in outcomes for name, write in each.files.items()},
        chapters=lambda: [chapter for each in outcomes for chapter in each.chapters()],
    )
