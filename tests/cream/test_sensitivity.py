import numpy as np
import pytest
from pytest import approx

from tests.cream.oracle import LNG
from workbench.cream import Cream, least_rises, sweep


def test_lng_least_rises():
    rises = {cpc: rise for cpc, rise in least_rises(Cream(), LNG, 0.002).items() if rise}
    rounded_up = {cpc: np.ceil(1000 * rise) / 1000 for cpc, rise in rises.items()}
    assert rounded_up == approx(
        {
            "available_time": 2.324,
            "procedures": 2.724,
            "training": 5.537,
            "working_conditions": 7.037,
        }
    )


@pytest.mark.parametrize("seed", range(6))
def test_least_rises_agree_with_a_fine_scan(seed):
    model, marks = Cream(), np.random.default_rng(seed).uniform(30, 80, 9)
    required = 0.8 * model.hep(marks)
    tried = np.linspace(marks, 100, 10_001, axis=1)
    met = sweep(model, marks, tried) <= required
    for i, rise in enumerate(least_rises(model, marks, required).values()):
        assert (rise is not None) == met[i].any()
        if rise is not None:
            assert 0 <= tried[i, met[i].argmax()] - (marks[i] + rise) < 0.01
            assert model.hep(marks + rise * np.eye(9)[i]) <= required


def test_a_narrow_dip_is_found_though_the_best_mark_fails():
    model, tried = Cream(), np.linspace(0, 100, 20_001)
    for marks in np.random.default_rng(0).uniform(0, 70, (40, 9)):
        marks[3] = 0
        heps = sweep(model, marks, tried[::100])[3]
        if heps.min() < 0.98 * min(heps[0], heps[-1]):
            break
    heps = sweep(model, marks, tried)[3]
    required = heps.min() * (1 + 1e-9)
    assert heps[-1] > required
    first = tried[(heps <= required).argmax()]
    assert least_rises(model, marks, required)["procedures"] == approx(first, abs=0.01)


def test_no_rise_is_needed_when_the_requirement_is_met():
    assert set(least_rises(Cream(), LNG, 0.01).values()) == {0}


def test_sweep_moves_one_cpc_at_a_time():
    moved = [*LNG[:5], 20, *LNG[6:]]
    assert sweep(Cream(), LNG, [20, LNG[5]])[5] == approx(Cream().hep([moved, LNG]))
