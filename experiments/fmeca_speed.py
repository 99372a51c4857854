"""Fuzzy FMECA beside skfuzzy.control, and a million rows through the whole kind.

Method
------
- Side by side: the same 10,000 seeded rows. scikit-fuzzy gets the default system from
  ``to_skfuzzy`` and all rows as arrays in one call, which is its faster way; it is timed once,
  without building the system. Ours is ``Fmeca().infer``, best of 20 calls, input checks and levels
  included. scikit-fuzzy takes the centroid and not the weighted mean of peaks, so ours is also
  timed with the centroid, and the largest difference between the two is given.
- Whole kind: ``workbench run`` in a process of its own, from the CSV to the report, on a sheet with
  an id, three text columns that are rolled up, a free-text column and three ratings.
"""

import sys
import tempfile
import warnings
from pathlib import Path

from _measure import best_time, measure_process, save_table  # isort: skip
import numpy as np
import pandas as pd
from skfuzzy.control import ControlSystemSimulation

from workbench.fmeca import Fmeca, to_skfuzzy
from workbench.fuzzy import centroid

CONFIG = """kind = "fmeca"
[worksheet]
file = "worksheet.csv"
scale = [0, 100]
undetectability = "detection"
group_by = ["procedure", "area", "failure_mode"]
"""


def side_by_side(rows: int = 10_000) -> list[dict]:
    system = Fmeca()
    p, s, d = np.random.default_rng(0).uniform(0, 100, (3, rows))
    simulation = ControlSystemSimulation(to_skfuzzy(system), cache=False)
    with warnings.catch_warnings(action="ignore"):
        simulation.inputs({"probability": p, "severity": s, "detectability": d})
        theirs = best_time(simulation.compute, repeats=1)

    def with_centroid() -> np.ndarray:
        return centroid(system.risk.shapes, system.degrees(p, s, d))

    seconds = {
        "skfuzzy.control": theirs,
        "workbench": best_time(lambda: system.infer(p, s, d), repeats=20),
        "workbench, centroid": best_time(with_centroid, repeats=20),
    }
    table = [
        {"engine": name, "rows": rows, "seconds": time, "times_faster": theirs / time}
        for name, time in seconds.items()
    ]
    table[-1]["largest_difference"] = float(abs(with_centroid() - simulation.output["risk"]).max())
    return table


def whole_kind(rows: int) -> dict:
    rng = np.random.default_rng(0)
    sheet = pd.DataFrame({"id": np.arange(1, rows + 1)})
    for column, groups in ("procedure", 6), ("area", 40), ("failure_mode", 500):
        sheet[column] = rng.choice([f"{column} {i}" for i in range(groups)], rows)
    sheet["remark"] = "seen at inspection number " + sheet["id"].astype(str)
    sheet[["probability", "severity", "detection"]] = rng.uniform(0, 100, (rows, 3)).round(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sheet.to_csv(folder / "worksheet.csv", index=False)
        (folder / "case.toml").write_text(CONFIG)
        command = Path(sys.executable).with_name("workbench"), "run", folder / "case.toml"
        run = measure_process(*command, "--out", folder / "run")
        size = (folder / "worksheet.csv").stat().st_size / 2**20
    return {"rows": rows, "file_mb": size, "seconds": run.seconds, "peak_mb": run.megabytes}


if __name__ == "__main__":
    save_table("fmeca_speed", side_by_side())
    save_table("fmeca_scale", [whole_kind(rows) for rows in (760, 1_000_000)])
