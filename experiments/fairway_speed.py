"""A fairway of 10,000 sections, each with two sides, from parameters and from trials.

Method
------
- Side by side: Zadeh's and Yager's probabilities of seeded normal distributions. The peer is
  ``scipy.integrate.quad`` on the definitions, told where the density lies, over the first 500
  sections; ours is ``assess`` over all, best of 3 calls. Times are per section, and the largest
  relative difference is given.
- Whole kind: ``workbench run`` in a process of its own, from the CSV to the report. With trials
  there are 30 for each section and side, and the default bootstrap.
"""

import math
import sys
import tempfile
from pathlib import Path

from _measure import best_time, measure_process, save_table  # isort: skip
import numpy as np
import pandas as pd
from scipy.integrate import quad

from workbench.fairway import Danger, Passage, assess

SECTIONS, TRIALS, ONSET, SPREAD = 10_000, 30, 10, 25
RNG = np.random.default_rng(0)
MEAN, STD = RNG.uniform(20, 40, 2 * SECTIONS), RNG.uniform(1, 4, 2 * SECTIONS)


def by_quad(mean: float, std: float) -> tuple[float, float]:
    def danger_density(x: float) -> float:
        density = math.exp(-(((x - mean) / std) ** 2) / 2) / std / math.sqrt(2 * math.pi)
        return -math.expm1(-(((x - ONSET) / SPREAD) ** 2)) * density

    def moment(x: float) -> float:
        return danger_density(x) * math.erfc((x - mean) / std / math.sqrt(2)) / 2

    zadeh, first = (
        quad(f, ONSET, mean + 10 * std, points=[mean])[0] for f in (danger_density, moment)
    )
    return zadeh, first / zadeh


def side_by_side(sample: int = 500) -> dict:
    passage, danger = Passage.from_moments(MEAN, STD), Danger(ONSET, SPREAD)
    ours = best_time(lambda: assess(passage, danger, 75)) / len(passage)
    theirs = best_time(lambda: list(map(by_quad, MEAN[:sample].tolist(), STD.tolist()))) / sample
    risk = assess(passage[:sample], danger, 75)
    ratio = np.column_stack([risk.zadeh, risk.yager]) / list(map(by_quad, MEAN[:sample], STD))
    return {
        "job": "assess, beside scipy's quad",
        "sections": SECTIONS,
        "seconds": ours * len(passage),
        "times_faster": theirs / ours,
        "largest_difference": float(abs(ratio - 1).max()),
    }


def whole_kind(source: str) -> dict:
    sign = np.tile([-1, 1], SECTIONS)
    table = pd.DataFrame(
        {"section": np.arange(SECTIONS).repeat(2) + 1, "side": ["port", "starboard"] * SECTIONS}
    )
    if source == "trials":
        passages = [sign * RNG.normal(MEAN, STD).round(2) for _ in range(TRIALS)]
        table = pd.concat(table.assign(trial=i, distance=x) for i, x in enumerate(passages, 1))
    else:
        table = table.assign(mean=sign * MEAN, std=STD)
    config = (
        f'kind = "fairway"\nsections = {{ {source} = "table.csv", border = 75 }}\n'
        f"danger = {{ onset = {ONSET}, spread = {SPREAD} }}\n"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table.to_csv(folder / "table.csv", index=False)
        (folder / "case.toml").write_text(config)
        command = Path(sys.executable).with_name("workbench"), "run", folder / "case.toml"
        run = measure_process(*command, "--out", folder / "run")
    job = f"whole kind, from {'trials' if source == 'trials' else 'parameters'}"
    return {"job": job, "sections": SECTIONS, "seconds": run.seconds, "peak_mb": run.megabytes}


if __name__ == "__main__":
    save_table("fairway_speed", [side_by_side(), whole_kind("file"), whole_kind("trials")])
