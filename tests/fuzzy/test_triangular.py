import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import triang

from workbench.fuzzy import triangular

triangles = st.lists(st.integers(-9, 9), min_size=3, max_size=3).map(
    lambda ends: np.sort(ends).astype(float)[np.newaxis]
)


@given(triangles, st.floats(0, 1))
def test_quantile_agrees_with_scipy(triangle, share):
    low, peak, high = triangle[0]
    width = high - low
    expected = triang((peak - low) / width, low, width).ppf(share) if width else low
    assert triangular.quantile(triangle, np.array([share])) == approx([expected])


@given(triangles, triangles)
def test_similarity_is_symmetric_and_one_only_for_equals(a, b):
    (similarity,) = triangular.similarity(a, b)
    assert 0 <= similarity <= 1
    assert similarity == triangular.similarity(b, a)
    assert (similarity == 1) == np.array_equal(a, b)
    assert triangular.similarity(a, a) == 1
