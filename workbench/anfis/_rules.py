"""A model's terms and rules, in words and in the user's units."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import torch
from numpy.typing import ArrayLike
from scipy.special import expit

from workbench._types import Floats
from workbench.anfis._model import Model
from workbench.anfis._partition import ANY

_WORDS = {
    2: ["low", "high"],
    3: ["low", "medium", "high"],
    4: ["very low", "low", "high", "very high"],
    5: ["very low", "low", "medium", "high", "very high"],
}


@dataclass(frozen=True)
class Term:
    """A fuzzy set on one input, in that input's units.

    Attributes
    ----------
    input, name : str
    centre, width : float
        For a Gaussian, c and σ. For a bell, c and a.
    slope : float or None
        A bell's exponent b. A Gaussian has none.
    """

    input: str
    name: str
    centre: float
    width: float
    slope: float | None = None

    def degree(self, values: ArrayLike) -> Floats:
        """The membership of each value, from 0 to 1.

        >>> Term("speed", "high", centre=10, width=2, slope=3).degree([10, 12])
        array([1. , 0.5])
        """
        with np.errstate(over="ignore", divide="ignore"):
            squared = np.square((np.asarray(values, dtype=float) - self.centre) / self.width)
            if self.slope is None:
                return np.exp(-squared / 2)
            return expit(-self.slope * np.log(squared))


@dataclass(frozen=True)
class Consequent:
    """What a rule says of one output: the constant, plus each slope times its input."""

    output: str
    constant: float
    slopes: Mapping[str, float]

    def __str__(self) -> str:
        parts = [
            f" {'-' if slope < 0 else '+'} {abs(slope):.4g} × {name}"
            for name, slope in self.slopes.items()
            if slope
        ]
        return f"{self.output} = {self.constant:.4g}{''.join(parts)}"


@dataclass(frozen=True)
class Rule:
    """One rule. ``str(rule)`` gives it in words.

    Attributes
    ----------
    number : int
        Counted from 1.
    conditions : tuple of Term
        Inputs that the rule does not look at are left out.
    consequents : tuple of Consequent
        One for each output.
    """

    number: int
    conditions: tuple[Term, ...]
    consequents: tuple[Consequent, ...]

    @property
    def antecedent(self) -> str:
        """The conditions in words, such as "speed is high AND load is low"."""
        return " AND ".join(f"{term.input} is {term.name}" for term in self.conditions)

    def __str__(self) -> str:
        then = " AND ".join(map(str, self.consequents))
        return f"IF {self.antecedent} THEN {then}" if self.conditions else f"ALWAYS {then}"


@dataclass(frozen=True)
class Firing:
    """One rule's part in one prediction.

    Attributes
    ----------
    rule : Rule
    strength : float
        The strengths of all rules add up to 1.
    value : float, or ndarray of shape (outputs,)
        What the rule's consequent gives.
    """

    rule: Rule
    strength: float
    value: float | Floats

    @property
    def contribution(self) -> float | Floats:
        """Strength times value. The contributions add up to the prediction."""
        return self.strength * self.value

    def __str__(self) -> str:
        return f"{self.strength:.1%} from rule {self.rule.number}: {self.rule}"


def terms_of(model: Model) -> list[Term]:
    """Every term, in the network's order."""
    network = model.network
    inputs = _array(network.term_inputs)
    offset, scale = _array(network.input_offset)[inputs], _array(network.input_scale)[inputs]
    centres = _array(network.centres) * scale + offset
    widths = np.exp(_array(network.log_widths)) * scale
    slopes = [None] * len(inputs)
    if network.log_slopes is not None:
        slopes = np.exp(_array(network.log_slopes)).tolist()

    names = np.array(model.term_names or [""] * len(inputs), dtype=object)
    for column in np.unique(inputs) if model.term_names is None else []:
        (own,) = np.nonzero(inputs == column)
        own = own[np.argsort(centres[own], kind="stable")]
        names[own] = _term_names(centres[own], in_words=model.placement == "grid")
    owners = [model.inputs[column].name for column in inputs]
    return list(map(Term, owners, names, centres.tolist(), widths.tolist(), slopes))


def rules_of(model: Model) -> list[Rule]:
    """Every rule, in the network's order."""
    network, terms = model.network, terms_of(model)
    standard = _array(network.consequents) * _array(network.output_scale)
    sloped = standard.shape[1] - 1
    slopes = standard[:, 1:] / _array(network.input_scale)[:sloped, None]
    shift = (slopes * _array(network.input_offset)[:sloped, None]).sum(axis=1)
    constants = standard[:, 0] + _array(network.output_offset) - shift
    names = [variable.name for variable in model.inputs[:sloped]]

    def consequent(rule: int, output: int) -> Consequent:
        by_input = dict(zip(names, slopes[rule, :, output].tolist(), strict=True))
        return Consequent(model.outputs[output].name, float(constants[rule, output]), by_input)

    return [
        Rule(
            rule + 1,
            tuple(terms[term] for term in antecedent if term != ANY),
            tuple(consequent(rule, output) for output in range(len(model.outputs))),
        )
        for rule, antecedent in enumerate(network.antecedents.tolist())
    ]


def firings_of(model: Model, row: Floats) -> list[Firing]:
    """Every rule's part in the prediction for a row of shape (inputs,), the strongest first."""
    strengths = model.network.strengths(model.tensor(row)).tolist()
    values = _array(model.network.rule_outputs(model.tensor(row)))
    firings = map(
        Firing, rules_of(model), strengths, values[:, 0].tolist() if model.flat else values
    )
    return sorted(firings, key=lambda firing: -firing.strength)


def _term_names(centres: Floats, *, in_words: bool) -> list[str]:
    """Names for one input's terms, whose centres rise."""
    if in_words and len(centres) in _WORDS:
        return _WORDS[len(centres)]
    for digits in range(3, 17):
        names = [f"about {centre:.{digits}g}" for centre in centres]
        if len(set(names)) == len(names):
            return names
    return [f"about {centre:.3g} ({number})" for number, centre in enumerate(centres, start=1)]


def _array(tensor: torch.Tensor) -> np.ndarray:
    return tensor.detach().cpu().numpy()
