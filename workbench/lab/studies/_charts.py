"""A study's figures."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.lab.report import COLOURS, GREY, label
from workbench.lab.studies._space import Range, Space, as_label
from workbench.lab.studies._trial import LOG_RATIO, Result, Trial, is_number, spans_magnitudes
from workbench.lab.studies._wording import number

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SLICES_ACROSS = 3

_MOST_VECTOR_MARKS = 2_000
_MOST_TICKS = 12
_MARKERS = "osD^v<>"
_STYLES: dict[str, dict[str, Any]] = {
    "complete": {"color": COLOURS[0], "s": 20, "alpha": 0.75, "linewidths": 0},
    "pruned": {"color": GREY, "s": 18, "marker": "x", "linewidths": 1},
    "best": {"color": COLOURS[1], "s": 140, "marker": "*", "linewidths": 0},
    "front": {"color": COLOURS[0], "s": 44},
    "other trials": {"color": GREY, "s": 16},
    "defaults": {"facecolors": "none", "edgecolors": "black", "marker": "s", "s": 90},
}


def draw_history(
    figure: Figure, trials: Sequence[Trial], key: str, direction: str, default: object
) -> None:
    """An objective by trial number, and its best value so far."""
    axes = figure.subplots()
    _scatter_trials(axes, trials, [trial.number for trial in trials], key)
    complete = [trial for trial in trials if trial.result.state == "complete"]
    better = np.minimum if direction == "minimize" else np.maximum
    so_far = better.accumulate([trial.value(key) for trial in complete])
    numbers = [*(trial.number for trial in complete), trials[-1].number]
    axes.step(numbers, [*so_far, so_far[-1]], where="post", color=COLOURS[1], label="best so far")
    values = [trial.value(key) for trial in trials]
    if is_number(default):
        axes.axhline(default, color="black", linestyle="--", linewidth=1, label="defaults")
        values.append(default)
    axes.set(xlabel="trial", ylabel=label(key, 40), yscale=_scale(values))
    axes.locator_params(axis="x", integer=True)
    _legend(figure, axes)


def draw_importances(figure: Figure, importances: Mapping[str, Mapping[str, float]]) -> None:
    """A bar for each setting and objective."""
    axes = figure.subplots()
    settings = list(next(iter(importances.values())))
    height = 0.8 / len(importances)
    for place, (key, shares) in enumerate(importances.items()):
        rows = np.arange(len(settings)) - 0.4 + (place + 0.5) * height
        bars = axes.barh(rows, [shares[name] for name in settings], height, label=label(key))
        axes.bar_label(bars, fmt="{:.2f}", padding=3)
    axes.set_yticks(range(len(settings)), [label(name, 36) for name in settings])
    axes.set(xlabel="share of the importance (0 to 1)", xlim=(0, 1.06))
    axes.invert_yaxis()
    if len(importances) > 1:
        _legend(figure, axes)


def draw_slices(
    figure: Figure, trials: Sequence[Trial], best: Trial, space: Space, key: str
) -> None:
    """An objective against each setting."""
    across = 2 if len(space) == 4 else min(len(space), SLICES_ACROSS)
    panels = figure.subplots(math.ceil(len(space) / across), across, sharey=True, squeeze=False)
    for axes, (name, entry) in zip(panels.flat, space.items(), strict=False):
        settings: list[Any] = [trial.point[name] for trial in [*trials, best]]
        if isinstance(entry, Range):
            axes.set_xscale("log" if entry.log else "linear")
            if entry.whole and not entry.log:
                axes.locator_params(axis="x", integer=True)
        else:
            settings = _as_categories(axes, settings, [as_label(choice) for choice in entry])
        _scatter_trials(axes, trials, settings[:-1], key)
        _mark(axes, "best", [(settings[-1], best.value(key))])
        axes.set_xlabel(label(name, 36))
    for axes in panels.flat[len(space) :]:
        axes.remove()
    for axes in panels[:, 0]:
        axes.set(ylabel=label(key), yscale=_scale(trial.value(key) for trial in trials))
    _legend(figure, panels[0, 0])


def draw_front(
    figure: Figure,
    trials: Sequence[Trial],
    front: Sequence[Trial],
    defaults: Result,
    keys: tuple[str, str],
) -> None:
    """One objective against another."""
    axes = figure.subplots()
    every, ahead = ([[t.value(key) for key in keys] for t in some] for some in (trials, front))
    base = [[defaults.values[key] for key in keys]] if defaults.state == "complete" else []
    _mark(axes, "other trials", every)
    _mark(axes, "front", ahead)
    _mark(axes, "best", ahead[:1])
    _mark(axes, "defaults", base)
    x, y = zip(*every, *base, strict=True)
    axes.set(xlabel=label(keys[0], 60), ylabel=label(keys[1], 40))
    axes.set(xscale=_scale(x), yscale=_scale(y))
    _legend(figure, axes)


def draw_means(figure: Figure, rows: pd.DataFrame, keys: Sequence[str], quantity: str) -> None:
    """Means against the key that has most values, with a line for each setting of the others."""
    axes = figure.subplots()
    across = max(keys, key=lambda key: rows[key].nunique())
    others = [key for key in keys if key != across]
    places = rows[across].tolist()
    ordered = all(type(value) in (int, float) for value in places)
    if ordered:
        axes.set_xscale(_scale(places, ratio=20))
        if all(type(value) is int for value in places) and len(set(places)) <= _MOST_TICKS:
            axes.set_xticks(sorted(set(places)), map(number, sorted(set(places))))
            axes.set_xticks([], minor=True)
    else:
        places = _as_categories(axes, places, list(dict.fromkeys(places)))
    table = rows.assign(_place=places).sort_values("_place", kind="stable")
    lines = list(table.groupby(others, sort=False)) if others else [((), table)]
    if len(lines) > len(COLOURS):  # too many to tell apart
        lines, ordered, others = [((), table)], False, []
    for place, (settings, line) in enumerate(lines):
        axes.errorbar(
            line["_place"],
            line["mean"],
            (line["high"] - line["mean"]).fillna(0),
            marker=_MARKERS[place],
            markersize=4.5,
            linestyle="-" if ordered else "none",
            elinewidth=1,
            label=label(", ".join(map(number, settings))),
            rasterized=_too_many(line),
        )
    ends = [*rows["mean"], *rows["low"]]
    axes.set(xlabel=label(across, 60), ylabel=label(quantity, 40), yscale=_scale(ends))
    if others:
        _legend(figure, axes, title="\n".join(label(key) for key in others))


def draw_repeats(figure: Figure, trials: Sequence[Trial], mean: pd.Series, quantity: str) -> None:
    """A result by seed, over its mean and interval."""
    axes = figure.subplots()
    if mean["n"] > 1:
        axes.axhspan(mean["low"], mean["high"], color=COLOURS[1], alpha=0.15, linewidth=0)
    axes.axhline(mean["mean"], color=COLOURS[1])
    seeds = [trial.point["seed"] for trial in trials]
    _scatter_trials(axes, trials, _as_categories(axes, seeds, seeds), quantity)
    axes.set(xlabel="seed", ylabel=label(quantity, 40))


def _scatter_trials(axes: Axes, trials: Sequence[Trial], places: Sequence[Any], key: str) -> None:
    for state in ("pruned", "complete"):
        pairs = zip(places, trials, strict=True)
        _mark(axes, state, [(x, t.value(key)) for x, t in pairs if t.result.state == state])


def _mark(axes: Axes, role: str, marks: Sequence[Sequence[Any]]) -> None:
    if marks:
        x, y = zip(*marks, strict=True)
        axes.scatter(x, y, label=role, rasterized=_too_many(marks), **_STYLES[role])


def _as_categories(axes: Axes, values: Sequence[Any], choices: Sequence[Any]) -> list[int]:
    """Mark the choices along the x axis, and give each value's place."""
    ticks = range(0, len(choices), math.ceil(len(choices) / _MOST_TICKS))
    names = [label(number(choices[tick]), 18) for tick in ticks]
    crowded = sum(map(len, names)) > 28
    axes.set_xticks(ticks, names, rotation=30 * crowded, ha="right" if crowded else "center")
    axes.set_xlim(-0.5, len(choices) - 0.5)
    places = {choice: place for place, choice in enumerate(choices)}
    return [places[value] for value in values]


def _scale(values: Iterable[float], ratio: float = LOG_RATIO) -> str:
    return "log" if spans_magnitudes(values, ratio) else "linear"


def _too_many(marks: Sequence[object]) -> bool:
    return len(marks) > _MOST_VECTOR_MARKS


def _legend(figure: Figure, axes: Axes, title: str | None = None) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", title=title)
