"""Fuzzy CREAM: the fold beside pyfuzzylite, its throughput and memory, and the target search.

Method
------
- Side by side: the same 100 seeded assessments, in one call each. pyfuzzylite fires the 46,656
  rules with minimum and maximum and takes the centroid at its default resolution; it is timed
  once, without building its engine. It needs NumPy 1, so it runs in a process of its own. Ours
  is ``Cream(defuzzifier="centroid").hep``, best of 200 calls, without building the model.
- Throughput: uniform random marks, best of 3 calls, input checks included, on one thread. Working
  memory is tracemalloc's peak less the result.
- Target search: the LNG case over 20 seeds, against SciPy's SLSQP.
"""

import json
import subprocess
import tracemalloc
from dataclasses import replace
from pathlib import Path

from _measure import best_time, peer_python, save_table  # isort: skip
import numpy as np
from scipy.optimize import minimize

from workbench.cream import Cream, Interaction, find_target

PEER = "pyfuzzylite==8.0.6"


def side_by_side() -> list[dict]:
    model = Cream(defuzzifier="centroid")
    marks = np.random.default_rng(0).uniform(0, 100, (100, 9))
    job = {
        "cpcs": [[(lv.effect, lv.shape.corners) for lv in cpc.levels] for cpc in model.conditions],
        "modes": [shape.corners for shape in model.control_modes.shapes],
        "bands": model.bands,
        "marks": marks.tolist(),
    }
    script = Path(__file__).with_name("_cream_pyfuzzylite.py")
    command = [peer_python("pyfuzzylite", PEER), script]
    done = subprocess.run(
        command, input=json.dumps(job), stdout=subprocess.PIPE, text=True, check=True
    )
    peer = json.loads(done.stdout)
    ours = best_time(lambda: model.hep(marks), repeats=200)
    row = {
        "peer": PEER,
        "rules": peer["rules"],
        "assessments": len(marks),
        "peer_seconds": peer["seconds"],
        "our_seconds": ours,
        "times_faster": peer["seconds"] / ours,
        "largest_gap_in_log10_hep": float(
            np.abs(np.log10(model.hep(marks)) - peer["log_hep"]).max()
        ),
    }
    return [row]


def throughput() -> list[dict]:
    paper = Cream()
    cpcs = paper.cpcs
    weights = np.random.default_rng(0).uniform(0.5, 1.5, 9)
    weighted = [replace(cpc, weight=w) for cpc, w in zip(paper.conditions, weights, strict=True)]
    interactions = [
        Interaction("working_conditions", [cpcs[i] for i in (0, 2, 5, 6, 7)], 4),
        Interaction("simultaneous_goals", cpcs[1:4], 2),
        Interaction("available_time", [cpcs[i] for i in (1, 2, 3, 4, 6)], 4),
        Interaction("collaboration", [cpcs[0], cpcs[7]], 2),
    ]
    cases = [
        *(("paper", paper, count) for count in (10**4, 10**5, 10**6, 5 * 10**6)),
        ("centroid", Cream(defuzzifier="centroid"), 10**6),
        ("monotone", Cream(inference="monotone"), 10**6),
        ("nine different CPC weights", Cream(weighted), 10**6),
        ("four interactions", Cream(interactions=interactions), 10**6),
    ]
    return [{"model": name, **_throughput(model, count)} for name, model, count in cases]


def _throughput(model: Cream, count: int) -> dict:
    marks = np.random.default_rng(0).uniform(0, 100, (count, 9))
    seconds = best_time(lambda: model.hep(marks))
    tracemalloc.start()
    heps = model.hep(marks)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {
        "assessments": count,
        "millions_per_second": count / seconds / 1e6,
        "working_megabytes": (peak - heps.nbytes) / 2**20,
    }


def target_search() -> list[dict]:
    model, today, required = Cream(), np.array([0.0925, 0.895, 0, 0]), 0.002
    check = minimize(
        lambda two: ((two - today[:2]) ** 2).sum(),
        today[:2],
        method="SLSQP",
        bounds=[(0, 1)] * 2,
        constraints={
            "type": "ineq",
            "fun": lambda two: np.log10(required / model.hep_of_modes([*two, 0, 0])),
        },
        options={"ftol": 1e-14},
    )
    targets = []

    def search_with_next_seed() -> None:
        targets.append(find_target(model, today, required, seed=len(targets)))

    seconds = [best_time(search_with_next_seed, repeats=1) for _ in range(20)]
    row = {
        "seeds": len(targets),
        "feasible": sum(target.hep <= required for target in targets),
        "largest_gap_to_slsqp": float(max(np.abs(t.degrees[:2] - check.x).max() for t in targets)),
        "longest_seconds": max(seconds),
    }
    return [row]


if __name__ == "__main__":
    save_table("cream_throughput", throughput())
    save_table("cream_target", target_search())
    save_table("cream_pyfuzzylite", side_by_side())
