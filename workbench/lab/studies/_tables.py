"""Trials as tables."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from workbench.lab.studies._plan import Plan
from workbench.lab.studies._space import Label
from workbench.lab.studies._trial import Trial, is_number

CONFIDENCE = 0.95

_OWN_COLUMNS = ("trial", "state", "seconds", "reason")


def result_keys(plan: Plan, trials: Iterable[Trial]) -> list[str]:
    """The results that were asked for, or that a sweep took from the kind's headline."""
    asked = [*plan.config.objectives, *plan.config.record]
    return asked or list({key: None for trial in trials for key in trial.result.values})


def trial_table(plan: Plan, trials: Sequence[Trial]) -> pd.DataFrame:
    """A row for each trial: its state, its settings and its results."""
    columns: dict[str, object] = {
        "trial": [trial.number for trial in trials],
        "state": [trial.result.state for trial in trials],
    }
    columns |= {key: [trial.point[key] for trial in trials] for key in plan.space}
    for key in result_keys(plan, trials):
        name = f"result.{key}" if key in plan.space or key in _OWN_COLUMNS else key
        values = [trial.result.values.get(key) for trial in trials]
        whole = all(
            type(value) is int and abs(value) < 2**63 for value in values if value is not None
        )
        columns[name] = pd.array(values, dtype="Int64") if whole else values
    columns["seconds"] = [trial.result.seconds for trial in trials]
    columns["reason"] = [trial.result.reason for trial in trials]
    return pd.DataFrame(columns)


def summary_table(plan: Plan, trials: Sequence[Trial]) -> pd.DataFrame:
    """A row for each point and each result that is a number: its mean over the seeds.

    The interval is Student's, for the mean. It needs two seeds that gave a value.
    """
    keys = list(plan.config.space)
    repeats: dict[tuple[Label, ...], list[Trial]] = {}
    for trial in trials:
        repeats.setdefault(tuple(trial.point[key] for key in keys), []).append(trial)
    rows = []
    for quantity in result_keys(plan, trials):
        if not any(isinstance(trial.result.values.get(quantity), str) for trial in trials):
            for point, group in repeats.items():
                values = [trial.result.values.get(quantity) for trial in group]
                numbers = np.array([value for value in values if is_number(value)], dtype=float)
                rows.append([*point, quantity, len(numbers), *_mean_and_sd(numbers)])
    table = pd.DataFrame(rows, columns=[*keys, "quantity", "n", "mean", "sd"])
    count = table["n"].to_numpy(dtype=float).clip(min=1)
    half_width = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * table["sd"] / np.sqrt(count)
    return table.assign(low=table["mean"] - half_width, high=table["mean"] + half_width)


def _mean_and_sd(numbers: np.ndarray) -> tuple[float, float]:
    if len(numbers) < 2:
        return (numbers[0] if len(numbers) else np.nan), np.nan
    offsets = numbers - numbers[0]  # so that equal values give exactly their value, and 0
    return numbers[0] + offsets.mean(), offsets.std(ddof=1)
