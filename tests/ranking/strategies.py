"""Small decision matrices that are rich in zeros, negative values and ties."""

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays


@st.composite
def decision_matrices(draw, least=-3):
    shape = draw(st.integers(1, 7)), draw(st.integers(1, 4)), draw(st.sampled_from([1, 3]))
    ends = np.sort(draw(arrays(int, shape, elements=st.integers(least, 5), fill=st.nothing()))) / 10
    return ends[..., 0] if shape[-1] == 1 else ends
