"""``workbench runs`` and ``workbench compare``."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from workbench.cli._terminal import say, show_table, warn
from workbench.errors import InputError, counted

_RUN = typer.Argument(metavar="RUN", help="A run folder, or the name of one in results/runs.")


def runs(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Where to look, down to three folders deep.")
    ] = Path(),
) -> None:
    """List past runs and studies with their headline figures, newest first."""
    from workbench.lab import find_runs, finished_at, open_run

    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder.")
    rows = []
    for found in find_runs(folder):
        try:
            run = open_run(found)
        except InputError as error:
            warn([str(error)])
            continue
        when = f"{datetime.fromtimestamp(finished_at(found)):%Y-%m-%d %H:%M}"
        headline = ", ".join(
            f"{key} = {_shown(value, 4)}" for key, value in run["headline"].items()
        )
        rows.append((found, when, run["kind"], headline))
    if rows:
        show_table(["run", "finished", "kind", "headline"], rows)
    else:
        say(f"No runs in {folder.resolve()}.")


def compare(first: Annotated[Path, _RUN], second: Annotated[Path, _RUN]) -> None:
    """Show what differs between two runs: settings, inputs and results."""
    from workbench.lab import RUNS, compare_runs, open_run

    folders = [
        RUNS / run if (RUNS / run).is_dir() and not run.exists() else run for run in (first, second)
    ]
    differences = compare_runs(*map(open_run, folders))
    rows = [(d.part, d.key, *_told_apart(d.first, d.second)) for d in differences]
    if rows:
        show_table(["", "key", str(first), str(second)], rows)
    parts = ("settings", "inputs", "results")
    if same := [part for part in parts if all(d.part != part for d in differences)]:
        say(f"No difference in {', '.join(same)}.")


def _told_apart(first: object, second: object) -> tuple[str, str]:
    """Two values, with no more digits than it takes to see that they differ."""
    if isinstance(first, list) and isinstance(second, list) and len(f"{first}{second}") > 200:
        at = next((i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), None)
        if at is None:
            return counted(len(first), "item"), counted(len(second), "item")
        ours, theirs = _told_apart(first[at], second[at])
        return f"item {at + 1}: {ours}", f"item {at + 1}: {theirs}"
    pairs = [(_shown(first, digits), _shown(second, digits)) for digits in (6, 10, 17)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[-1])


def _shown(value: object, digits: int) -> str:
    if isinstance(value, list):
        return f"[{', '.join(_shown(item, digits) for item in value)}]"
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{k} = {_shown(v, digits)}' for k, v in value.items())}}}"
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "–" if value is None else str(value)
