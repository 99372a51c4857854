import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from workbench.errors import InputError
from workbench.fmeca import Fmeca, PowerLaw, Scale, fit_power_law, rank, roll_up, thresholds

pairs = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3)), min_size=1, max_size=30)


def test_the_fit_to_the_default_rules():
    law = fit_power_law(Fmeca()).law
    found = law.k, law.probability, law.severity, law.detectability
    assert found == approx((3.238, 0.153, 0.723, -0.119), abs=5e-4)
    assert law.rpn(20, 20, 0) == law.rpn(20, 20, 5) > law.rpn(20, 20, 6)


def test_the_power_law_is_capped_and_finite():
    assert PowerLaw(1.279, 0.15, 0.72, undetectability=0.13).rpn(100, 100, 0) == 100
    assert PowerLaw(1, -1, 0).rpn(0, 0, 0) == approx(0.2)


@pytest.mark.parametrize(
    "law", [(0, 1, 1), (1e300, 1, 1), (1, np.nan, 1), (1, 1, 99), (1, 1, 1, -1, 1)]
)
def test_a_senseless_power_law_is_refused(law):
    with pytest.raises(InputError):
        PowerLaw(*law)


@given(pairs)
def test_a_rank_is_one_more_than_the_rows_above(rows):
    first, second = zip(*rows, strict=True)
    assert rank(first, second).tolist() == [1 + sum(other > row for other in rows) for row in rows]
    assert rank(first).tolist() == [1 + sum(other > x for other in first) for x in first]


def test_rounding_does_not_split_a_tie():
    assert rank([0.1 + 0.2, 0.3], tie_break=[1, 2]).tolist() == [2, 1]


@given(pairs)
def test_roll_ups_agree_with_pandas(rows):
    table = pd.DataFrame(rows, columns=["rpn", "group"])
    ours = roll_up(table.rpn, table.group)
    theirs = table.groupby("group").rpn.agg(["sum", "mean", "count", "max"]).loc[ours.groups]
    assert np.column_stack([ours.sum, ours.mean, ours.count, ours.worst]) == approx(theirs.values)
    assert (np.diff(ours.sum) <= 0).all()


def test_a_level_with_no_rows_has_no_threshold():
    found = thresholds([5, 60], level=[0, 2])
    assert (found.reviewed, found.unaccepted, found.overlapping_reviewed) == (None, 60, 0)
    assert thresholds([5, 30, 20, 60], level=[0, 1, 2, 3], levels=4).reviewed == 20


def test_a_rating_off_the_scale_is_refused():
    with pytest.raises(InputError, match="found 0, expected a rating from 1 to 10"):
        Scale(1, 10).percent([3, 0])
