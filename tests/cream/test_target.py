import logging
import random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from workbench.cream import Cream, GeneticSearch, find_target
from workbench.errors import InputError
from workbench.fuzzy import LinguisticVariable, Trapezoid

LNG = [0.0925, 0.895, 0, 0]


def by_slsqp(model, today, required, free):
    """The best of several local searches."""

    def slack(degrees):
        return np.log10(required / model.hep_of_modes(np.clip(degrees, 1e-12, 1)))

    searches = [
        minimize(
            lambda degrees: ((degrees - today) ** 2).sum(),
            start * free,
            method="SLSQP",
            bounds=[(0, float(may_change)) for may_change in free],
            constraints={"type": "ineq", "fun": slack},
            options={"ftol": 1e-13},
        )
        for start in [np.array([1, 0, 0, 0]), *np.random.default_rng(0).random((3, 4))]
    ]
    return min((s for s in searches if slack(s.x) > -1e-8), key=lambda s: s.fun).x


@pytest.mark.parametrize("seed", range(12))
def test_lng_target_for_every_seed(seed):
    target = find_target(Cream(), LNG, 0.002, seed=seed)
    assert target.degrees == approx([0.215346, 0.889172, 0, 0], abs=2e-5)
    assert target.distance == approx(0.122984, abs=1e-6)
    assert Cream().hep_of_modes(target.degrees) <= 0.002


def test_the_papers_point_just_misses():
    assert Cream().hep_of_modes([0.206, 0.771, 0, 0]) == approx(0.002007, abs=5e-7)


@pytest.mark.parametrize(("tactical", "strategic"), [(0.771, 0.20674), (0.895, 0.21561)])
def test_a_fixed_degree_is_held(tactical, strategic):
    target = find_target(Cream(), LNG, 0.002, fix={"tactical": tactical})
    assert target.degrees[0] == approx(strategic, abs=1e-5)
    assert target.degrees[1] == tactical


@pytest.mark.parametrize("settings", [{}, {"defuzzifier": "centroid"}, {"inference": "monotone"}])
@pytest.mark.parametrize(
    ("today", "required"),
    [
        ([0.1, 0.6, 0.4, 0], 0.002),
        ([0.2, 0.5, 0.5, 0.3], 0.001),
        ([0, 0, 0.3, 0.7], 0.01),
        ([0, 1, 0, 0], 0.0002),
    ],
)
def test_more_modes_agree_with_slsqp(settings, today, required):
    model = Cream(**settings)
    target = find_target(model, today, required)
    assert target.hep <= required
    assert target.degrees == approx(by_slsqp(model, today, required, target.free), abs=1e-3)


def test_a_worse_mode_that_is_absent_stays_absent():
    assert find_target(Cream(), [0, 0.7, 0.3, 0], 0.002).free.tolist() == [True, True, True, False]


def test_already_met_needs_no_search():
    target = find_target(Cream(), LNG, 0.01)
    assert (target.status, target.distance, len(target.history)) == ("already met", 0, 0)


def test_cannot_be_met_gives_the_lowest_hep():
    target = find_target(Cream(), LNG, 1e-5)
    assert (target.status, target.hep) == ("cannot be met", approx(0.00013028, abs=5e-9))
    assert find_target(Cream(), LNG, target.hep).status == "found"


def test_fixed_degrees_can_put_the_requirement_out_of_reach():
    assert find_target(Cream(), LNG, 0.002, fix={"strategic": 0}).hep == approx(0.01)
    both = find_target(Cream(), LNG, 0.002, fix={"strategic": 0.206, "tactical": 0.771})
    assert both.status == "cannot be met"


def test_a_lowest_hep_that_is_at_no_corner_is_found():
    # Clipping this triangle low moves its centroid left, from -3 towards -3.5.
    modes = {"good": Trapezoid.triangle(-5, -2, -2), "bad": Trapezoid.triangle(-2, -1, 0)}
    model = Cream(control_modes=LinguisticVariable("", modes), bands=[0])
    target = find_target(model, [0.5, 0.5], 10**-3.2)
    assert target.status == "found"
    assert target.hep <= 10**-3.2


def test_the_smallest_search_is_still_feasible():
    search = GeneticSearch(population=4, generations=1, mutation=0)
    target = find_target(Cream(), LNG, 0.002, search=search)
    assert target.hep <= 0.002
    assert target.history.shape == (2, 2)


def test_a_seed_repeats_and_nothing_global_is_touched():
    def state():
        handlers = logging.getLogger("pygad.utils.validation").handlers
        return random.getstate(), np.random.get_state()[1].tolist(), list(handlers)  # noqa: NPY002

    before = state()
    first, second = (find_target(Cream(), LNG, 0.002, seed=5) for _ in range(2))
    assert (first.history == second.history).all()
    assert state() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"required_hep": 0}, "required HEP"),
        ({"degrees": [0, 0, 0, 0]}, "above 0"),
        ({"fix": {"tactic": 0.5}}, 'Did you mean "tactical"'),
        ({"fix": {"tactical": 2}}, "from 0 to 1"),
        ({"fix": {"strategic": 0, "tactical": 0}}, "held at 0"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        find_target(Cream(), **{"degrees": LNG, "required_hep": 0.002} | arguments)
