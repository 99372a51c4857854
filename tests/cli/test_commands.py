import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from workbench.lab import EXAMPLES

COMMAND = [sys.executable, "-m", "workbench"]
ROOT = Path(__file__).parents[2]


def test_new_lists_the_examples_and_copies_one(cli, tmp_path):
    assert "Beihai LNG terminal" in cli("new").out
    assert cli("new", "lng", tmp_path / "demo").status == 0
    assert (tmp_path / "demo/marks.csv").read_bytes() == (EXAMPLES / "lng/marks.csv").read_bytes()
    assert cli("new", "airport", tmp_path / "demo").status == 2
    assert 'Did you mean "airport"?' in cli("new", "airprot", tmp_path / "other").err


def test_json_is_the_result_file_alone(cli, case, tmp_path):
    config = case("fairway") / "case.toml"
    done = cli("run", config, "--out", tmp_path / "run", "--set", "title=A b", "--json")
    assert done.out == (tmp_path / "run/result.json").read_text(encoding="utf-8")
    assert json.loads(done.out)["title"] == "A b"


def test_without_out_each_run_gets_a_folder_of_its_own(cli, case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = case("port-security") / "case.toml"
    reports = {cli("run", config).out.split("Report: ")[1].strip() for _ in range(2)}
    assert reports == set(map(str, Path().glob("results/runs/*/report.html")))
    assert len(reports) == 2


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("kind=creme", 'Did you mean "cream"?'),
        (
            "target.requred_hep=1",
            'key target.requred_hep: unknown key. Did you mean "required_hep"',
        ),
        ("seed", "expected dotted.key=value"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_no_folder(cli, case, tmp_path, setting, message):
    done = cli("run", case("lng") / "case.toml", "--set", setting, "--out", tmp_path / "a/run")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert not (tmp_path / "a").exists()


@pytest.mark.parametrize("arguments", [["--help"], ["hep", EXAMPLES / "lng/marks.csv"]])
def test_quick_commands_load_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"torch", "sklearn", "matplotlib", "optuna", "pygad"}


def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing(tmp_path):
    screen, terminal = pty.openpty()
    command = [*COMMAND, "run", EXAMPLES / "lng/case.toml", "--out", tmp_path / "run"]
    process = subprocess.Popen(
        command,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as stream:
        shown = b""
        while b"Drawing the report" not in shown:
            shown += stream.read(4096)
        process.send_signal(signal.SIGINT)
        while process.poll() is None:
            try:
                shown += stream.read(4096)
            except OSError:
                break
    assert process.wait() == 130
    assert b"Traceback" not in shown
    assert list(tmp_path.iterdir()) == []


def test_every_published_figure_is_accounted_for_in_the_committed_ledger(cli, tmp_path):
    done = cli("reproduce", "--out", tmp_path / "ledger.csv")
    assert done.status == 0, done.err
    ledgers = [pd.read_csv(folder / "ledger.csv") for folder in (tmp_path, ROOT / "results")]
    ours, committed = (ledger[["paper", "figure", "published", "verdict"]] for ledger in ledgers)
    assert ours.equals(committed), "run: make docs"
    assert ours["paper"].nunique() == 5


def test_an_unexpected_difference_fails_the_ledger(cli, case, tmp_path):
    (case("fairway") / "published.toml").write_text(
        'paper = "P"\n[[figure]]\nname = "Zadeh"\npublished = 0.5\ntolerance = 0.01\n'
        'table = "sections"\ncolumn = "zadeh"\nwhere = { section = 1 }'
    )
    done = cli("reproduce", "--cases", tmp_path)
    assert (done.status, done.err) == (1, "error: unexpected differences: Zadeh.\n")
