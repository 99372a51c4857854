"""The events, their inputs' terms and the sets of weights, read and checked against each other."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from workbench._types import Floats
from workbench.errors import InputError, check_limit, listed, located, quoted, suggestion
from workbench.fuzzy import LinguisticVariable
from workbench.kinds.rulebase._schema import RuleBaseConfig
from workbench.kinds.rulebase._vocabulary import OUTPUT, Vocabulary, read_vocabularies
from workbench.rulebase import RuleBase
from workbench.tables import Table, arranged, name_key

MAX_SCORES = 1_000_000  # events × sets of weights
MAX_MEMBERSHIPS = 20_000_000

_EVENT = ("event", "scenario", "task", "hazard", "name", "id")
_NOT_INPUTS = {
    *_EVENT,
    *("no", "no.", "#", "number", "date", "source", "reference", "description"),
    *("note", "notes", "comment", "comments", "remark", "remarks"),
}


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be scored.

    Attributes
    ----------
    memberships : list of ndarray
        For each input, shape (events, terms).
    weights : dict
        Each set's weights, which sum to 1, shape (inputs,).
    """

    table: Table
    events: list[str]
    base: RuleBase
    output: Vocabulary
    memberships: list[Floats]
    weights: dict[str, Floats]
    warnings: list[str]

    @classmethod
    def read(cls, config: RuleBaseConfig) -> Self:
        """Read the terms and the events."""
        terms, table = config.model.terms.read(), config.events.file.read()
        vocabularies = read_vocabularies(terms)
        event = next(filter(None, map(table.find, _EVENT)), None) or table.require("event")
        events = table.labels(event)
        inputs, notes = _input_columns(config, table, event, vocabularies)
        with located(terms.name):
            *spoken, output = _assign(vocabularies, [*inputs, OUTPUT], table)
            named = zip(inputs, spoken, strict=True)
            variables = [LinguisticVariable(name, it.variable.terms) for name, it in named]
            base = RuleBase(variables, output.variable)
            _check_output(base, config.model.probability)
        _check_size(table, base, len(config.weights))
        memberships = [it.read(table, name) for name, it in zip(inputs, spoken, strict=True)]
        weights = {name: _read_weights(name, given, base) for name, given in config.weights.items()}
        warnings = [*notes, *_weight_warnings(config.weights), *_scale_warnings(base)]
        weights = weights or {"equal": base.shares()}
        return cls(table, events, base, output, memberships, weights, warnings)

    @property
    def inputs(self) -> list[str]:
        """The inputs' names."""
        return [variable.name for variable in self.base.inputs]

    def rules_fired(self) -> np.ndarray:
        """How many rules each event fires: whole numbers, as far as they fit."""
        counts = np.prod([(mu > 0).sum(axis=1) for mu in self.memberships], axis=0, dtype=float)
        return counts.astype(np.int64) if counts.max() < 2**53 else counts


def _input_columns(
    config: RuleBaseConfig, table: Table, event: str, vocabularies: Mapping[str, Vocabulary]
) -> tuple[list[str], list[str]]:
    """The columns that are inputs, and a warning about any others."""
    if config.events.inputs is not None:
        with located("key events.inputs"):
            inputs = [table.require(name) for name in config.events.inputs]
            if len({*inputs, event}) <= len(inputs):
                raise InputError("expected each input once, and not the column of events.")
        return inputs, []
    weighted = {name_key(name) for weights in config.weights.values() for name in weights}
    others = [column for column in table.columns if column != event]

    def is_input(column: str) -> bool:
        key = name_key(column)
        if key in weighted or (key and key in vocabularies):
            return True
        # Where weights name the inputs, any other column is a note unless it reads as opinions.
        return key not in _NOT_INPUTS and (not weighted or _reads(vocabularies, table, column))

    inputs = list(filter(is_input, others))
    table.refuse_total_columns(inputs)
    if not inputs:
        raise InputError(f"{table.name}: found no inputs, expected a column for each.")
    unused = [column for column in others if column not in inputs]
    return inputs, [f"{table.name}: not used as inputs: {listed(unused)}."] * bool(unused)


def _reads(vocabularies: Mapping[str, Vocabulary], table: Table, column: str) -> bool:
    try:
        vocabularies[""].read(table, column)
    except (InputError, KeyError):
        return False
    return True


def _assign(
    vocabularies: Mapping[str, Vocabulary], names: Sequence[str], events: Table
) -> list[Vocabulary]:
    """Each variable's own terms, or else the shared ones."""
    keys = [name_key(name) for name in names]
    for key, vocabulary in vocabularies.items():
        if key and key not in keys and not events.find(key):
            found = vocabulary.variable.name
            raise InputError(
                f"found terms for {quoted(found)}, expected an empty cell, output, or an input "
                f"of {events.name}: {listed(names[:-1])}.{suggestion(found, names)}"
            )
    missing = [name for name, key in zip(names, keys, strict=True) if key not in vocabularies]
    if missing and "" not in vocabularies:
        raise InputError(
            f"found no terms for {listed(missing)}. Add rows with that name in the column "
            "variable, or rows with an empty cell there, which serve all variables."
        )
    return [vocabularies[key if key in vocabularies else ""] for key in keys]


def _check_output(base: RuleBase, probability: bool) -> None:
    low, high = base.output.peaks[[0, -1]]
    if probability and not 0 <= low <= high <= 1:
        raise InputError(
            f"the output terms' values run from {low:g} to {high:g}, but model.probability = true "
            "needs scores from 0 to 1. Rescale the terms, or set it to false."
        )


def _check_size(table: Table, base: RuleBase, weight_sets: int) -> None:
    terms = sum(len(variable.terms) for variable in (*base.inputs, base.output))
    with located(table.name):
        check_limit(len(table) * max(1, weight_sets), MAX_SCORES, "events × sets of weights")
        check_limit(len(table) * terms, MAX_MEMBERSHIPS, "events × terms of all variables")


def _read_weights(name: str, given: Mapping[str, float], base: RuleBase) -> Floats:
    inputs = [variable.name for variable in base.inputs]
    with located(f"key weights.{listed([name])}"):
        return base.shares(arranged(given, inputs, "the inputs (see events.inputs)"))


def _weight_warnings(sets: Mapping[str, Mapping[str, float]]) -> Iterator[str]:
    for name, weights in sets.items():
        if not math.isclose(total := math.fsum(weights.values()), 1, abs_tol=1e-6):
            yield f"The weights {quoted(name)} sum to {total:g}, and were scaled to sum to 1."


def _scale_warnings(base: RuleBase) -> Iterator[str]:
    low, high = base.output.span
    if beyond := [v.name for v in base.inputs if v.peaks.min() < low or v.peaks.max() > high]:
        yield (
            f"The terms of {listed(beyond)} have values outside the output's scale of {low:g} to "
            f"{high:g}. Values are summed as they are, so all variables should share one scale."
        )
