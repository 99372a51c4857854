"""How far plans can be trusted: against the experts' disagreement, and min-max inference."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workbench._types import Bools, Floats, Ints, Progress
from workbench.errors import InputError
from workbench.planning._plans import Plans
from workbench.planning._problem import Problem

_NOISE = 1 + 1e-9  # a HEP must grow by more than this factor to have risen


def chance_of_meeting(
    problem: Problem, plans: Plans, draws: ArrayLike, progress: Progress | None = None
) -> Floats:
    """Each plan's chance of meeting the requirement when today's marks are uncertain.

    Parameters
    ----------
    problem : Problem
    plans : Plans
    draws : array_like, shape (draws, cpcs)
        Today's marks as they might be, such as `Panel.bootstrap` gives. All plans share them.
    progress : callable, optional

    Returns
    -------
    ndarray, shape (plans,)
        The share of the draws in which the plan's HEP meets the requirement.
    """
    marks = np.asarray(draws, dtype=float)
    if marks.shape[1:] != problem.marks.shape or not len(marks):
        raise InputError(
            f"found draws of shape {marks.shape}, expected (draws, {len(problem.marks)})."
        )
    gains, plan_rows = np.unique(problem.gains_of(plans), axis=0, return_inverse=True)
    chances = np.empty(len(gains))
    for row, gain in enumerate(gains):
        chances[row] = problem.meets(problem.hep_at(marks + gain)).mean()
        if progress:
            progress(row + 1, len(gains))
    return chances[plan_rows]


@dataclass(frozen=True, eq=False)
class Rises:
    """Where the HEP rises only because min-max inference is not monotone.

    Attributes
    ----------
    plans : ndarray of bool, shape (plans,)
        The plan's HEP is above today's.
    measures : ndarray of bool, shape (plans, measures)
        The plan's HEP would be lower without this measure's gains.
    """

    plans: Bools
    measures: Bools

    @property
    def with_a_measure(self) -> Bools:
        """Which plans hold such a measure, shape (plans,)."""
        return self.measures.sum(axis=1) > 0


def min_max_rises(problem: Problem, plans: Plans) -> Rises:
    """Find the plans, and the measures within them, that raise the HEP only through min-max.

    A rise is put down to the inference when the same model with monotone inference shows none.
    For curves that allow no monotone model, it is when no mark falls.
    """
    twin = problem.cream.monotone_twin()
    marks = problem.marks + problem.gains_of(plans)

    def rise_from(before: Floats, rows: Ints) -> Bools:
        rises = plans.hep[rows] > problem.hep_at(before) * _NOISE
        before, after = (np.clip(each[rises], 0, 100) for each in (before, marks[rows]))
        if twin is None:
            rises[rises] = (after >= before).all(axis=1)
        else:
            rises[rises] = twin.hep(after) <= twin.hep(before) * _NOISE
        return rises

    measures = np.zeros_like(plans.chosen)
    for measure in np.flatnonzero(plans.chosen.any(axis=0)):
        rows = np.flatnonzero(plans.chosen[:, measure])
        measures[rows, measure] = rise_from(marks[rows] - problem.gains[measure], rows)
    today = np.broadcast_to(problem.marks, marks.shape)
    return Rises(rise_from(today, np.arange(len(plans))), measures)
