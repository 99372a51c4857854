"""Run the other ANFIS packages, each in an environment of its own.

They get standardised data, Gaussian terms, full batches and their own hybrid training. Past five
inputs a full grid is beyond them, so they get three rules, each with its own terms.
"""

import contextlib
import io
import json
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from _measure import peer_python  # isort: skip

import numpy as np

VERSIONS = {"anfis-toolbox": "0.2.2", "neuro-fuzzy-toolbox": "0.3.0", "xanfis": "1.1.0"}
GRID_INPUTS, RULES_PAST_GRID = 5, 3


class Job(NamedTuple):
    """A split of `_anfis_problems`, and the budget for it."""

    split: tuple
    terms: int
    epochs: int


def run_peer(peer, jobs, cap=0):
    """Each job's test RMSE and training seconds. Both are NaN past `cap` seconds or on an error."""
    python = peer_python(peer, f"{peer}=={VERSIONS[peer]}")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.npz") for number in range(len(jobs))]
        for file, job in zip(files, jobs, strict=True):
            np.savez(file, *job.split, job.terms, job.epochs)
        command = [python, __file__, peer, str(cap), *files]
        output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def anfis_toolbox(x, y, terms, epochs):
    from anfis_toolbox import ANFISRegressor

    rules = None
    if x.shape[1] > GRID_INPUTS:
        terms, rules = RULES_PAST_GRID, [[term] * x.shape[1] for term in range(RULES_PAST_GRID)]
    model = ANFISRegressor(n_mfs=terms, epochs=epochs, rules=rules, random_state=0)
    return model.fit(x, y).predict


def neuro_fuzzy_toolbox(x, y, terms, epochs):
    import neuro_fuzzy_toolbox as nft
    import torch
    from torch.utils.data import DataLoader, TensorDataset

    torch.manual_seed(0)
    x, y, reduced = torch.tensor(x), torch.tensor(y), x.shape[1] > GRID_INPUTS
    model = nft.h_ANFIS(
        x.shape[1],
        RULES_PAST_GRID if reduced else terms,
        membership_function=nft.Gaussian_MF(),
        rule_reduced=reduced,
        dtype=torch.float64,
    )
    model.init_premises(x)
    trainer = nft.Hybrid_learning_algorithm(epochs, torch.nn.MSELoss())
    trainer(model, DataLoader(TensorDataset(x, y), batch_size=len(x)), verbose=False)
    return lambda rows: model.predict(torch.tensor(rows))


def xanfis(x, y, terms, epochs):
    from xanfis import AnfisRegressor

    rules = RULES_PAST_GRID if x.shape[1] > GRID_INPUTS else terms ** x.shape[1]
    model = AnfisRegressor(
        num_rules=rules, epochs=epochs, batch_size=len(x), early_stopping=False, verbose=False
    )
    return model.fit(x, y).predict


def _measure_job(fit, file, cap):
    x, y, x_test, y_test, terms, epochs = np.load(file).values()
    x, x_test = ((rows - x.mean(axis=0)) / x.std(axis=0) for rows in (x, x_test))
    signal.setitimer(signal.ITIMER_PROF, cap)  # processor time, which other work does not eat
    start = time.perf_counter()
    predict = fit(x, (y - y.mean()) / y.std(), int(terms), int(epochs))
    seconds = time.perf_counter() - start
    predicted = np.asarray(predict(x_test), dtype=float).ravel() * y.std() + y.mean()
    return float(np.sqrt(np.mean((predicted - y_test) ** 2))), seconds


def _time_out(number, frame):
    raise TimeoutError("past the cap")


if __name__ == "__main__":
    module, cap, files = sys.argv[1].replace("-", "_"), float(sys.argv[2]), sys.argv[3:]
    __import__(module)  # so that importing is not timed
    signal.signal(signal.SIGPROF, _time_out)
    for file in files:
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                result = _measure_job(globals()[module], file, cap)
        except (TimeoutError, RuntimeError, ValueError) as error:
            print(f"{module}, job {Path(file).stem}: {error}", file=sys.stderr)
            result = float("nan"), float("nan")
        signal.setitimer(signal.ITIMER_PROF, 0)
        print(json.dumps(result), flush=True)
