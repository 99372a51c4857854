"""Running configs and studies from Python."""

from collections.abc import Mapping
from pathlib import Path

from workbench.kinds import find_kind
from workbench.lab import ConfigFile, Run, open_run, run_config

__all__ = ["Run", "open_run", "run", "study"]


def run(
    config: str | Path,
    out: str | Path | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
) -> Run:
    """Run a config and write its run folder.

    Parameters
    ----------
    config : str or Path
        A TOML file.
    out : str or Path, optional
        The run folder, which must be new or empty. By default, a new one in results/runs.
    overrides : mapping, optional
        Values for dotted keys, such as ``{"target.required_hep": 2e-4}``. None removes a key.

    Returns
    -------
    Run
        The content of result.json as a dict, with ``.folder``, ``.report`` and ``.table(name)``.

    Raises
    ------
    InputError
        The config or a table is wrong. Nothing is written.
    WorkError
        The work or the writing failed. Nothing is written.
    """
    file = ConfigFile.open(config).changed(overrides or {})
    return run_config(file, find_kind, None if out is None else Path(out))


def study(
    config: str | Path,
    out: str | Path | None = None,
    *,
    trials: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    storage: str | None = None,
) -> Run:
    """Run a study, or go on with it, as ``workbench study`` does.

    Parameters
    ----------
    config : str or Path
        The study's TOML file.
    out : str or Path, optional
        The study's folder. By default, one in results/runs that this config always finds again.
    trials : int, optional
        How many finished trials there should be in all.
    jobs : int, optional
        How many trials run at once.
    scheduler : str, optional
        The address of a Dask scheduler whose workers compute the trials.
    storage : str, optional
        A database URL. By default, study.db in the folder.

    Returns
    -------
    Run
    """
    from workbench.lab.studies import run_study

    return run_study(
        config, find_kind, out, trials=trials, jobs=jobs, scheduler=scheduler, storage=storage
    )
