"""Learns the experts' scores of plans, so that an ANFIS can score the whole pool."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench._types import Bools, Floats
from workbench.errors import InputError, listed, quoted, suggestion
from workbench.kinds.anfis import Learning, learn, outcome
from workbench.kinds.cream.plans._schema import ScoringSection
from workbench.lab import Outcome, Steps
from workbench.planning import RATIOS
from workbench.tables import name_key

_SPELLINGS = [(ratio, f"{ratio} ratio", ratio[0]) for ratio in RATIOS]
_RATIO_OF = {name: ratio for ratio, names in enumerate(_SPELLINGS) for name in names}
_NOT_RATIOS = frozenset({"cost", "days", "hep", "failure"})


@dataclass(frozen=True, eq=False)
class Scorer:
    """A fitted model as a function of plans' ratios.

    Attributes
    ----------
    ratios : list of int
        Which ratio each of the model's inputs is.
    outcome : Outcome
        What the fit adds to a run, with its values under ``scoring``.
    """

    learning: Learning
    ratios: list[int]
    outcome: Outcome

    def score(self, ratios: Floats) -> Floats:
        """The scores of plans: shape (plans, 3) gives (plans,)."""
        return self.learning.predict(ratios[:, self.ratios])[:, 0]

    def is_outside(self, ratios: Floats) -> Bools:
        """Which plans have a ratio outside the range of the training rows."""
        return self.learning.is_outside(ratios[:, self.ratios])


def fit_scorer(section: ScoringSection, seed: int, steps: Steps) -> Scorer:
    """Train the ANFIS on the scored plans, with its baseline and the textbook's beside it."""
    table = section.data.read()
    inputs = section.inputs or [table.require(*names) for names in _SPELLINGS]
    for name in inputs:
        table.require(name)
    ratios, warnings = _match_ratios(inputs)
    columns = section.model_copy(update={"inputs": inputs})
    learning = learn(table, columns, section.anfis, seed, steps, place="[scoring.anfis]")
    fit = outcome(learning)
    nested = replace(
        fit,
        values={"scoring": fit.values},
        headline=[f"scoring.{key}" for key in fit.headline[:1]],
        warnings=[*warnings, *fit.warnings],
    )
    return Scorer(learning, ratios, nested)


def _match_ratios(inputs: Sequence[str]) -> tuple[list[int], list[str]]:
    """Each input's ratio: by name or, for three names of the user's own, by position."""
    keys = [name_key(name) for name in inputs]
    known = {place: _RATIO_OF[key] for place, key in enumerate(keys) if key in _RATIO_OF}
    if len(set(known.values())) == len(inputs):
        return list(known.values()), []
    in_place = all(place == ratio for place, ratio in known.items())
    if len(inputs) == len(RATIOS) and in_place and not _NOT_RATIOS.intersection(keys):
        warning = f"The scoring inputs {listed(inputs)} are taken as {listed(RATIOS)}, in order."
        return list(range(len(RATIOS))), [warning]
    name = next((name for place, name in enumerate(inputs) if place not in known), inputs[-1])
    raise InputError(
        f"key scoring.inputs: found {quoted(name)}, expected each of a plan's ratios "
        f"({listed(RATIOS)}) at most once.{suggestion(name, set(RATIOS) - set(keys))}"
    )
