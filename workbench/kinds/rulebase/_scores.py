"""Every event's score under every set of weights."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from workbench._types import Floats, Progress
from workbench.errors import InputError
from workbench.kinds.rulebase._problem import Problem
from workbench.kinds.rulebase._schema import ModelSection
from workbench.rulebase import TooManyRulesError, error_probability

_EVENTS_AT_ONCE = 500


class Case(NamedTuple):
    """One event under one set of weights."""

    event: str
    weights: str
    memberships: list[Floats]
    shares: Floats
    row: int


@dataclass(frozen=True, eq=False)
class Scores:
    """A row for each event and set of weights, the sets varying fastest.

    Attributes
    ----------
    score : ndarray, shape (2, rows)
        By the weighted-membership method, then by the traditional one.
    degrees : ndarray, shape (2, rows, output terms)
    """

    problem: Problem
    model: ModelSection
    score: Floats
    degrees: Floats

    @classmethod
    def of(cls, problem: Problem, model: ModelSection, progress: Progress) -> Self:
        """Apply both methods."""
        base, events, sets = problem.base, len(problem.events), len(problem.weights)
        score = np.empty((2, events, sets))
        degrees = np.empty((2, events, sets, len(base.output.terms)))
        for start in range(0, events, _EVENTS_AT_ONCE):
            rows = slice(start, start + _EVENTS_AT_ONCE)
            memberships = [mu[rows] for mu in problem.memberships]
            for i, shares in enumerate(problem.weights.values()):
                try:
                    weighted = base.infer(memberships, shares)
                    traditional = base.traditional(memberships, shares, model.traditional_rounding)
                except TooManyRulesError as error:
                    place = problem.table.place(start + error.event)
                    raise InputError(f"{place}: {error}") from None
                score[:, rows, i] = weighted.score, traditional.score
                degrees[:, rows, i] = weighted.degrees, traditional.degrees
            progress(min(rows.stop, events), events)
        return cls(problem, model, score.reshape(2, -1), degrees.reshape(2, events * sets, -1))

    @cached_property
    def table(self) -> pd.DataFrame:
        """scores.csv. Its probabilities are empty unless the config asks for them."""
        problem, sets = self.problem, len(self.problem.weights)
        probability = error_probability(self.score) if self.model.probability else (None, None)
        return pd.DataFrame(
            {
                "event": [event for event in problem.events for _ in range(sets)],
                "weights": list(problem.weights) * len(problem.events),
                "score": self.score[0],
                "probability": probability[0],
                "traditional_score": self.score[1],
                "traditional_probability": probability[1],
                "rules": problem.rules_fired().repeat(sets),
            }
        )

    @cached_property
    def order(self) -> list[int]:
        """The rows from the highest score down."""
        return np.argsort(-self.score[0], kind="stable").tolist()

    def case(self, row: int) -> Case:
        """What a row was computed from."""
        problem = self.problem
        event, position = divmod(row, len(problem.weights))
        weights = list(problem.weights)[position]
        memberships = [mu[event] for mu in problem.memberships]
        return Case(problem.events[event], weights, memberships, problem.weights[weights], row)

    def name(self, row: int) -> str:
        """What the report calls a row."""
        event, weights = self.table.loc[row, ["event", "weights"]]
        return event if len(self.problem.weights) == 1 else f"{event}, weights {weights}"
