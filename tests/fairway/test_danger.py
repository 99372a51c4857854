import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

from workbench.errors import InputError
from workbench.fairway import Danger, Passage, assess, danger_peak, fuzzy_probability
from workbench.fairway._danger import COARSE, FINE
from workbench.fairway._danger import integrate as by_rule

DANGER = Danger(onset=10, spread=25)


def normal(mean, std, border=75):
    return assess(Passage.from_moments(mean, std), DANGER, border)


def by_definition(frozen):
    """Zadeh's ∫ μ g, and the centre of gravity ∫ α p dp / ∫ α dp, from the density."""
    ends = np.unique(np.maximum(10, [10, *frozen.ppf([1e-14, 0.01, 0.5, 0.99, 1 - 1e-6, 1])]))

    def integral(f):
        pieces = pairwise(ends)
        return sum(integrate.quad(f, a, b, epsabs=0, epsrel=1e-10)[0] for a, b in pieces)

    zadeh = integral(lambda x: DANGER.membership(x) * frozen.pdf(x))
    return zadeh, integral(lambda x: DANGER.membership(x) * frozen.sf(x) * frozen.pdf(x)) / zadeh


def test_the_four_situations():
    risk = normal([13, 25, 35, 13], [8, 8, 8, 20])
    assert risk.zadeh == approx([0.075705, 0.323469, 0.602730, 0.204531], abs=5e-7)
    assert risk.yager[:3] == approx([0.138156, 0.304221, 0.399331], abs=5e-7)
    assert risk.accident == approx([4.5946e-15, 2.0523e-10, 2.8665e-7, 9.676e-4], rel=5e-5, abs=0)


def test_the_papers_figure_8_belongs_to_a_mean_of_13():
    probability = fuzzy_probability(Passage.from_moments([13, 25], 20), DANGER, [0.47271])
    assert probability[:, 0] == approx([0.19766, 0.40129], abs=1e-5)


@given(mean=st.floats(5, 300), power=st.floats(0, 3))
def test_zadeh_agrees_with_the_closed_form(mean, power):
    m, s = (mean - 10) / 25, 10**power / 25
    wide = math.sqrt(1 + 2 * s * s)
    exact = stats.norm.cdf(m / s) - math.exp(-((m / wide) ** 2)) / wide * stats.norm.cdf(
        m / s / wide
    )
    assert normal(mean, 10**power).zadeh[0] == approx(exact, rel=1e-8, abs=0)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "shapes"),
    [
        ("norm", []),
        ("gumbel_r", []),
        ("laplace", []),
        ("uniform", []),
        ("t", [3]),
        ("lognorm", [0.5]),
    ],
)
@pytest.mark.parametrize(("mean", "std"), [(22, 8), (9, 1)])
def test_other_distributions_agree_with_the_definitions(name, shapes, mean, std):
    passage = Passage.from_moments(mean, std, name, shapes)
    frozen = getattr(stats, name)(*shapes, passage.loc[0], passage.scale[0])
    assert (frozen.mean(), frozen.std()) == approx((mean, std))
    risk = assess(passage, DANGER, 40)
    assert (risk.zadeh[0], risk.yager[0]) == approx(by_definition(frozen), rel=1e-6, abs=0)
    assert risk.accident[0] == approx(frozen.sf(40), rel=1e-12, abs=0)


@pytest.mark.parametrize("std", [1e-3, 1e-6, 1e-12, 1e-50])
def test_a_very_narrow_distribution_gives_the_membership_of_its_mean(std):
    risk = normal([11, 30, 60, 400], std)
    assert risk.zadeh == approx(DANGER.membership([11, 30, 60, 400]), rel=1e-5)
    assert risk.yager == approx(0.5, abs=1e-3)


def test_tails_stay_accurate_down_to_1e_300():
    z = np.array([10, 20, 30, 37.04])
    exact = [math.erfc(x / math.sqrt(2)) / 2 for x in z]
    assert exact[-1] < 2e-300
    assert normal(75 - z, 1).accident == approx(exact, rel=1e-11, abs=0)


@pytest.mark.parametrize("z", [8, 25, 36.5])
def test_danger_far_out_in_the_tail(z):
    def scaled(x):  # the density beyond the onset, over its value there
        return DANGER.membership(10 + x) * math.exp(-z * x - x * x / 2)

    zadeh = integrate.quad(scaled, 0, 6, epsabs=0)[0]
    moment = integrate.quad(lambda x: scaled(x) * stats.norm.sf(z + x), 0, 6, epsabs=0)[0]
    risk = normal(10 - z, 1)
    assert risk.zadeh[0] == approx(zadeh * stats.norm.pdf(z), rel=1e-7, abs=0)
    assert risk.yager[0] == approx(moment / zadeh, rel=1e-7, abs=0)


def test_no_danger_at_all_is_zero_and_not_nan():
    for passage in Passage.from_moments(0, 0.01), Passage.from_moments(2, 1, "uniform"):
        risk = assess(passage, DANGER, 75)
        assert (risk.zadeh[0], risk.yager[0], risk.accident[0]) == (0, 0, 0)
        assert danger_peak(passage, DANGER)[0] == approx(10, abs=1e-3)


@pytest.mark.parametrize(("mean", "std"), [(13, 8), (13, 20), (2, 1), (30, 0.01), (300, 5)])
def test_the_peak_agrees_with_a_fine_grid(mean, std):
    x = np.linspace(10, 310, 600_001)
    expected = x[(DANGER.membership(x) * stats.norm.pdf(x, mean, std)).argmax()]
    assert danger_peak(Passage.from_moments(mean, std), DANGER)[0] == approx(expected, abs=1e-3)


@pytest.mark.parametrize("distribution", [("norm",), ("gumbel_r",), ("laplace",), ("t", [3])])
def test_the_bootstraps_coarse_rule_is_within_2_percent(distribution):
    rng = np.random.default_rng(0)
    mean, std = rng.uniform(-20, 120, 1000), 10 ** rng.uniform(0, 2.5, 1000)
    passage = Passage.from_moments(mean, std, *distribution)
    coarse, fine = (by_rule(passage, DANGER, np.full(1000, 75.0), rule) for rule in (COARSE, FINE))
    assert coarse == approx(fine, rel=0.02, abs=0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((20, 0), "standard deviation of 0 m"),
        ((np.nan, 1), "mean of nan"),
        (([1, 2], [1, 2, 3]), "expected 1 or 2"),
        ((20, 5, "logistc"), 'Did you mean "logistic"'),
        ((20, 5, "poisson"), "continuous"),
        ((20, 5, "cauchy"), "no finite mean"),
        ((20, 5, "t"), r"takes valid values of \[df\]"),
        ((20, 5, "t", [-1]), r"takes valid values of \[df\]"),
    ],
)
def test_bad_parameters_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Passage.from_moments(*arguments)
