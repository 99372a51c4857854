"""What a tuning study found."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import moocore
import pandas as pd

from workbench.errors import counted
from workbench.lab._config_file import flatten
from workbench.lab._kind import Outcome
from workbench.lab.report import Block, Chapter, Chart, Listing
from workbench.lab.studies import _charts
from workbench.lab.studies._importances import FEWEST_TRIALS
from workbench.lab.studies._plan import Plan
from workbench.lab.studies._space import as_label, settings_at
from workbench.lab.studies._tables import result_keys, trial_table
from workbench.lab.studies._trial import Result, Trial, is_number
from workbench.lab.studies._wording import number, spelt_out

BEST = "best.toml"

_MOST_SLICES = 12
_SIGNS = {"minimize": 1, "maximize": -1}


def _losses(plan: Plan, trial: Trial) -> list[float]:
    """A complete trial's objectives, signed so that less is better."""
    return [trial.value(key) * _SIGNS[way] for key, way in plan.config.objectives.items()]


def best_first(plan: Plan, trials: Sequence[Trial]) -> list[Trial]:
    """The complete trials by their first objective. Later objectives, then age, break ties."""
    complete = [trial for trial in trials if trial.result.state == "complete"]
    return sorted(complete, key=lambda trial: (_losses(plan, trial), trial.number))


class Tuning:
    """The findings of a study in which at least one trial is complete.

    Parameters
    ----------
    plan : Plan
    trials : sequence of Trial
    defaults : Result
        What the base gives as it stands.
    importances : dict
        The settings' shares, for each objective.
    refit : Result or None
        The best trial computed in full, for a kind that keeps its test rows from the trials.
    looks : int
        How many refits there have been.
    """

    def __init__(
        self,
        plan: Plan,
        trials: Sequence[Trial],
        defaults: Result,
        importances: dict[str, dict[str, float]],
        refit: Result | None,
        looks: int,
    ) -> None:
        self._plan, self._trials, self._defaults = plan, trials, defaults
        self._refit, self._looks = refit, looks
        self._objectives = list(plan.config.objectives)
        self._ranked = best_first(plan, trials)
        self._best = self._ranked[0]
        on_front = moocore.is_nondominated([_losses(plan, trial) for trial in self._ranked])
        self._front = [trial for trial, on in zip(self._ranked, on_front, strict=True) if on]
        self._several = len(self._objectives) > 1
        self._importances = importances
        settings = plan.defaults.model_dump(mode="json", by_alias=True)
        self._default_settings = {key: _look_up(settings, key) for key in plan.space}

    def outcome(self) -> Outcome:
        """The findings, for `write_run`."""
        best, refitted = self._best, self._refit and self._refit.state == "complete"
        values: dict[str, Any] = {
            "objectives": self._plan.config.objectives,
            "best": {
                "trial": best.number,
                "settings": settings_at(self._plan.space, best.point),
                "values": best.result.values,
            },
            "defaults": {"settings": self._default_settings, "values": self._defaults.values},
            "front": [trial.number for trial in self._front],
            "importances": self._importances,
            "refit": self._refit.values if self._refit and refitted else None,
        }
        tested = [f"refit.{key}" for key in self._test_results()][:1]
        return Outcome(
            answer=self._answer(),
            values=values,
            headline=[*(f"best.values.{key}" for key in self._objectives), *tested],
            warnings=self._warnings(),
            tables=lambda: {"front.csv": self._front_table()} if self._several else {},
            chapters=self._chapters,
        )

    def _test_results(self) -> dict[str, Any]:
        values = flatten(self._refit.values) if self._refit else {}
        tested = {key: v for key, v in values.items() if "test" in key.split(".")[:-1]}
        return {key: value for key, value in tested.items() if is_number(value)}

    def _gain(self) -> float | None:
        """By how much the best trial beats the defaults. A rounding error counts as 0."""
        key = self._objectives[0]
        if not is_number(default := self._defaults.values.get(key)):
            return None
        best = self._best.value(key)
        gain = (default - best) * _SIGNS[self._plan.config.objectives[key]]
        return 0 if math.isclose(best, default) else gain

    def _answer(self) -> str:
        key, gain = self._objectives[0], self._gain()
        if gain:
            against = f", against {number(self._defaults.values[key])} with the defaults"
        else:
            against = "" if gain is None else ", the same as the defaults"
        sentences = [
            f"The best of {counted(len(self._trials), 'trial')} has {key} = "
            f"{number(self._best.result.values[key])}{against}.",
            f"It uses {spelt_out(self._best.point)}.",
        ]
        if self._several:
            names = " against ".join(self._objectives)
            sentences.append(f"The front of {names} has {counted(len(self._front), 'point')}.")
        if self._refit and self._refit.answer:
            sentences.append(f"It was then refitted. {self._refit.answer}")
        return " ".join(sentences)

    def _warnings(self) -> list[str]:
        found = list(self._refit.warnings) if self._refit else []
        if self._refit and self._refit.reason:
            found.append(f"The best trial could not be refitted: {self._refit.reason}")
        if self._looks > 1:
            found.append(
                f"The best trial changed as the study grew, so the test rows have been looked at "
                f"{self._looks} times. Going on until they look good would flatter the result."
            )
        if self._defaults.reason:
            found.append(f"The defaults gave no result to compare with: {self._defaults.reason}")
        if (self._gain() or 0) < 0:
            found.append(f"No trial does as well as the defaults on {self._objectives[0]}.")
        return found

    def _chapters(self) -> list[Chapter]:
        chapters = [Chapter("The best trial", self._best_blocks())]
        if self._several:
            chapters.append(Chapter("The front", self._front_blocks()))
        return [
            *chapters,
            Chapter("History", [self._history(key) for key in self._objectives]),
            Chapter("Importances", self._importance_blocks()),
            Chapter("Slices", [self._slices(key) for key in self._objectives]),
        ]

    def _best_blocks(self) -> list[Block]:
        rows: list[tuple[object, ...]] = [
            (key, "setting", as_label(self._default_settings[key]), value)
            for key, value in self._best.point.items()
        ]
        for key in result_keys(self._plan, []):
            role = self._plan.config.objectives.get(key, "record")
            rows.append((key, role, self._defaults.values.get(key), self._best.result.values[key]))
        columns = ["key", "role", "defaults", f"trial {self._best.number}"]
        blocks: list[Block] = [
            Listing(
                "The best trial against the defaults, which are the base config as it stands.",
                pd.DataFrame(rows, columns=columns, dtype=object),
                rows=len(rows),
            ),
            f"These settings are in {BEST}. For their own report, run: workbench run {BEST}",
        ]
        parts: dict[str, dict[str, Any]] = {}
        for key, value in self._test_results().items():
            part, _, measure = key.rpartition(".")
            parts.setdefault(part, {"result": part})[measure] = value
        if parts:
            caption = (
                "The best settings, fitted to all the training rows, on the test rows. "
                "No trial saw those rows."
            )
            blocks.append(Listing(caption, pd.DataFrame(parts.values()), digits=7))
        return blocks

    def _front_table(self) -> pd.DataFrame:
        return trial_table(self._plan, self._front).drop(columns=["state", "seconds", "reason"])

    def _front_blocks(self) -> list[Block]:
        first, *others = self._objectives
        blocks: list[Block] = []
        for place, other in enumerate(others, start=1):
            draw = partial(
                _charts.draw_front,
                trials=self._ranked,
                front=self._front,
                defaults=self._defaults,
                keys=(other, first),
            )
            blocks.append(Chart(f"front-{place}", f"{first} against {other}.", draw))
        caption = "The trials that no other beats on one objective without losing on another."
        return [*blocks, Listing(caption, self._front_table(), "front.csv")]

    def _history(self, key: str) -> Chart:
        draw = partial(
            _charts.draw_history,
            trials=self._trials,
            key=key,
            direction=self._plan.config.objectives[key],
            default=self._defaults.values.get(key),
        )
        pruned = any(trial.result.state == "pruned" for trial in self._trials)
        remark = " A pruned trial is shown at its value when it was stopped." if pruned else ""
        return Chart(self._name("history", key), f"{key}, trial by trial.{remark}", draw, (8, 3.2))

    def _importance_blocks(self) -> list[Block]:
        if not self._importances:
            return [f"Importances need {FEWEST_TRIALS} or more trials, with different results."]
        caption = (
            "Each setting's share of the variance that single settings explain (fANOVA). "
            "With few trials this is a rough guide."
        )
        draw = partial(_charts.draw_importances, importances=self._importances)
        height = 0.9 + 0.25 * len(self._plan.space) * len(self._importances)
        return [Chart("importances", caption, draw, (8, min(height, 10)))]

    def _slices(self, key: str) -> Chart:
        settings = list(self._importances.get(key, self._plan.space))[:_MOST_SLICES]
        draw = partial(
            _charts.draw_slices,
            trials=self._trials,
            best=self._best,
            space={name: self._plan.space[name] for name in settings},
            key=key,
        )
        height = 0.3 + 2.4 * math.ceil(len(settings) / _charts.SLICES_ACROSS)
        caption = f"{key} against each setting, whatever the others were."
        return Chart(self._name("slices", key), caption, draw, (8, height))

    def _name(self, chart: str, key: str) -> str:
        return f"{chart}-{self._objectives.index(key) + 1}" if self._several else chart


def _look_up(settings: Any, key: str) -> Any:
    for part in key.split("."):
        settings = settings.get(part) if isinstance(settings, dict) else None
    return settings
