"""``workbench study``."""

from pathlib import Path
from typing import Annotated

import typer

from workbench.cli._options import AsJson
from workbench.cli._terminal import complain, progress_bars, show_run


def study(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="A study's TOML file.")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="A new folder, or the study to resume. Default: this config's in results/runs.",
        ),
    ] = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", help="How many trials to have finished in all.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", help="Trials at a time. Default: 1, or the cluster's threads."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run the trials on.")
    ] = None,
    storage: Annotated[
        str | None,
        typer.Option(metavar="URL", help="A database for the trials. Default: DIR/study.db."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Tune or sweep a config's settings. The same command resumes a study that was stopped."""
    from workbench.kinds import find_kind
    from workbench.lab.studies import run_study

    try:
        with progress_bars() as steps:
            result = run_study(
                config,
                find_kind,
                out,
                trials=trials,
                jobs=jobs,
                scheduler=scheduler,
                storage=storage,
                steps=steps,
                note=complain,
            )
    except KeyboardInterrupt:
        complain("Stopped. Finished trials are kept: run the same command to go on.")
        raise
    show_run(result, as_json=as_json)
