import os
import subprocess
import sys
from pathlib import Path


def test_the_wheel_runs_a_shipped_case_away_from_the_checkout(tmp_path):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", Path(__file__).parents[1]], check=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    cases = python("-c", "from workbench.lab import EXAMPLES; print(EXAMPLES)")
    assert cases.strip() == str(tmp_path / "site/workbench/configs")
    python("-m", "workbench", "new", "lng", "demo")
    assert "two_more_fitters + longer_window" in python("-m", "workbench", "run", "demo/case.toml")
