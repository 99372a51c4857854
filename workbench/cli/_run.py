"""``workbench run``."""

from pathlib import Path
from typing import Annotated

import typer

from workbench.cli._options import AsJson
from workbench.cli._terminal import progress_bars, show_run


def run(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="A TOML file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A new or empty folder. Default: one in results/runs."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a dotted key. May be repeated."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run a config and write its results and report."""
    from workbench.kinds import find_kind
    from workbench.lab import ConfigFile, parse_override, run_config

    file = ConfigFile.open(config).changed(dict(map(parse_override, settings or [])))
    with progress_bars() as steps:
        result = run_config(file, find_kind, out, steps)
    show_run(result, as_json=as_json)
