"""What a study costs: two jobs against one, and a trial against a bare Optuna loop's.

Jobs. `workbench study` runs a grid of 48 trials, each a five-fold cross-validation of the textbook
ANFIS on the LNG scores, with the epochs set so that a trial takes a little over a second. "Whole
command" is from start to exit, so it counts loading torch, the defaults, the refit and the report.
"Trials alone" is from the end of the second trial to the end of the last, as study.db has them.

Cost of a trial. A study and a bare `optuna.Study.optimize` do the same job, each in a new process:
TPE, with the trials kept in SQLite. The figure is the median time from the end of one trial to
the end of the next, after TPE's ten random trials. With an empty trial this is the bookkeeping
alone. With the ANFIS, the bare loop reads the table once and calls scikit-learn's
`cross_val_score`, and varies only what leaves the work per trial the same.
"""

import statistics
import sys
import tempfile
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from _measure import ROOT, measure_process, save_table

from workbench.lab import Config, Kind, Outcome

LNG = ROOT / "configs" / "lng"
GRID_TRIALS = 48
TRIAL_SECONDS = 1.35  # aimed at; reading the table and setting up take a share of the short trials
EMPTY_TRIALS = 200
ANFIS_TRIALS = 40
ANFIS_EPOCHS = 60

GRID = f"""
kind = "study"
base = '{LNG / "anfis.toml"}'
minimize = "cv.mse"
sampler = "grid"
set.anfis = {{{{ training = "jang", textbook = false, epochs = {{epochs}} }}}}
space.anfis.step = {{{{ low = 0.005, high = 0.05, points = {GRID_TRIALS} }}}}
"""
ANFIS = f"""
kind = "study"
base = '{LNG / "anfis.toml"}'
minimize = "cv.mse"
trials = {ANFIS_TRIALS}
set.anfis = {{ training = "jang", epochs = {ANFIS_EPOCHS} }}
space.anfis.step = {{ low = 0.005, high = 0.05 }}
"""
EMPTY = f"""
kind = "study"
base.kind = "empty"
minimize = "value"
trials = {EMPTY_TRIALS}
space = {{ x = {{ low = -5, high = 5 }}, n = {{ low = 1, high = 9 }}, c = ["a", "b"] }}
"""


class Empty(Config):
    """A kind that does no work."""

    x: float = 0
    n: int = 1
    c: str = "a"


def find_empty(name):
    return Kind(Empty, lambda at, steps: Outcome("", {"value": at.x**2 + at.n + (at.c == "a")}))


def our_empty(config, folder):
    import studies_speed  # workers cannot import a function of __main__

    from workbench.lab.studies import run_study

    run_study(config, studies_speed.find_empty, folder)


def bare(job, folder):
    import optuna
    import pandas as pd
    from sklearn.model_selection import KFold, cross_val_score

    from workbench.anfis import ANFISRegressor

    rows = pd.read_csv(LNG / "scored_plans.csv").query("split == 'train'")
    x, y = rows[["practicability", "economy", "reliability"]].to_numpy(), rows["score"].to_numpy()

    def empty(trial):
        x, n = trial.suggest_float("x", -5, 5), trial.suggest_int("n", 1, 9)
        return x**2 + n + (trial.suggest_categorical("c", ["a", "b"]) == "a")

    def anfis(trial):
        step = trial.suggest_float("step", 0.005, 0.05)
        model = ANFISRegressor(terms=3, training="jang", epochs=ANFIS_EPOCHS, step=step)
        folds = KFold(5, shuffle=True, random_state=0)
        return -cross_val_score(model, x, y, cv=folds, scoring="neg_mean_squared_error").mean()

    Path(folder).mkdir()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    sampler = optuna.samplers.TPESampler(seed=0)
    study = optuna.create_study(storage=f"sqlite:///{folder}/study.db", sampler=sampler)
    study.optimize(*{"empty": (empty, EMPTY_TRIALS), "anfis": (anfis, ANFIS_TRIALS)}[job])


def ours(folder, text, *options):
    """Run a study as a command, and give its wall time."""
    config = folder.with_suffix(".toml")
    config.write_text(text)
    if text == EMPTY:
        return measure_process(sys.executable, __file__, "our_empty", config, folder).seconds
    command = [sys.executable, "-m", "workbench", "study", config, "--out", folder, *options]
    return measure_process(*command).seconds


def stored(folder):
    import optuna

    return optuna.load_study(study_name=None, storage=f"sqlite:///{folder}/study.db").trials


def ends(folder):
    return sorted(datetime.timestamp(trial.datetime_complete) for trial in stored(folder))


def per_trial(folder):
    return statistics.median(later - earlier for earlier, later in pairwise(ends(folder)[10:]))


def trial_seconds(folder):
    return statistics.median(trial.user_attrs["seconds"] for trial in stored(folder))


def compare_costs(scratch):
    rows = []
    for job, text in (("empty", EMPTY), ("anfis", ANFIS)):
        ours(scratch / job, text)
        measure_process(sys.executable, __file__, "bare", job, scratch / f"bare-{job}")
        our_cost, bare_cost = per_trial(scratch / job), per_trial(scratch / f"bare-{job}")
        costs = {"ours_ms": 1000 * our_cost, "optuna_ms": 1000 * bare_cost}
        rows.append({"trial": job, **costs, "ratio": our_cost / bare_cost})
    return rows


def compare_jobs(scratch, epochs):
    folders = [scratch / "one", scratch / "two"]
    text = GRID.format(epochs=epochs)
    whole = [ours(folder, text, "--jobs", str(jobs)) for jobs, folder in enumerate(folders, 1)]
    alone = [ends(folder)[-1] - ends(folder)[1] for folder in folders]
    size = {"trials": GRID_TRIALS, "trial_s": trial_seconds(folders[0])}
    return [
        {"timed": timed, **size, "one_job_s": one, "two_jobs_s": two, "speed_up": one / two}
        for timed, (one, two) in (("whole command", whole), ("trials alone", alone))
    ]


def main():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        save_table("studies_trial_cost", compare_costs(scratch))
        epochs = round(ANFIS_EPOCHS * TRIAL_SECONDS / trial_seconds(scratch / "anfis"))
        save_table("studies_jobs", compare_jobs(scratch, epochs))


if __name__ == "__main__":
    step, *arguments = sys.argv[1:] or ["main"]
    {"main": main, "bare": bare, "our_empty": our_empty}[step](*arguments)
