"""From a config's sections to the listed plans and all that is known about them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench._types import Floats, Ints, Progress
from workbench.cream import Cream
from workbench.errors import InputError, located
from workbench.kinds.cream.plans._census import Census
from workbench.kinds.cream.plans._measures import Measures, read_measures
from workbench.kinds.cream.plans._ranking import FrontRanking, rank_front, stated_weights
from workbench.kinds.cream.plans._schema import PlanRankingSection, PlansSection
from workbench.kinds.cream.plans._scoring import Scorer
from workbench.lab import Steps
from workbench.planning import (
    Constraints,
    Limit,
    Plans,
    Pool,
    Problem,
    Rises,
    chance_of_meeting,
    find_plans,
    min_max_rises,
    weighted_sum,
)
from workbench.planning._plans import Score
from workbench.tables import name_key

CHANCE_EVALUATIONS = 10_000_000  # a long list of plans gets fewer draws each, but at least:
LEAST_DRAWS = 1_000


@dataclass(frozen=True, eq=False)
class Today:
    """The assessment that plans start from.

    Attributes
    ----------
    marks : ndarray, shape (cpcs,)
    draws : ndarray, shape (draws, cpcs), or None
        The marks under the bootstrap over experts.
    """

    cream: Cream
    marks: Floats
    required_hep: float | None
    draws: Floats | None


@dataclass(frozen=True, eq=False)
class Posed:
    """A [plans] section, read and checked."""

    section: PlansSection
    today: Today
    measures: Measures
    problem: Problem


@dataclass(frozen=True, eq=False)
class Findings:
    """The pool, and its listed plans in the order of plans.csv.

    Attributes
    ----------
    basis : {"anfis", "multimoora", "weighted_sum", "equal_weights"}
        What the listed plans' scores are.
    score : callable or None
        The same score for any plan, unless it is defined only on the front.
    rows : dict of str to int
        The best, cheapest and quickest among `plans`. Empty if the pool is.
    ranks : ndarray, shape (plans,)
        Each plan's rank on the front, or 0 if it has none.
    """

    posed: Posed
    pool: Pool
    census: Census
    scorer: Scorer | None
    ranking: FrontRanking | None
    basis: str
    score: Score | None
    plans: Plans
    rows: dict[str, int]
    ranks: Ints

    @property
    def problem(self) -> Problem:
        """The problem that was solved."""
        return self.posed.problem

    @cached_property
    def rises(self) -> Rises:
        """Where the listed plans' HEPs rise only through min-max inference."""
        return min_max_rises(self.problem, self.plans)

    @cached_property
    def singles(self) -> Plans:
        """Each measure by itself, with only what it requires."""
        return self.problem.evaluate(self.problem.catalogue.brings)

    @cached_property
    def single_rises(self) -> Rises:
        """The same for each measure by itself."""
        return min_max_rises(self.problem, self.singles)

    @property
    def draws(self) -> Floats | None:
        """The draws that all listed plans share, if there is a requirement to test in them."""
        today = self.posed.today
        if today.draws is None or today.required_hep is None:
            return None
        return today.draws[: max(LEAST_DRAWS, CHANCE_EVALUATIONS // max(len(self.plans), 1))]

    def chances(self, plans: Plans, progress: Progress | None = None) -> Floats:
        """Each plan's chance of meeting the requirement, or NaN if there is no telling."""
        if self.draws is None:
            return np.full(len(plans), np.nan)
        return chance_of_meeting(self.problem, plans, self.draws, progress)


def read_problem(section: PlansSection, today: Today) -> Posed:
    """Read the catalogue, and check it and the limits."""
    measures = read_measures(section.measures.read(), today.cream)
    with located("key plans.cost"):
        cost = Limit(section.cost.initial, section.cost.critical)
    with located("key plans.days"):
        days = Limit(section.days.initial, section.days.critical)
    spellings = {name_key(name): name for name in measures.catalogue.names}
    include, exclude = (
        tuple(spellings.get(name_key(name), name) for name in names)
        for names in (section.include, section.exclude)
    )
    constraints = Constraints(include, exclude, section.max_measures, section.limits == "strict")
    try:
        problem = Problem(
            today.cream,
            today.marks,
            measures.catalogue,
            cost=cost,
            days=days,
            required_hep=today.required_hep,
            facility_failure=section.failure.facility,
            critical_failure=section.failure.critical,
            constraints=constraints,
        )
    except InputError as error:  # its message starts with the constraint, which is the key
        raise InputError(f"key plans.{error}") from None
    return Posed(section, today, measures, problem)


def find(
    posed: Posed, section: PlanRankingSection | None, scorer: Scorer | None, seed: int, steps: Steps
) -> Findings:
    """Find the pool, rank its front if asked to, and put the listed plans in order."""
    weights = stated_weights(section)
    score = scorer.score if scorer else weighted_sum((1, 1, 1) if weights is None else weights)
    pool, census = _find_pool(posed, score, scorer, seed, steps)
    front = np.flatnonzero(pool.on_front(pool.plans))
    ranks = np.zeros(len(pool.plans), dtype=np.intp)
    ranking = None
    if section is not None and len(front):
        ranking = rank_front(section, pool.plans[front], by_anfis=scorer is not None)
        ranks[front] = ranking.ranks(ranking.method)

    basis = "anfis" if scorer else section.method if section else "equal_weights"
    plans, order = pool.plans, np.arange(len(pool.plans))
    front_only = basis == "multimoora" or (basis == "weighted_sum" and weights is None)
    if front_only and ranking:
        scores = np.zeros(len(plans))
        scores[front] = ranking.scores[basis]
        plans, order = replace(plans, score=scores), front[ranking.order(basis)]
    order, rows = _lead_with(posed.section.goal, pool, order)
    score_of_any = None if front_only else score
    return Findings(
        posed, pool, census, scorer, ranking, basis, score_of_any, plans[order], rows, ranks[order]
    )


def _find_pool(
    posed: Posed, score: Score, scorer: Scorer | None, seed: int, steps: Steps
) -> tuple[Pool, Census]:
    section = posed.section
    is_outside = scorer.is_outside if scorer else None
    census = Census(len(posed.problem.catalogue), is_outside, keep_all=section.export == "all")
    try:
        pool = find_plans(
            posed.problem,
            score,
            method=section.method,
            seed=seed,
            effort=section.effort,
            watch=census,
            progress=steps("Finding plans"),
        )
    except InputError as error:
        raise InputError(f"key plans.{error}") from None
    return pool, census


def _lead_with(goal: str, pool: Pool, by_score: Ints) -> tuple[Ints, dict[str, int]]:
    """Sort rows of the pool's plans for a goal, and say where each named plan then stands."""
    if pool.cheapest is None or pool.quickest is None:
        return by_score, {}
    named = {
        "best": by_score[pool.plans.within_limits[by_score].argmax()],
        "cheapest": pool.cheapest.row,
        "quickest": pool.quickest.row,
    }
    practicability, economy, _ = pool.plans.points[by_score].T
    key = {"best": np.zeros(len(by_score)), "cheapest": -economy, "quickest": -practicability}[goal]
    order = by_score[np.lexsort([key, by_score != named[goal]])]
    return order, {name: int((order == row).argmax()) for name, row in named.items()}
