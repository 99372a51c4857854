from itertools import product

import numpy as np
import pytest
from sklearn.datasets import load_breast_cancer, load_diabetes, make_friedman1
from sklearn.ensemble import RandomForestRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, WhiteKernel
from sklearn.linear_model import LinearRegression

from tests.anfis.tables import lng, mackey_glass, rmse, wave
from workbench.anfis import ANFISRegressor


def against_the_line(x, y, rows, **settings):
    models = ANFISRegressor(**settings), LinearRegression()
    ours, line = (rmse(model.fit(x[:rows], y[:rows]), x[rows:], y[rows:]) for model in models)
    return ours / line


@pytest.mark.parametrize("settings", [{}, {"terms": 3, "epochs": 1000}])
def test_lng_scores_are_learnt_to_their_rounding(settings):
    x, y, x_test, y_test = lng()
    model = ANFISRegressor(**settings).fit(x, y)
    assert rmse(model, x_test, y_test) ** 2 < 2e-7
    assert model.is_linear_
    slopes = model.rules()[0].consequents[0].slopes
    assert list(slopes.values()) == pytest.approx([0.41, 0.24, 0.35], abs=1e-3)


def test_textbook_training_overfits_lng_unless_its_consequents_are_constants():
    x, y, x_test, y_test = lng()
    linear, constant = (
        ANFISRegressor(3, order=order, training="jang", epochs=300).fit(x, y) for order in (1, 0)
    )
    assert rmse(linear, x, y) < 1e-4
    assert rmse(linear, x_test, y_test) ** 2 > 2.21e-3 > rmse(constant, x_test, y_test) ** 2


@pytest.mark.parametrize("shape", ["gaussian", "bell"])
def test_sixteen_rules_learn_the_mackey_glass_series(shape):
    x, y, x_test, y_test = mackey_glass()
    model = ANFISRegressor(2, shape=shape).fit(x, y)
    assert model.n_rules_ == 16
    assert rmse(model, x_test, y_test) < rmse(LinearRegression().fit(x, y), x_test, y_test) / 35


@pytest.mark.parametrize("settings", [{}, {"terms": 2}])
@pytest.mark.parametrize("rows", [40, 342])
def test_diabetes_is_no_worse_than_a_line(rows, settings):
    assert against_the_line(*load_diabetes(return_X_y=True), rows, **settings) < 1.05


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("inputs", "slope"), [(1, 0), (3, 0), (3, 1), (10, 0), (10, 1)])
def test_forty_noisy_rows_are_no_worse_than_a_line(inputs, slope, seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(1040, inputs))
    assert against_the_line(x, slope * x.sum(axis=1) + rng.normal(size=1040), 40) < 1.05


def test_a_signal_in_the_differences_of_collinear_inputs_is_not_shrunk_away():
    table = np.random.default_rng(2).permutation(load_breast_cancer().data[:, :10])
    assert against_the_line(np.delete(table, 5, axis=1), table[:, 5], 40) < 1.05


def test_a_factorial_design_is_followed_between_its_levels():
    x, between = (np.array(list(product(np.arange(first, 6.1), repeat=3))) for first in (1, 1.5))
    y, y_between = ((1 + (rows ** [0.5, -1, -1.5]).sum(axis=1)) ** 2 for rows in (x, between))
    ours, line = (
        rmse(model.fit(x, y), between, y_between)
        for model in (ANFISRegressor(), LinearRegression())
    )
    assert ours < line / 4


def test_outliers_are_not_taken_for_a_curve():
    rng = np.random.default_rng(0)
    x = rng.random((80, 3))
    y = x @ [1, -2, 3] + 0.1 * rng.normal(size=80)
    y[:3] += 5
    assert ANFISRegressor().fit(x, y).is_linear_


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_friedman_is_learnt_as_well_as_by_a_gaussian_process():
    x, y = make_friedman1(1150, n_features=5, noise=1, random_state=5)
    process = GaussianProcessRegressor(1.0 * RBF(np.ones(5)) + WhiteKernel(0.1), normalize_y=True)
    ours, theirs = (
        rmse(model.fit(x[:150], y[:150]), x[150:], y[150:]) for model in (ANFISRegressor(), process)
    )
    assert ours < 1.15 * theirs


def test_only_the_inputs_that_bend_the_output_get_terms():
    rng = np.random.default_rng(0)
    x = rng.random((1200, 30))
    y = np.sin(6 * x[:, 7]) + x[:, 20] + 0.1 * rng.normal(size=1200)
    model = ANFISRegressor().fit(x[:200], y[:200])
    inputs = [term.input for term in model.memberships()]
    assert max(inputs, key=inputs.count) == "x8"
    assert len(set(inputs)) < 6
    assert rmse(model, x[200:], y[200:]) < 0.125


def test_a_bend_across_many_inputs_is_found_by_clusters():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(1300, 8))
    y = np.abs(x.sum(axis=1)) + 0.2 * rng.normal(size=1300)
    model = ANFISRegressor().fit(x[:300], y[:300])
    assert model.partition_ == "cluster"
    forest = RandomForestRegressor(30, random_state=0).fit(x[:300], y[:300])
    assert rmse(model, x[300:], y[300:]) < rmse(forest, x[300:], y[300:]) / 3


@pytest.mark.parametrize(
    "settings",
    [
        {"order": 0},
        {"shape": "bell"},
        {"terms": [4, 2]},
        {"partition": "cluster"},
        {"clusters": 8, "shape": "bell"},
        {"training": "jang", "terms": [3, 2], "epochs": 50},
        {"training": "jang", "clusters": 6, "shape": "bell", "epochs": 50},
        {"training": "jang", "terms": [5, 3], "order": 0, "epochs": 50},
    ],
    ids=str,
)
def test_every_kind_of_model_gets_near_the_noise(settings):
    model = ANFISRegressor(**settings).fit(*wave(200))
    assert rmse(model, *wave(500, seed=1)) < 0.08


def test_each_output_gets_as_much_curve_as_it_needs():
    rng = np.random.default_rng(0)
    x = rng.random((600, 2))
    y = np.c_[np.sin(6 * x[:, 0]), 1e6 * (x[:, 1] + rng.normal(size=600))]
    model = ANFISRegressor().fit(x[:100], y[:100])
    errors = np.sqrt(np.mean((model.predict(x[100:]) - y[100:]) ** 2, axis=0))
    assert errors[0] < 0.01
    assert errors[1] < 1.05 * rmse(LinearRegression().fit(x[:100], y[:100, 1]), x[100:], y[100:, 1])


def test_two_standard_deviations_cover_most_new_rows_and_widen_far_away():
    model = ANFISRegressor().fit(*wave(200))
    x, y = wave(2000, seed=1)
    predicted, std = model.predict(x, return_std=True)
    assert np.mean(np.abs(predicted - y) < 2 * std) == pytest.approx(0.95, abs=0.035)
    _, far_std = model.predict(x.assign(speed=x["speed"] + 100), return_std=True)
    assert far_std.min() > 5 * std.mean()


def test_rows_beyond_the_sample_reach_the_last_solve():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(200_000, 2))
    y = x @ [1.0, -1.0] + rng.normal(size=len(x))
    expected = LinearRegression().fit(x, y).predict(x[:100])
    assert ANFISRegressor(2, epochs=20).fit(x, y).predict(x[:100]) == pytest.approx(
        expected, abs=1e-3
    )
