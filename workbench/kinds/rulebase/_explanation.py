"""Why some events score as they do: their fired rules, and a sweep of each weight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.errors import located, quoted
from workbench.kinds.rulebase._schema import ExplainSection
from workbench.kinds.rulebase._scores import Case, Scores
from workbench.lab import Steps
from workbench.rulebase import FiredRules, Sensitivity, TooManyRulesError, sensitivity
from workbench.tables import positions

USUAL_CASES = 20
MAX_LISTED_CELLS = 20_000_000  # rules × inputs

# Sweeps that nobody asked for get a budget, in steps and not in seconds so that runs repeat.
_SWEEP_BUDGET = 20_000_000
_STEPS_PER_INPUT = 1_000
_USUAL_POINTS = (21, 11, 5)


@dataclass(frozen=True, eq=False)
class Explanation:
    """The fired rules and the sweeps of some cases, the highest score first."""

    rules: list[tuple[Case, FiredRules]]
    sweeps: list[tuple[Case, Sensitivity]]
    warnings: list[str]


def explain(scores: Scores, section: ExplainSection, steps: Steps) -> Explanation:
    """List and sweep as many of the chosen cases as the limits allow."""
    cases = [scores.case(row) for row in _chosen_rows(scores, section.events)]
    rules = list(_list_rules(scores, cases, section.rules))
    sweeping = section.sensitivity and len(scores.problem.inputs) > 1
    sweeps = list(_sweep(scores, cases, section.points, steps)) if sweeping else []
    warnings = []
    if section.rules and len(rules) < len(cases):
        warnings.append(
            f"The fired rules of {_left_out(scores, cases, rules)} are not listed, as that would "
            f"pass the limit of {section.rules:,} (explain.rules). The scores count every rule."
        )
    if sweeping and len(sweeps) < len(cases):
        advice = "" if section.points else " To sweep them anyway, set explain.points."
        warnings.append(
            f"The weights are not swept for {_left_out(scores, cases, sweeps)}, "
            f"because of the number of rules.{advice}"
        )
    return Explanation(rules, sweeps, warnings)


def _chosen_rows(scores: Scores, events: Sequence[str] | None) -> list[int]:
    if events is None:
        return scores.order[:USUAL_CASES]
    known, sets = scores.problem.events, len(scores.problem.weights)
    with located("key explain.events"):
        chosen = set(positions(events, known, "the events"))
    return [row for row in scores.order if row // sets in chosen]


def _list_rules(
    scores: Scores, cases: Sequence[Case], room: int
) -> Iterator[tuple[Case, FiredRules]]:
    room = min(room, MAX_LISTED_CELLS // len(scores.problem.inputs))
    for case in cases:
        if (count := scores.table["rules"][case.row]) <= room:
            yield case, scores.problem.base.fired_rules(case.memberships, case.shares, limit=room)
            room -= int(count)


def _sweep(
    scores: Scores, cases: Sequence[Case], points: int | None, steps: Steps
) -> Iterator[tuple[Case, Sensitivity]]:
    base, budget = scores.problem.base, _SWEEP_BUDGET
    progress, inputs = steps("Sweeping the weights"), len(base.inputs)
    for done, case in enumerate(cases, start=1):
        cost = inputs * (
            base.infer(case.memberships, case.shares).steps + _STEPS_PER_INPUT * inputs
        )
        affordable = points or next((n for n in _USUAL_POINTS if n * cost <= budget), 0)
        if not affordable:
            return
        budget -= affordable * cost
        try:
            yield case, sensitivity(base, case.memberships, case.shares, affordable)
        except TooManyRulesError:  # a moved weight can part indices that were equal
            continue
        progress(done, len(cases))


def _left_out(scores: Scores, cases: Sequence[Case], done: Sequence[tuple[Case, object]]) -> str:
    rows = np.setdiff1d([case.row for case in cases], [case.row for case, _ in done])
    more = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
    return quoted(scores.name(rows[0])) + more
