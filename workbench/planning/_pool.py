"""The plan pool: found exactly while that is quick, and by a search beyond."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from workbench._types import Bools, Floats, Ints, Progress
from workbench.errors import InputError, listed, quoted
from workbench.planning._archive import Archive, by_score
from workbench.planning._plans import Plans, Score, weighted_sum
from workbench.planning._problem import Problem

Method = Literal["auto", "exhaustive", "genetic"]

QUICK_PLANS = 1 << 22
MAX_EXHAUSTIVE_PLANS = 1 << 26
FULL_SPEED_WIDTH = 100  # past this many measures, both numbers above shrink in proportion
MAX_FRONT = 2_000
MAX_EFFORT = 30


@dataclass(frozen=True, eq=False)
class Pool:
    """The plans that meet the requirement: how many there are, and the ones that matter.

    Attributes
    ----------
    exact : bool
        Whether every allowed plan was evaluated. If not, `size`, `within_limits` and the front
        describe only the plans that the search met.
    allowed : int or None
        The plans that groups, requirements and constraints allow; None if past counting.
    evaluated : int
        The distinct plans whose HEP was computed.
    size : int
        The plans in the pool.
    within_limits : int
        The plans in the pool that pass no critical value.
    front_size : int
        The distinct points on the front. At most 2,000 of them, evenly spread, are in `plans`.
    plans : Plans
        The front, the 200 best by score and the 10 best within the limits, by falling score.
        Of plans with equal ratios only the one with the fewest measures appears.
    on_front : ndarray of bool, shape (plans,)
    closest : Plans
        If the pool is empty, the plans that come nearest to it, nearest first.
    """

    exact: bool
    allowed: int | None
    evaluated: int
    size: int
    within_limits: int
    front_size: int
    plans: Plans
    on_front: Bools
    closest: Plans

    @property
    def best(self) -> int | None:
        """The row of the best-scoring plan within the limits or, if there is none, of any."""
        return int(self.plans.within_limits.argmax()) if self.size else None

    @property
    def cheapest(self) -> int | None:
        """The row of the cheapest plan; among equals, the quickest, then the most reliable."""
        return _extreme(self.plans.points, 1, 0, 2) if self.size else None

    @property
    def quickest(self) -> int | None:
        """The row of the quickest plan; among equals, the cheapest, then the most reliable."""
        return _extreme(self.plans.points, 0, 1, 2) if self.size else None


def find_plans(
    problem: Problem,
    score: Score | None = None,
    *,
    method: Method = "auto",
    seed: int = 0,
    effort: float = 1.0,
    watch: Callable[[Plans], None] | None = None,
    progress: Progress | None = None,
) -> Pool:
    """Find the plans that meet the requirement, their front, and the best by a score.

    Parameters
    ----------
    problem : Problem
    score : callable, optional
        Takes ratios, shape (plans, 3), to scores. It need not be monotone. By default, the
        mean of the three ratios.
    method : {"auto", "exhaustive", "genetic"}
        "auto" is exhaustive up to about four million allowed plans.
    seed : int
        Of the genetic search.
    effort : float
        Scales the number of plans that the genetic search may try; at most 30.
    watch : callable, optional
        Is shown every plan of the pool once, in batches.
    progress : callable, optional

    Returns
    -------
    Pool

    Examples
    --------
    >>> from workbench.cream import Cream
    >>> from workbench.planning import Catalogue, Limit, Measure
    >>> catalogue = Catalogue(
    ...     [
    ...         Measure("course", cost=4, days=3, gains={"training": 15}),
    ...         Measure("checklists", cost=1, days=1, gains={"procedures": 2}),
    ...     ]
    ... )
    >>> marks = [80, 65, 79, 61, 59, 62, 65, 66, 81]
    >>> limits = {"cost": Limit(100, 140), "days": Limit(10, 20)}
    >>> pool = find_plans(Problem(Cream(), marks, catalogue, required_hep=0.002, **limits))
    >>> pool.allowed, pool.size, catalogue.label(pool.plans.chosen[pool.cheapest])
    (4, 2, 'course')
    """
    if not 0 < effort <= MAX_EFFORT:
        raise InputError(f"effort: found {effort:g}, expected more than 0, up to {MAX_EFFORT}.")
    exact, allowed = _choose(problem, method)
    archive = Archive(problem, score or weighted_sum(), watch)
    if exact:
        for chosen in problem.space.walk():
            archive.offer(chosen)
            if progress and allowed:
                progress(archive.seen, allowed)
        archive.settle()
    else:
        from workbench.planning._genetic import search

        search(archive, seed=seed, effort=effort, progress=progress)
    plans, on_front = _listed(archive)
    return Pool(
        exact=exact,
        allowed=allowed,
        evaluated=archive.seen,
        size=archive.in_pool,
        within_limits=archive.within_limits,
        front_size=len(archive.front),
        plans=plans,
        on_front=on_front,
        closest=archive.closest,
    )


def _choose(problem: Problem, method: Method) -> tuple[bool, int | None]:
    """Whether to go through every plan, and how many are allowed."""
    if method not in get_args(Method):
        raise InputError(f"method: found {quoted(method)}, expected {listed(get_args(Method))}.")
    most = MAX_EXHAUSTIVE_PLANS if method == "exhaustive" else QUICK_PLANS
    most = most * FULL_SPEED_WIDTH // max(problem.space.width, FULL_SPEED_WIDTH)
    allowed = problem.space.count(patience=most)
    within_reach = allowed is not None and allowed <= most
    if method == "exhaustive" and not within_reach:
        raise InputError(
            f'method: found "exhaustive", but the catalogue allows more than {most:,} plans, too '
            'many to go through. Use "auto" or "genetic", or set max_measures.'
        )
    return within_reach and method != "genetic", allowed


def _listed(archive: Archive) -> tuple[Plans, Bools]:
    front = archive.front
    leaders = Plans.join([archive.leaders, archive.leaders_within_limits])
    plans = Plans.join([front[_spread(front.points, MAX_FRONT)], leaders])
    plans = plans[np.unique(plans.points, axis=0, return_index=True)[1]]
    plans = plans[by_score(plans)]
    return plans, np.isin(archive.fingerprints(plans.chosen), archive.fingerprints(front.chosen))


def _spread(points: Floats, most: int) -> Ints:
    """At most `most` points: the extremes, then ever the farthest from those taken."""
    if len(points) <= most:
        return np.arange(len(points))
    taken = [_extreme(points, *axes) for axes in ((0, 1, 2), (1, 0, 2), (2, 1, 0))]
    scaled = np.ascontiguousarray((points / np.maximum(np.ptp(points, axis=0), 1e-12)).T)
    distance = np.full(len(points), np.inf)
    for position in range(most - 1):
        offsets = scaled - scaled[:, taken[position], None]
        np.minimum(distance, np.einsum("ap,ap->p", offsets, offsets), out=distance)
        if position == len(taken) - 1:
            taken.append(int(distance.argmax()))
    return np.array(taken)


def _extreme(points: Floats, *axes: int) -> int:
    """The point that is largest on the first axis, with ties settled by the next."""
    return int(np.lexsort(points.T[list(axes[::-1])])[-1])
