from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from workbench.errors import InputError
from workbench.fmeca import Fmeca, NoRuleError, Rule, review, to_skfuzzy, worst_reversal
from workbench.fuzzy import LinguisticVariable, Trapezoid, centroid

ratings = st.floats(0, 100)
STEPS = LinguisticVariable(
    "severity",
    {
        "high": Trapezoid(60.5, 60.5, 100, 100),
        "low": Trapezoid(0, 0, 20.25, 40.75),
        "moderate": Trapezoid(20.25, 40.75, 70.5, 70.5),
    },
)


def test_the_worked_example_gives_70():
    inference = Fmeca().infer(37, 34, 35)
    assert inference.degrees == approx([1 / 35, 7 / 42, 7 / 42])
    assert inference.rpn == approx(70.0)


def test_the_same_row_of_the_worksheet_gives_45_5():
    assert Fmeca().rpn(37, 34, 65) == approx(45.5, abs=0.05)


def test_the_rpn_is_not_monotone():
    assert Fmeca().rpn(46, 62, [70, 60]) == approx([76.0, 61.9], abs=0.05)


def test_the_worst_reversal_is_a_real_one():
    reversal = worst_reversal(Fmeca())
    change = np.subtract(reversal.after, reversal.before).tolist()
    assert change in ([10, 0, 0], [0, 10, 0], [0, 0, -10])
    assert Fmeca().rpn(*reversal.before) == reversal.rpn_before
    assert Fmeca().rpn(*reversal.after) == reversal.rpn_after < reversal.rpn_before
    assert worst_reversal(Fmeca(rules=[Rule("any", "any", "any", "low")])) is None


def test_any_is_the_largest_membership_and_not_1():
    assert Fmeca().strengths(100, 100, 40)[0] == approx(7 / 19)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("system", [Fmeca(), Fmeca(severity=STEPS)], ids=["default", "steps"])
def test_rule_strengths_and_centroid_agree_with_skfuzzy(system):
    from skfuzzy.control import ControlSystemSimulation

    control = to_skfuzzy(system)
    rules = {rule.label: rule for rule in control.rules}
    simulation = ControlSystemSimulation(control)
    rows = [(37, 34, 35), (0, 60.4, 100), (100, 70.6, 0)]
    for row in [*rows, *np.random.default_rng(0).uniform(0, 100, (25, 3))]:
        simulation.inputs(dict(zip(["probability", "severity", "detectability"], row, strict=True)))
        simulation.compute()
        theirs = [rules[f"rule {n}"].aggregate_firing[simulation] for n in range(1, 15)]
        assert system.strengths(*row) == approx(theirs, abs=1e-12)
        ours = centroid(system.risk.shapes, system.degrees(*row))
        assert simulation.output["risk"] == approx(ours, abs=0.05)


@given(ratings, ratings, ratings)
def test_the_level_is_that_of_the_rule_for_the_strongest_terms(p, s, d):
    system = Fmeca()
    terms = [
        v.names[v.memberships(x).argmax()] for v, x in zip(system.inputs, (p, s, d), strict=True)
    ]
    (rule,) = (
        rule
        for rule in system.rules
        if all(c == "any" or t in c.split("|") for c, t in zip(rule.conditions, terms, strict=True))
    )
    assert system.levels(p, s, d) == rule.risk


def test_equally_strong_terms_count_as_the_riskier():
    halves = {"low": Trapezoid.triangle(0, 0, 100), "high": Trapezoid.triangle(0, 100, 100)}
    rules = [Rule("high", "high", "low", "high"), Rule("low", "any", "any", "low")]
    system = Fmeca(*[LinguisticVariable("x", halves)] * 4, rules)
    assert system.levels(50, 50, 50) == "high"


def test_long_arrays_agree_with_single_rows():
    rows = np.random.default_rng(1).uniform(0, 100, (3, 2, 20_000))
    rpn = Fmeca().rpn(*rows)
    assert rpn.shape == (2, 20_000)
    assert [Fmeca().rpn(*rows[:, 1, i]) for i in (0, -1)] == approx(rpn[1, [0, -1]])
    assert Fmeca().rpn([], [], []).shape == (0,)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((101, 5, 5), "found 101, expected a probability from 0 to 100"),
        ((5, np.nan, 5), "found nan, expected a severity"),
        ((5, 5, "often"), "detectability as numbers"),
        (([1, 2], [1, 2, 3], 5), "expected one shape"),
    ],
)
def test_bad_ratings_are_refused(row, message):
    with pytest.raises(InputError, match=message):
        Fmeca().rpn(*row)


def test_an_unknown_term_is_refused_at_once():
    with pytest.raises(InputError, match=r'rule 1: found "hihg".*Did you mean "high"'):
        Fmeca(rules=[Rule("hihg", "any", "any", "low")])


def test_a_gap_in_the_rules_is_reported_and_never_gives_nan():
    system = Fmeca(rules=Fmeca().rules[1:])
    (finding,) = review(system)
    assert "gap: none covers probability high, severity high, detectability low" in finding
    with pytest.raises(NoRuleError) as caught:
        system.rpn([10, 100], [10, 100], 50)
    assert caught.value.position == 1
    assert system.levels(81, 100, 50) == "high"  # the neighbouring rule still fires


def test_a_gap_in_the_terms_is_reported():
    terms = {**Fmeca().severity.terms, "low": Trapezoid.triangle(0, 0, 20)}
    system = replace(Fmeca(), severity=LinguisticVariable("severity", terms))
    assert review(system) == ["The terms of severity have a gap: none covers 20 to 28."]


def test_a_contradiction_is_reported_and_the_highest_risk_holds():
    system = Fmeca(rules=[*Fmeca().rules, Rule("Low", "LOW ", "low", "high")])
    (finding,) = review(system)
    assert "rule 14 says low, rule 15 says high" in finding
    assert system.levels(5, 5, 5) == "high"


def test_rules_that_run_backwards_are_reported():
    rules = [Rule("any", "any", "high", "high"), Rule("any", "any", "low|moderate", "low")]
    (finding,) = review(Fmeca(rules=rules))
    assert "lower the risk as detectability gets worse" in finding
