import numpy as np
import pytest
import skfuzzy
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from workbench.errors import InputError
from workbench.fuzzy import LinguisticVariable, Trapezoid, centre_of_area, centroid

corners = st.lists(st.integers(0, 20), min_size=4, max_size=4).map(sorted)
trapezoids = corners.filter(lambda c: c[0] < c[3]).map(lambda c: Trapezoid(*c))
clipped = st.lists(st.tuples(trapezoids, st.floats(0.05, 1)), min_size=1, max_size=5)
MIDPOINTS = (np.arange(40_000) + 0.5) / 2000


def sampled(shapes, degrees):
    curves = np.array([skfuzzy.trapmf(MIDPOINTS, shape.corners) for shape in shapes])
    return np.minimum(curves, np.array(degrees)[:, None])


@given(trapezoids)
def test_membership_agrees_with_scikit_fuzzy(shape):
    x = np.arange(-1, 21, 0.25)
    assert shape.membership(x) == approx(skfuzzy.trapmf(x, shape.corners))


@given(clipped)
def test_centroid_is_that_of_the_sampled_union(pairs):
    shapes, degrees = zip(*pairs, strict=True)
    union = sampled(shapes, degrees).max(axis=0)
    assert centroid(shapes, degrees) == approx(np.average(MIDPOINTS, weights=union), abs=1e-5)


@given(clipped)
def test_centre_of_area_counts_overlaps_twice(pairs):
    shapes, degrees = zip(*pairs, strict=True)
    total = sampled(shapes, degrees).sum(axis=0)
    assert centre_of_area(shapes, degrees) == approx(np.average(MIDPOINTS, weights=total), abs=1e-5)


@pytest.mark.parametrize("corners", [(0, 2, 1, 3), (0, 1, 2, np.inf), (0, np.nan, 1, 2)])
def test_corners_must_be_finite_and_in_order(corners):
    with pytest.raises(InputError, match="never fall"):
        Trapezoid(*corners)


@pytest.mark.parametrize(
    ("second", "gaps"),
    [
        ((3, 5, 10, 10), []),
        ((4, 5, 10, 10), [(4, 4)]),
        ((6, 7, 8, 9), [(4, 6), (9, 10)]),
        ((4, 4, 10, 10), []),
    ],
)
def test_gaps_are_the_stretches_with_no_term(second, gaps):
    terms = {"low": Trapezoid(0, 0, 2, 4), "high": Trapezoid(*second)}
    assert LinguisticVariable("x", terms).gaps(0, 10) == gaps


@pytest.mark.filterwarnings("error")
def test_the_largest_numbers_lie_outside_a_narrow_set():
    assert Trapezoid(0, 0.1, 0.2, 0.3).membership([-1e308, 1e308]).tolist() == [0, 0]
