"""The whole LNG run against the time that its libraries take to import.

The run is `workbench run configs/lng/case.toml` in a new process, report included. The yardstick
is a new process that only imports the libraries that the run loads. The target is at most twice
the yardstick plus 8 s, in under 1 GB. Each figure is the best of three, taken in turns.
"""

import sys
import tempfile
from pathlib import Path

from _measure import ROOT, measure_process, save_table

LIBRARIES = (
    "numpy, pandas, pydantic, matplotlib.figure, jinja2, typer, moocore, pygad, torch, sklearn"
)
COMMAND = "from workbench.cli import main; main()"


def main():
    imports, runs = [], []
    for _ in range(3):
        imports.append(measure_process(sys.executable, "-c", f"import {LIBRARIES}"))
        with tempfile.TemporaryDirectory() as folder:
            arguments = ["run", ROOT / "configs/lng/case.toml", "--out", Path(folder) / "run"]
            runs.append(measure_process(sys.executable, "-c", COMMAND, *arguments))
    import_seconds = min(each.seconds for each in imports)
    row = {
        "import_seconds": import_seconds,
        "run_seconds": min(each.seconds for each in runs),
        "allowed_seconds": 2 * import_seconds + 8,
        "megabytes": max(each.megabytes for each in runs),
    }
    save_table("lng_run", [row])


if __name__ == "__main__":
    main()
