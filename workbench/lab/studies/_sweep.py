"""What a sweep found."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from workbench.errors import counted, listed
from workbench.lab._kind import Outcome
from workbench.lab.report import Block, Chapter, Chart, Listing
from workbench.lab.studies._charts import draw_means, draw_repeats
from workbench.lab.studies._plan import Plan
from workbench.lab.studies._tables import CONFIDENCE, summary_table
from workbench.lab.studies._trial import Trial
from workbench.lab.studies._wording import number, spelt_out

_MOST_CHARTS = 8
_INTERVAL = f"{CONFIDENCE:.0%} interval"


def sweep_outcome(plan: Plan, trials: Sequence[Trial]) -> Outcome:
    """The mean of each result at each point, with its interval."""
    summary = summary_table(plan, trials)
    keys = list(plan.config.space)
    groups = dict(list(summary.groupby("quantity", sort=False)))
    valued = {quantity: rows for quantity, rows in groups.items() if rows["n"].any()}
    points = len({tuple(trial.point[key] for key in keys) for trial in trials})
    seeds = len({trial.point.get("seed") for trial in trials})
    ranges = {
        quantity: {"lowest": rows["mean"].min(), "highest": rows["mean"].max()}
        for quantity, rows in valued.items()
    }
    first = next(iter(valued), None)
    return Outcome(
        answer=_answer(first, valued[first], keys, points, seeds)
        if first
        else f"{counted(len(trials), 'trial')} gave no number to average. See trials.csv.",
        values={"points": points, "seeds": seeds, "means": ranges},
        headline=[f"means.{first}.lowest", f"means.{first}.highest"] if first else [],
        warnings=_gaps(groups, keys),
        tables=lambda: {"summary.csv": summary},
        chapters=lambda: [Chapter("Means", _blocks(summary, valued, keys, trials, seeds))],
    )


def _answer(quantity: str, rows: pd.DataFrame, keys: list[str], points: int, seeds: int) -> str:
    least, most = (rows.loc[index] for index in (rows["mean"].idxmin(), rows["mean"].idxmax()))
    name = f"the mean of {quantity}" if seeds > 1 else quantity
    if points == 1:
        ends = f"{number(least['low'])} to {number(least['high'])}"
        interval = f" ({_INTERVAL} {ends})" if least["n"] > 1 else ""
        return f"Over {counted(seeds, 'seed')}, {name} is {number(least['mean'])}{interval}."
    size = counted(points, "point") + (f" and {seeds:,} seeds" if seeds > 1 else "")
    if least["mean"] == most["mean"]:
        return f"Over {size}, {name} is {number(least['mean'])} wherever it has a value."
    ends = " to ".join(
        f"{number(row['mean'])} ({spelt_out({key: row[key] for key in keys})})"
        for row in (least, most)
    )
    return f"Over {size}, {name} runs from {ends}."


def _gaps(groups: dict[str, pd.DataFrame], keys: list[str]) -> list[str]:
    """A sentence for each set of points at which some results have no value."""
    lacking: dict[str, list[str]] = {}
    for quantity, rows in groups.items():
        if not (empty := rows[rows["n"] == 0]).empty:
            first = spelt_out({key: empty[key].iloc[0] for key in keys}) or "any seed"
            others = f" and {counted(len(empty) - 1, 'other point')}" if len(empty) > 1 else ""
            lacking.setdefault(f"{first}{others}", []).append(quantity)
    return [f"There is no value of {listed(names)} at {place}." for place, names in lacking.items()]


def _blocks(
    summary: pd.DataFrame,
    valued: dict[str, pd.DataFrame],
    keys: list[str],
    trials: Sequence[Trial],
    seeds: int,
) -> list[Block]:
    blocks: list[Block] = []
    for place, (quantity, rows) in enumerate(list(valued.items())[:_MOST_CHARTS], start=1):
        if keys:
            spread = f": the mean over the seeds, with its {_INTERVAL}" if seeds > 1 else ""
            caption = f"{quantity} at each point{spread}."
            draw = partial(draw_means, rows=rows, keys=keys, quantity=quantity)
        else:
            caption = f"{quantity} with each seed, and the mean with its {_INTERVAL}."
            draw = partial(draw_repeats, trials=trials, mean=rows.iloc[0], quantity=quantity)
        blocks.append(Chart(f"means-{place}", caption, draw, size=(8, 3.2)))
    if seeds > 1:
        caption = f"Means over the n seeds that gave a value. low to high is the {_INTERVAL}."
        return [*blocks, Listing(caption, summary, "summary.csv", rows=24, digits=5)]
    shown = summary[[*keys, "quantity", "mean"]].rename(columns={"mean": "value"})
    return [*blocks, Listing("The results at each point.", shown, "summary.csv", rows=24, digits=5)]
