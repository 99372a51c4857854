"""Training time of our ANFIS beside anfis-toolbox's hybrid training, and its growth with the rows.

    python experiments/anfis_speed.py [FOLDER OF JANG'S MACKEY-GLASS FILES]

Both get the same grid of Gaussian terms and the same budget of epochs, on one core. Ours stops
when it has converged, so the table also has the epochs that it ran and the time of one. Our time is
the best of three fits, and the peer's is one fit; neither counts imports.

The scaling is measured on Friedman #1 with five inputs, 32 rules and 100 epochs, each size in a
process of its own, whose peak memory includes the data and the libraries. The peer has 10⁴ rows.
Each size has test rows of its own, so the errors differ by chance around the noise of 1.
"""

import json
import sys
import time
from pathlib import Path

from _measure import best_time, measure_process, save_table  # isort: skip

import numpy as np
from _anfis_peers import Job, run_peer
from _anfis_problems import FRIEDMAN, LNG, friedman, mackey_glass
from sklearn.metrics import root_mean_squared_error

from workbench.anfis import ANFISRegressor

PEER = "anfis-toolbox"
PEER_ROWS, PREDICTED_ROWS = 10_000, 10_000_000


def side_by_side(problem, terms, epochs):
    split, model = problem.draw(0), ANFISRegressor(terms, epochs=epochs)
    seconds = best_time(lambda: model.fit(split.x, split.y))
    ((peer_error, peer_seconds),) = run_peer(PEER, [Job(split, terms, epochs)])
    return {
        "problem": problem.name,
        "rules": model.n_rules_,
        "budget": epochs,
        "epochs": len(model.history_),
        "seconds": seconds,
        "ms per epoch": 1000 * seconds / len(model.history_),
        "test RMSE": root_mean_squared_error(split.y_test, model.predict(split.x_test)),
        "peer seconds": peer_seconds,
        "peer ms per epoch": 1000 * peer_seconds / epochs,
        "peer test RMSE": peer_error,
        "times faster": peer_seconds / seconds,
    }


def table_of(rows):
    return friedman(1, rows, 1.0, n_features=5).draw(0)


def one_size(task, rows):
    split, model = table_of(rows if task == "fit" else 1000), ANFISRegressor(2, epochs=100)
    start = time.perf_counter()
    model.fit(split.x, split.y)
    if task == "predict":
        many = np.random.default_rng(0).random((rows, 5))
        start = time.perf_counter()
        model.predict(many)
    seconds = time.perf_counter() - start
    error = root_mean_squared_error(split.y_test, model.predict(split.x_test))
    return {"seconds": seconds, "test RMSE": error}


def scaling():
    ((error, peer_seconds),) = run_peer(PEER, [Job(table_of(PEER_ROWS), 2, 100)])
    rows = []
    for task, size in [*(("fit", 10**power) for power in range(3, 7)), ("predict", PREDICTED_ROWS)]:
        process = measure_process(sys.executable, __file__, "--one", task, str(size))
        row = {"task": task, "rows": size} | json.loads(process.output)
        share = row["seconds"] / peer_seconds
        rows.append(row | {"peak MB": process.megabytes, "share of the peer's time": share})
    peer = {"task": f"fit, {PEER}", "rows": PEER_ROWS, "seconds": peer_seconds, "test RMSE": error}
    return [*rows, peer]


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        print(json.dumps(one_size(sys.argv[2], int(sys.argv[3]))))
    else:
        series = mackey_glass(Path(sys.argv[1]) if sys.argv[1:] else None)
        cases = [(LNG, 3, 1000), (series, 2, 500), (FRIEDMAN, 2, 100)]
        save_table("anfis_speed", [side_by_side(*case) for case in cases])
        save_table("anfis_scaling", scaling())
