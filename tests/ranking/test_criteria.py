from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.optimize import linprog, minimize

from tests.ranking import ship_fire as ship
from tests.ranking.strategies import decision_matrices
from workbench.errors import InputError
from workbench.fuzzy.triangular import similarity
from workbench.ranking import criterion_weights, normalise, pool_ratings

POOLED = pool_ratings(ship.INNER, ship.PAPER_EXPERT_WEIGHTS)


def ship_weights(**options):
    return criterion_weights(POOLED, ship.PREFERENCES, criteria=ship.CRITERIA, **options)


def random_constraints(rng, names):
    limits = np.sort(rng.integers(0, 9, (len(names), 2))) / 10
    bounds = {
        name: tuple(pair) for name, pair in zip(names, limits, strict=True) if rng.random() < 0.5
    }
    return bounds, [rng.choice(names, 2, replace=False).tolist() for _ in range(rng.integers(3))]


def test_ship_fire_weights_equal_the_closed_form():
    found = ship_weights()
    assert found.weights == approx([0.3814, 0.3161, 0.3025], abs=5e-5)
    assert found.weights == approx(found.coefficients / found.coefficients.sum(), rel=1e-13)


def test_ship_fire_weights_with_the_repaired_experts():
    pooled = pool_ratings(ship.INNER, [0.2606, 0.2892, 0.2634, 0.1868])
    weights = criterion_weights(pooled, ship.PREFERENCES).weights
    assert weights == approx([0.3782, 0.3142, 0.3075], abs=5e-5)


def test_sigma_matters_little_and_not_at_all_without_preferences():
    found = ship_weights()
    assert found.at_sigma(0.9) == approx(ship_weights(sigma=0.9).weights)
    assert found.at_sigma(0.9) == approx(found.at_sigma(0), abs=0.003)
    assert found.at_sigma(1) != approx(found.at_sigma(0), abs=0.03)
    assert criterion_weights(POOLED, sigma=1).weights == approx(found.at_sigma(0))


@given(decision_matrices())
def test_the_similarity_term_agrees_with_forming_every_pair(ratings):
    pairs = combinations(normalise(ratings), 2)
    expected = sum((similarity(a, b) for a, b in pairs), np.zeros(ratings.shape[1]))
    found = criterion_weights(ratings)
    assert found.similarity_term == approx(expected)
    assert found.weights.min() >= 0
    assert found.weights.sum() == approx(1)


def test_bounds_hold_for_the_weights_as_reported():
    weights = ship_weights(bounds={"safety": (0.5, 1), "reliability": (0, 0.2)}).weights
    assert weights.tolist() == [0.5, 0.3, 0.2]


def test_a_broken_ordering_is_met_by_equal_weights():
    safety, time, reliability = ship_weights().weights
    weights = ship_weights(orderings=[["reliability", "safety"]]).weights
    assert weights == approx([(safety + reliability) / 2, time, (safety + reliability) / 2])


def test_bounds_that_leave_one_point_give_that_point():
    bounds = {name: (w, w) for name, w in zip(ship.CRITERIA, [0.1, 0.2, 0.7], strict=True)}
    assert ship_weights(bounds=bounds).weights == approx([0.1, 0.2, 0.7], abs=1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_no_feasible_weights_beat_ours_and_none_exist_where_we_refuse(seed):
    rng = np.random.default_rng(seed)
    names, ratings = list("abcd"), rng.random((5, 4)) ** 3
    bounds, orderings = random_constraints(rng, names)
    limits = [bounds.get(name, (0, 1)) for name in names]
    axis = dict(zip(names, np.eye(4), strict=True))
    gaps = np.array([np.zeros(4), *(axis[a] - axis[b] for a, b in orderings)])
    start = linprog(np.zeros(4), -gaps, np.zeros(len(gaps)), [np.ones(4)], [1], limits)
    if not start.success:
        with pytest.raises(InputError, match="can meet all of these"):
            criterion_weights(ratings, criteria=names, bounds=bounds, orderings=orderings)
        return

    ours = criterion_weights(ratings, criteria=names, bounds=bounds, orderings=orderings)
    constraints = [
        {"type": "eq", "fun": lambda w: w.sum() - 1},
        {"type": "ineq", "fun": lambda w: gaps @ w},
    ]
    theirs = minimize(
        lambda w: -ours.coefficients @ w / np.linalg.norm(w),
        start.x,
        method="SLSQP",
        bounds=limits,
        constraints=constraints,
        tol=1e-13,
    )
    assert ours.weights == approx(theirs.x, abs=1e-5)


def test_only_the_constraints_in_conflict_are_named():
    bounds = {"safety": (0, 0.2), "maintenance_time": (0.1, 1), "reliability": (0.3, 1)}
    with pytest.raises(InputError) as refusal:
        ship_weights(bounds=bounds, orderings=[["safety", "reliability"]])
    assert str(refusal.value).endswith(": safety ≤ 0.2, reliability ≥ 0.3, safety ≥ reliability.")


def test_a_constant_criterion_weighs_most_and_is_named():
    found = criterion_weights([[1, 5], [2, 5], [4, 5]], criteria=["speed", "price"])
    assert found.weights == approx([1.25 / 4.25, 3 / 4.25])
    assert "price" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma": 1.5}, "sigma = 1.5"),
        ({"preferences": [0.5]}, "each of the 12"),
        ({"preferences": np.zeros(12)}, "would be infinite"),
        ({"bounds": {"safty": (0, 1)}}, 'Did you mean "safety"'),
        ({"bounds": {"safety": (0.6, 0.4)}}, "the least and then the most"),
        ({"orderings": ["safety", "reliability"]}, "two or more"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        criterion_weights(POOLED, criteria=ship.CRITERIA, **options)
