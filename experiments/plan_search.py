"""The genetic plan search against the exact front, and against pymoo's NSGA-II.

All problems come from _catalogues.py: seeded, with groups and requirements, and with a required
HEP that a tenth of the plans or fewer meet. The score is 0.41 P + 0.24 E + 0.35 R.

plan_front.csv     22 to 24 measures: the share of the exact front that a forced genetic search
                   finds, and whether it finds the exact best, cheapest and quickest plans.
plan_nsga2.csv     60 and 200 measures: hypervolume against NSGA-II, which gets three times our
                   wall time, the same evaluator, a repair that makes every plan an allowed one,
                   and the requirement as a constraint. Its front is that of every plan it saw,
                   and it is the better of two population sizes. Ratios are scaled to 0..1 over
                   both fronts, and the reference point is -0.1.
plan_scale.csv     200 to 5,000 measures: wall time and peak memory of a process of its own.
"""

import json
import sys
import time

from _measure import measure_process, peer_python, save_table

# isort: split
import moocore
import numpy as np
from _catalogues import seeded_problem

from workbench.planning import find_plans, weighted_sum

SCORE = weighted_sum([0.41, 0.24, 0.35])
POPULATIONS = (100, 300)


def against_exact(size, seed):
    problem = seeded_problem(size, seed)
    exact = find_plans(problem, SCORE, method="exhaustive")
    start = time.perf_counter()
    searched = find_plans(problem, SCORE, method="genetic")
    seconds = time.perf_counter() - start
    found = set(map(tuple, searched.front.points)) & set(map(tuple, exact.front.points))
    same = {
        f"exact_{name}": getattr(exact, name).measures == getattr(searched, name).measures
        for name in ("best", "cheapest", "quickest")
    }
    return {
        "measures": size,
        "seed": seed,
        "allowed": exact.allowed,
        "share_in_pool": exact.size / exact.allowed,
        "front": len(exact.front),
        "share_of_front": len(found) / len(exact.front),
        **same,
        "share_evaluated": searched.evaluated / exact.allowed,
        "seconds": seconds,
    }


def against_nsga2(size, seed):
    problem = seeded_problem(size, seed)
    start = time.perf_counter()
    ours = find_plans(problem, SCORE, method="genetic").front.points
    seconds = time.perf_counter() - start
    python = peer_python("pymoo", "pymoo==0.6.1.5")
    runs = [
        measure_process(python, __file__, "nsga2", *map(str, (size, seed, each, 3 * seconds)))
        for each in POPULATIONS
    ]
    theirs = [np.reshape(json.loads(run.output), (-1, 3)) for run in runs]
    both = np.vstack([ours, *theirs])

    def volume(front):
        scaled = (front - both.min(axis=0)) / np.ptp(both, axis=0)
        return moocore.hypervolume(scaled, ref=-0.1, maximise=True) if len(front) else 0.0

    return {
        "measures": size,
        "seed": seed,
        "seconds": seconds,
        "hypervolume": volume(ours),
        "nsga2_seconds": 3 * seconds,
        "nsga2_hypervolume": max(map(volume, theirs)),
    }


def at_scale(size):
    run = measure_process(sys.executable, __file__, "ours", str(size))
    counts = json.loads(run.output)
    return {"measures": size, **counts, "seconds": run.seconds, "megabytes": run.megabytes}


def run_ours(size):
    pool = find_plans(seeded_problem(int(size), 0), SCORE)
    return {"evaluated": pool.evaluated, "front": len(pool.front)}


def run_nsga2(size, seed, population, seconds):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    problem = seeded_problem(int(size), int(seed))
    rivals = np.argwhere(np.triu(problem.catalogue.rivals))
    needs = np.argwhere(np.tril(problem.catalogue.brings, -1))
    rng = np.random.default_rng(0)
    seen = []

    class Allowed(Repair):
        def _do(self, _, chosen, **kwargs):
            for first, second in rivals:
                both = np.flatnonzero(chosen[:, first] & chosen[:, second])
                chosen[both, rng.choice([first, second], len(both))] = False
            for measure, needed in needs:
                chosen[:, measure] &= chosen[:, needed]
            return chosen

    class Planning(Problem):
        def _evaluate(self, chosen, out, *args, **kwargs):
            plans = problem.evaluate(chosen)
            seen.append(plans.points[problem.in_pool(plans)])
            out["F"], out["G"] = -plans.ratios, problem.shortfall(plans)

    algorithm = NSGA2(
        pop_size=int(population),
        sampling=BinaryRandomSampling(),
        crossover=UniformCrossover(),
        mutation=BitflipMutation(),
        repair=Allowed(),
    )
    planning = Planning(n_var=int(size), n_obj=3, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
    minimize(planning, algorithm, TimeBasedTermination(float(seconds)), seed=0)
    points = np.vstack(seen)
    return moocore.filter_dominated(points, maximise=True).tolist() if len(points) else []


def main():
    small = [against_exact(22 + seed % 3, seed) for seed in range(100, 109)]
    save_table("plan_front", small)
    save_table("plan_nsga2", [against_nsga2(size, seed) for size in (60, 200) for seed in (0, 1)])
    save_table("plan_scale", [at_scale(size) for size in (200, 2000, 5000)])


if __name__ == "__main__":
    if sys.argv[1:]:
        child = {"ours": run_ours, "nsga2": run_nsga2}[sys.argv[1]]
        print(json.dumps(child(*sys.argv[2:])))
    else:
        main()
