"""The same terms and rules as a scikit-fuzzy control system."""

from functools import reduce
from operator import and_, or_
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.fmeca._scale import TOP
from workbench.fmeca._system import Fmeca
from workbench.fuzzy import LinguisticVariable

if TYPE_CHECKING:
    from skfuzzy.control import ControlSystem


def to_skfuzzy(system: Fmeca) -> "ControlSystem":
    """Hand the system to `skfuzzy.control`, with its rules labelled "rule 1", "rule 2", ….

    Rule strengths and the risk terms' degrees are the same there. The crisp output is not:
    scikit-fuzzy has no weighted mean of peaks, and takes the centroid.

    Examples
    --------
    >>> from skfuzzy.control import ControlSystemSimulation
    >>> simulation = ControlSystemSimulation(to_skfuzzy(Fmeca()))
    >>> simulation.inputs({"probability": 10, "severity": 51, "detectability": 52})
    >>> simulation.compute()
    >>> round(float(simulation.output["risk"]))
    52
    """
    from skfuzzy import control

    inputs = [_sampled(control.Antecedent, variable, (0, TOP)) for variable in system.inputs]
    risk = _sampled(control.Consequent, system.risk, system.risk.span)
    rules = []
    for number, (conditions, conclusion) in enumerate(system.compiled, start=1):
        met = (
            reduce(or_, (sampled[variable.names[term]] for term in terms))
            for sampled, variable, terms in zip(inputs, system.inputs, conditions, strict=True)
        )
        consequent = risk[system.risk.names[conclusion]]
        rules.append(control.Rule(reduce(and_, met), consequent, label=f"rule {number}"))
    return control.ControlSystem(rules)


def _sampled(role: type, variable: LinguisticVariable, span: tuple[float, float]) -> Any:
    # scikit-fuzzy joins samples by straight lines. That is exact if every corner is a sample,
    # and a vertical edge has another just outside it.
    points = [*np.linspace(*span, 101)]
    for shape in variable.shapes:
        points += shape.corners
        points += [shape.a - 1e-9] if span[0] < shape.a == shape.b else []
        points += [shape.d + 1e-9] if shape.c == shape.d < span[1] else []
    universe = np.unique(points)
    sampled = role(universe, variable.name)
    for name, shape in variable.terms.items():
        sampled[name] = shape.membership(universe)
    return sampled
