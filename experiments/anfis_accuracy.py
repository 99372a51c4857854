"""Test error of the default ANFIS beside the other ANFIS packages and three other models.

    python experiments/anfis_accuracy.py [FOLDER OF JANG'S FILES] [--refit-others]

Ours is `ANFISRegressor(random_state=seed)` on every problem, and also with Jang's 16 rules and 500
epochs on Mackey-Glass. The other ANFIS packages get 2 terms (3 on LNG, 4 on sinc) and 100 epochs
(1000 on LNG, 500 on Mackey-Glass, 250 on sinc), and a cap of two minutes for each fit. The
Gaussian process has a length scale for each input and a noise level, all tuned on its evidence.

results/anfis_accuracy.csv has each problem's test RMSE, as a mean over three seeds, and ours as a
ratio: to the linear model on our worst seed, and to the best peer and the Gaussian process on the
means. Nothing is timed. The others take half an hour, so their errors are kept in
results/anfis_accuracy_others.csv and fitted again only on request.
"""

import argparse
import warnings
from pathlib import Path

from _measure import ROOT, save_table  # isort: skip

import numpy as np
import pandas as pd
from _anfis_peers import VERSIONS, Job, run_peer
from _anfis_problems import DEVELOPMENT, HELD_OUT, mackey_glass
from sklearn.compose import TransformedTargetRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, WhiteKernel
from sklearn.linear_model import LinearRegression
from sklearn.metrics import root_mean_squared_error
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

SEEDS = range(3)
OTHERS = ROOT / "results/anfis_accuracy_others.csv"
BUDGETS = {"LNG": (3, 1000), "Mackey-Glass": (2, 500), "sinc": (4, 250)}
CAP_SECONDS = 120
BATCH = 8  # problems between two saves of the others' errors


def error_of(model, split):
    return root_mean_squared_error(split.y_test, model.fit(split.x, split.y).predict(split.x_test))


def other_models(rows, inputs):
    models = {"random forest": RandomForestRegressor(random_state=0)}
    models["MLP"] = MLPRegressor(
        hidden_layer_sizes=32, solver="lbfgs", alpha=1.0, max_iter=300, random_state=0
    )
    if inputs <= 10:
        kernel = 1.0 * RBF(np.ones(inputs)) + WhiteKernel(0.1, (1e-10, 10))
        models["Gaussian process"] = GaussianProcessRegressor(
            kernel, n_restarts_optimizer=2 if rows <= 300 else 0, random_state=0
        )
    return {
        name: TransformedTargetRegressor(
            make_pipeline(StandardScaler(), model), transformer=StandardScaler()
        )
        for name, model in models.items()
    }


def splits(problem):
    """One split for each seed, or a single one if the seed does not change it."""
    every = [problem.draw(seed) for seed in SEEDS]
    return every[:1] if np.array_equal(every[0].x, every[1].x) else every


def fit_others(problems):
    rows, jobs = [], []
    for problem in problems:
        terms, epochs = BUDGETS.get(problem.name.split(",")[0], (2, 100))
        for seed, split in enumerate(splits(problem)):
            models = other_models(*split.x.shape)
            errors = {name: error_of(model, split) for name, model in models.items()}
            rows.append({"problem": problem.name, "seed": seed} | errors)
            jobs.append(Job(split, terms, epochs))
    peers = {peer: [error for error, _ in run_peer(peer, jobs, CAP_SECONDS)] for peer in VERSIONS}
    return pd.DataFrame(rows).assign(**peers)


def stored_others(problems, refit):
    stored = pd.read_csv(OTHERS) if OTHERS.exists() and not refit else pd.DataFrame({"problem": []})
    missing = [problem for problem in problems if problem.name not in set(stored["problem"])]
    for start in range(0, len(missing), BATCH):
        stored = pd.concat([stored, fit_others(missing[start : start + BATCH])])
        stored.to_csv(OTHERS, index=False, float_format="%.5g")
    return stored.drop(columns="seed").groupby("problem").mean()


def compare(problem, group, others, **settings):
    from workbench.anfis import ANFISRegressor

    drawn = [problem.draw(seed) for seed in SEEDS]
    models = [ANFISRegressor(random_state=seed, **settings) for seed in SEEDS]
    ours = np.array([error_of(model, split) for model, split in zip(models, drawn, strict=True)])
    linear = np.array([error_of(LinearRegression(), split) for split in drawn])
    theirs = others.loc[problem.name]
    row = {
        "problem": problem.name,
        "settings": " ".join(f"{key}={value}" for key, value in settings.items()) or "defaults",
        "set": group,
        "rules": " ".join(str(model.n_rules_) for model in models),
        "ours": ours.mean(),
        "linear": linear.mean(),
        **theirs.dropna(),
        "worst ours / linear": (ours / linear).max(),
        "ours / best peer": ours.mean() / theirs[list(VERSIONS)].min(),
    }
    if problem.smooth:
        row["ours / Gaussian process"] = ours.mean() / theirs["Gaussian process"]
    return row


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="of mackey-glass.trn and .chk")
    parser.add_argument("--refit-others", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", ConvergenceWarning)

    series = mackey_glass(arguments.folder)
    others = stored_others([series, *DEVELOPMENT, *HELD_OUT], arguments.refit_others)
    rows = [
        compare(series, "development", others, terms=2, epochs=500, shape=shape)
        for shape in ("gaussian", "bell")
    ]
    rows += [compare(problem, "development", others) for problem in [series, *DEVELOPMENT]]
    rows += [compare(problem, "held out", others) for problem in HELD_OUT]
    save_table("anfis_accuracy", rows)


if __name__ == "__main__":
    main()
