"""Run folders as a released version wrote them, less the figures and report, which nothing reads.

Never regenerate these fixtures: a new format gets a folder of its own.
"""

from pathlib import Path

import pytest

import workbench
from tests.kinds.computing import Computed
from workbench.lab import flatten

SAVED = sorted(Path(__file__).parent.glob("fixtures/runs-format-*/*"))
each_folder = pytest.mark.parametrize("folder", SAVED, ids=lambda path: "/".join(path.parts[-2:]))
ABOUT_THE_RUN = {"format", "kind", "title", "answer", "headline", "warnings", "seed", "inputs"}


@each_folder
def test_a_saved_run_opens_and_its_config_gives_its_keys_and_columns_again(folder):
    run = workbench.open_run(folder)
    again = Computed(folder, file="config.toml")

    values = flatten(again.values)
    saved = flatten({key: run[key] for key in run.keys() - ABOUT_THE_RUN - {"versions"}})
    assert saved.keys() - values.keys() == set()
    for key, value in run["headline"].items():
        assert values[key] == (value if isinstance(value, str) else pytest.approx(value, rel=1e-3))
    for file in folder.glob("*.csv"):
        assert set(run.table(file.stem).columns) <= set(again.table(file.stem).columns)


def test_saved_runs_are_listed_and_compared(cli):
    assert len(cli("runs", SAVED[0].parents[1]).out.splitlines()) == 2 + len(SAVED)
    assert "kind" in cli("compare", *SAVED[:2]).out
