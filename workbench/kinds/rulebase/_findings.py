"""What a rule-base run says: its answer, result.json and its tables."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import quoted
from workbench.kinds.rulebase._explanation import Explanation
from workbench.kinds.rulebase._scores import Case, Scores
from workbench.rulebase import FiredRules, Sensitivity

MAX_SCORES_IN_JSON = 1_000


def answer(scores: Scores) -> str:
    """The highest score and the lowest, each beside the traditional method's."""
    first, last = scores.order[0], scores.order[-1]
    if first == last:
        return f"{quoted(scores.name(first))} scores {_scored(scores, first)}."
    return (
        f"The highest of {len(scores.order):,} scores is that of {quoted(scores.name(first))}: "
        f"{_scored(scores, first)}. The lowest is that of {quoted(scores.name(last))}: "
        f"{_scored(scores, last)}."
    )


def _scored(scores: Scores, row: int) -> str:
    found = scores.table.loc[row]
    if not scores.model.probability:
        return f"{found.score:.4g} (traditional method: {found.traditional_score:.4g})"
    return (
        f"{found.score:.4g}, an error probability of {found.probability:.3e} "
        f"(traditional method: {found.traditional_probability:.3e})"
    )


def values(scores: Scores) -> dict[str, Any]:
    """The content of result.json."""
    problem, output = scores.problem, scores.problem.base.output
    rows = sorted(scores.order[:MAX_SCORES_IN_JSON])
    by_event: dict[str, dict[str, Any]] = {}
    for row, found in zip(rows, scores.table.loc[rows].to_dict("records"), strict=True):
        weighted, traditional = (
            {term: degree for term, degree in zip(output.names, each, strict=True) if degree}
            for each in scores.degrees[:, row]
        )
        found |= {"degrees": weighted, "traditional_degrees": traditional}
        by_event.setdefault(found.pop("event"), {})[found.pop("weights")] = found
    return {
        "events": len(problem.events),
        "highest": scores.table.loc[scores.order[:1]].to_dict("records")[0],
        "scores": by_event,
        "weights": {
            name: dict(zip(problem.inputs, shares, strict=True))
            for name, shares in problem.weights.items()
        },
        "output": {
            "values": dict(zip(output.names, output.peaks, strict=True)),
            "cuts": problem.base.cuts,
        },
    }


def tables(
    scores: Scores, explanation: Explanation
) -> dict[str, pd.DataFrame | Iterable[pd.DataFrame]]:
    """The run's tables by file name."""
    found: dict[str, pd.DataFrame | Iterable[pd.DataFrame]] = {
        "scores.csv": scores.table,
        "degrees.csv": degree_table(scores),
    }
    if explanation.rules:
        found["rules.csv"] = (
            _of_case(case, rule_table(scores, case, fired)) for case, fired in explanation.rules
        )
    if explanation.sweeps:
        found["sensitivity.csv"] = (
            _of_case(case, _sweep_table(scores, swept)) for case, swept in explanation.sweeps
        )
    return found


def degree_table(scores: Scores) -> pd.DataFrame:
    """Each output term that either method gives a degree above 0."""
    rows, terms = np.nonzero(scores.degrees.any(axis=0))
    weighted, traditional = scores.degrees[:, rows, terms]
    names = np.array(scores.problem.base.output.names)[terms]
    cases = scores.table.loc[rows, ["event", "weights"]]
    return cases.assign(term=names, degree=weighted, traditional_degree=traditional)


def rule_table(scores: Scores, case: Case, fired: FiredRules) -> pd.DataFrame:
    """One case's fired rules. An input's column is called "if" and its name."""
    base = scores.problem.base
    conditions = {}
    for variable, memberships, picked in zip(
        base.inputs, case.memberships, fired.terms.T, strict=True
    ):
        cells = [f"{term} {mu:.6g}" for term, mu in zip(variable.names, memberships, strict=True)]
        conditions[f"if {variable.name}"] = pd.Categorical.from_codes(picked, cells)
    return pd.DataFrame(
        {
            "rule": np.arange(1, len(fired.index) + 1),
            **conditions,
            "index": fired.index,
            "then": np.array(base.output.names)[fired.consequent],
            "strength": fired.strength,
        }
    )


def _sweep_table(scores: Scores, swept: Sensitivity) -> pd.DataFrame:
    inputs = scores.problem.inputs
    return pd.DataFrame(
        {
            "input": np.repeat(inputs, len(swept.weights)),
            "weight": np.tile(swept.weights, len(inputs)),
            "score": swept.scores.ravel(),
        }
    )


def _of_case(case: Case, table: pd.DataFrame) -> pd.DataFrame:
    table.insert(0, "event", case.event)
    table.insert(1, "weights", case.weights)
    return table
