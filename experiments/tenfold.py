"""Each shipped example beside one of ten times its size: wall time and peak memory of the command.

The larger one repeats the rows of the example's tables ten times, under new names. That gives ten
times the measures and scored plans, tasks, alternatives, failure modes, events, sections or rows.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from _measure import ROOT, measure_process, save_table  # isort: skip

import pandas as pd

# For each example, the tables that grow, and their columns of names.
GROWN = {
    "lng": {"measures": ["measure", "group", "requires"], "scored_plans": []},
    "tanker-unloading": {"marks": ["task"]},
    "mackey-glass": {"series": []},
    "ship-fire": {"ratings": ["hazard"], "hazards": ["hazard"]},
    "airport": {"worksheet": ["id"]},
    "grounding": {"events": ["event"]},
    "fairway-trials": {"borders": ["section"], "illustrative_trials": ["section"]},
}


def grow(file, named, times):
    table = pd.read_csv(file, dtype=str)
    copies = (
        table.assign(
            **{name: table[name].replace(r"([^;]+)", rf"\1_{copy}", regex=True) for name in named}
        )
        for copy in range(times)
    )
    pd.concat(copies).to_csv(file, index=False)


def measure(example, times):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(ROOT / "configs" / example, f"{scratch}/case"))
        for table, named in GROWN[example].items():
            grow(folder / f"{table}.csv", named, times)
        command = ["workbench", "run", folder / "case.toml", "--out", folder / "run"]
        process = measure_process(sys.executable, "-m", *command)
    return {f"seconds_{times}x": process.seconds, f"peak_mb_{times}x": process.megabytes}


if __name__ == "__main__":
    save_table("tenfold", [{"example": it} | measure(it, 1) | measure(it, 10) for it in GROWN])
