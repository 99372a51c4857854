import logging
import random

import numpy as np
import pytest
from pytest import approx

from experiments._catalogues import seeded_problem
from tests.planning import oracle
from tests.planning.oracle import PAPER_WEIGHTS, lng_problem, problem_of
from workbench.planning import Constraints, Measure, find_plans, weighted_sum

SCORE = weighted_sum(PAPER_WEIGHTS)


@pytest.mark.parametrize("seed", [0, 3])
def test_the_search_finds_the_exact_front_and_best_plan(seed):
    problem = seeded_problem(22, seed)
    exact, searched = (find_plans(problem, SCORE, method=m) for m in ("exhaustive", "genetic"))
    assert exact.size < 0.15 * exact.allowed
    assert not searched.exact
    assert searched.allowed == exact.allowed > 2 * searched.evaluated
    assert searched.on_front(exact.front).mean() >= 0.98
    assert searched.best.measures == exact.best.measures


def test_the_search_climbs_a_score_whose_peak_is_far_from_the_front():
    def score(ratios):
        return -np.square(ratios - [0.1, 0.35, 2.7]).sum(axis=1)

    problem = lng_problem()
    exact, searched = (find_plans(problem, score, method=m) for m in ("exhaustive", "genetic"))
    assert not exact.on_front(exact.plans)[exact.best.row]
    assert searched.best.measures == exact.best.measures


@pytest.mark.parametrize(
    "constraints",
    [Constraints(), Constraints(("m6", "m15"), ("m1", "m20"), max_measures=30, strict=True)],
)
def test_every_plan_that_the_search_meets_is_allowed_new_and_rightly_evaluated(constraints):
    problem, watched = seeded_problem(60, 1, constraints), []
    measures = np.array(problem.catalogue.measures)

    pool = find_plans(problem, effort=0.05, watch=lambda plans: watched.extend(plans.chosen))

    assert not pool.exact
    assert pool.size == len(watched) == len({plan.tobytes() for plan in watched}) > 1000
    assert all(oracle.is_allowed(measures[plan], constraints) for plan in watched)
    heps = [oracle.hep_of(measures[plan], problem.marks) for plan in pool.plans.chosen]
    assert pool.plans.hep == approx(heps, rel=1e-9)
    assert max(heps) <= problem.required_hep


def test_the_seed_decides_the_search_and_nothing_global_is_touched():
    def state():
        handlers = logging.getLogger("pygad.utils.validation").handlers
        return random.getstate(), np.random.get_state()[1].tolist(), list(handlers)  # noqa: NPY002

    problem, before = seeded_problem(60, 0), state()
    first, again, other = (find_plans(problem, seed=seed, effort=0.02) for seed in (1, 1, 2))
    assert np.array_equal(first.plans.chosen, again.plans.chosen)
    assert first.evaluated != other.evaluated
    assert state() == before


@pytest.mark.parametrize(
    "constraints", [Constraints(), Constraints(("a",)), Constraints((), (), 0)]
)
def test_the_search_copes_with_next_to_no_choice(constraints):
    problem = problem_of([Measure("a", cost=1)], constraints=constraints)
    pool = find_plans(problem, method="genetic", effort=0.1)
    assert pool.evaluated == pool.size == pool.allowed


def test_plans_are_not_counted_when_one_tangle_of_requirements_is_too_large():
    spokes = [Measure(f"m{i}", cost=i, requires=("hub",)) for i in range(400)]
    pool = find_plans(problem_of([Measure("hub"), *spokes]), effort=0.01)
    assert (pool.exact, pool.allowed, pool.cheapest.measures) == (False, None, ())
