"""How much of the spread in an objective each setting accounts for."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from optuna.trial import FrozenTrial

from workbench.lab.studies._plan import Plan
from workbench.lab.studies._search import in_memory
from workbench.lab.studies._trial import Result, Trial, spans_magnitudes

FEWEST_TRIALS = 4
MOST_TRIALS = 300  # the method's time grows much faster than the trials

_TREES = 32


def importances(plan: Plan, trials: Sequence[Trial]) -> dict[str, dict[str, float]]:
    """For each objective that varies, the settings' shares by fANOVA, largest first.

    Pruned trials count at their last value. Without them, the setting that gets trials pruned would
    seem not to matter.
    """
    scored = [trial for trial in trials if trial.result.state != "failed"]
    if len(scored) < FEWEST_TRIALS:
        return {}

    from optuna.importance import FanovaImportanceEvaluator, get_param_importances  # loads sklearn

    if len(scored) > MOST_TRIALS:  # not every nth, which could fall in step with a grid
        scored = random.Random(plan.config.seed).sample(scored, MOST_TRIALS)
    keys = plan.config.objectives
    as_complete = [
        replace(trial, result=Result(values={key: trial.value(key) for key in keys}))
        for trial in scored
    ]
    study = in_memory(plan, as_complete)
    found = {}
    for key in keys:
        values = [trial.value(key) for trial in scored]
        if spans_magnitudes(values):  # or the one worst trial would decide
            values = [math.log(value) for value in values]
        low, high = min(values), max(values)
        if not math.isclose(low, high):
            # A forest takes differences near 1e-7 for none.
            target = partial(_by_number, [(value - low) / (high - low) for value in values])
            evaluator = FanovaImportanceEvaluator(n_trees=_TREES, seed=plan.config.seed)
            found[key] = get_param_importances(study, evaluator=evaluator, target=target)
    return found


def _by_number(values: list[float], frozen: FrozenTrial) -> float:
    return values[frozen.number]
