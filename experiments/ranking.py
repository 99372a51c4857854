"""Ranking at scale, and crisp MULTIMOORA beside scikit-criteria and pyrepo-mcda.

Whole runs: `workbench run` on a CSV of 5,000 alternatives × 20 criteria × 10 experts, drawn at
random as terms or as numbers, in a process of its own with the default settings. That covers
reading, the programme, the stability checks, the tables and the report. Memory is the peak
resident size.

Crisp ranking: each library goes from the same array of positive numbers to ranks, normalising
included, in one process. The weights are equal, as the peers' product view ignores weights.
scikit-criteria's merge counts pairwise wins, as our dominance does. pyrepo-mcda's default merge
sums places, as our Borda does. scikit-criteria's merge is a Python loop over the pairs, so it
runs once and on smaller tables; its three views alone are timed at full size. Every other time
is the best of three. `agree` is the share of the ranks that equal ours.

Writes results/ranking_runs.csv and results/ranking_peers.csv.
"""

from _measure import best_time, measure_process, peer_python, save_table  # isort: skip

import json
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from workbench.ranking import SEVEN_TERMS, multimoora, ranks_of

ALTERNATIVES, CRITERIA, EXPERTS = 5000, 20, 10
CONFIG = """
kind = "ranking"
ratings = { file = "ratings.csv", cost_criteria = ["c0", "c1", "c2"] }
"""


def write_ratings(path, cells):
    rng = np.random.default_rng(0)
    shape = (ALTERNATIVES, CRITERIA, EXPERTS)
    if cells == "terms":
        ratings = rng.choice([term.symbol for term in SEVEN_TERMS], shape)
    else:
        ratings = rng.uniform(1, 100, shape).round(4).astype(str)
    header = ",".join(["alternative", "criterion", *(f"E{k}" for k in range(EXPERTS))])
    rows = (f"A{i},c{j},{','.join(ratings[i, j])}" for i, j in np.ndindex(shape[:2]))
    path.write_text("\n".join([header, *rows]))


def whole_run(cells, merge):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_ratings(folder / "ratings.csv", cells)
        (folder / "case.toml").write_text(f'{CONFIG}ranking.merge = "{merge}"')
        command = Path(sys.executable).with_name("workbench")
        run = measure_process(
            command, "run", folder / "case.toml", "--out", folder / "out", "--json"
        )
    assert len(json.loads(run.output)["order"]) == ALTERNATIVES
    size = {"alternatives": ALTERNATIVES, "criteria": CRITERIA, "experts": EXPERTS}
    return size | {"cells": cells, "merge": merge, "seconds": run.seconds, "peak_mb": run.megabytes}


def scikit_criteria(table, signs, methods):
    import skcriteria
    from skcriteria.preprocessing.scalers import VectorScaler

    matrix = VectorScaler("matrix").transform(skcriteria.mkdm(table, signs))
    return [method().evaluate(matrix).rank_ for method in methods]


def compare(peer, task, count, theirs, ours, repeats=3):
    table = np.random.default_rng(count).uniform(1, 100, (count, CRITERIA))
    cost = np.arange(CRITERIA) < 3
    signs = np.where(cost, -1, 1)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        their_ranks = theirs(table, signs)
        times.append(time.perf_counter() - start)
    our_time = best_time(lambda: ours(table, cost))
    # The peers number ties 1, 2, 2, 3, and we 1, 2, 2, 4.
    their_ranks = [ranks_of(-np.asarray(ranks, dtype=float)) for ranks in their_ranks]
    return {
        "peer": peer,
        "task": task,
        "alternatives": count,
        "criteria": CRITERIA,
        "peer_seconds": min(times),
        "our_seconds": our_time,
        "times_faster": min(times) / our_time,
        "agree": float(np.equal(their_ranks, ours(table, cost)).mean()),
    }


def peer_rows():
    from pyrepo_mcda.mcda_methods import MULTIMOORA
    from skcriteria.agg import moora

    def merged(table, cost, merge):
        return [multimoora(table, cost=cost, merge=merge).ranks]

    def views(table, cost):
        ranking = multimoora(table, cost=cost)
        return [ranking.ratio.ranks, ranking.reference.ranks, ranking.product.ranks]

    def pyrepo(table, signs):
        return [MULTIMOORA()(table, np.full(CRITERIA, 1 / CRITERIA), signs)]

    three = [moora.RatioMOORA, moora.ReferencePointMOORA, moora.FullMultiplicativeForm]
    their_views = partial(scikit_criteria, methods=three)
    their_whole = partial(scikit_criteria, methods=[moora.MultiMOORA])
    yield compare("scikit-criteria", "three views", ALTERNATIVES, their_views, views)
    for count in (100, 1000):
        dominance = partial(merged, merge="dominance")
        yield compare("scikit-criteria", "dominance", count, their_whole, dominance, repeats=1)
    yield compare("pyrepo-mcda", "borda", ALTERNATIVES, pyrepo, partial(merged, merge="borda"))


def main():
    runs = [("terms", "borda"), ("numbers", "borda"), ("terms", "dominance")]
    save_table("ranking_runs", [whole_run(cells, merge) for cells, merge in runs])
    python = peer_python("ranking", "scikit-criteria==0.10", "pyrepo-mcda==0.1.15")
    save_table("ranking_peers", json.loads(measure_process(python, __file__, "--peers").output))


if __name__ == "__main__":
    if "--peers" in sys.argv:
        print(json.dumps(list(peer_rows())))
    else:
        main()
