"""The command as a real process, stopped in every way."""

import json
import os
import resource
import signal

import pytest

from tests.lab.studies.support import (
    X,
    command,
    is_gone,
    logged,
    states_in,
    study,
    wait_until,
    without_timings,
    write_study,
)
from workbench.errors import WorkError

GRID = {"space": {"shape.x": [0, 1, 2, 3], "shape.parts": [1, 2, 3]}, "seeds": 2}


def assert_whole_grid(config, run):
    table = run.table("trials")
    assert states_in(config) == ["COMPLETE"] * 24
    assert len(table[["seed", "shape.x", "shape.parts"]].drop_duplicates()) == 24
    assert table["height"].equals((table["shape.x"] - 2) ** 2 + 1 / table["shape.parts"])
    assert not list(run.folder.glob(".partial-*"))


def test_a_grid_killed_at_every_stage_misses_no_point(tmp_path):
    config, out = write_study(tmp_path, {"seconds": 0.05}, **GRID), tmp_path / "out"
    stages = {
        "creating the database": lambda: any(tmp_path.glob(".partial-*/study.db")) or out.exists(),
        "running trials": lambda: len(states_in(config)) >= 5,
        "writing the report": lambda: any(out.glob(".partial-*")),
    }
    for stage, reached in stages.items():
        with command(config, "--jobs", 2) as process:
            wait_until(reached)
            process.kill()
            assert process.wait() == -signal.SIGKILL, stage
    done = len(logged(config))
    assert_whole_grid(config, study(config))
    assert len(logged(config)) == done, "no finished trial is done again"


def test_a_search_that_is_interrupted_has_the_trials_of_an_unbroken_one(tmp_path):
    keys = {"minimize": "cv.mse", "space": X, "prune": True, "trials": 30}
    config = write_study(tmp_path / "broken", {"kind": "model", "seconds": 0.03}, **keys)
    for stop, status, after in [(signal.SIGINT, 130, 4), (signal.SIGKILL, -9, 14)]:
        with command(config) as process:
            wait_until(lambda count=after: len(states_in(config)) >= count)
            os.killpg(process.pid, stop)  # as a terminal does
            assert "Traceback" not in process.communicate()[1]
            assert process.returncode == status
    with command(config, "--json") as process:
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["trials"]["finished"], len(states_in(config))) == (0, 30, 30)
    unbroken = study(write_study(tmp_path / "unbroken", {"kind": "model"}, **keys))
    assert without_timings(study(config)) == without_timings(unbroken)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL], ids=lambda stop: stop.name)
def test_no_worker_outlives_the_command(tmp_path, stop):
    config = write_study(tmp_path, {"seconds": 600}, seeds=4)
    with command(config, "--jobs", 2) as process:
        wait_until(lambda: len(logged(config)) == 2)
        process.send_signal(stop)
        process.wait(timeout=30)
    wait_until(lambda: all(is_gone(worker) for worker, _ in logged(config)), seconds=30)


def test_a_second_command_is_refused_and_a_killed_worker_costs_nothing(tmp_path):
    config = write_study(tmp_path, {"seconds": 0.05}, **GRID)
    with command(config) as process:
        wait_until(lambda: states_in(config))
        process.send_signal(signal.SIGSTOP)
        with pytest.raises(WorkError, match="another command is running"):
            study(config)
        os.kill(logged(config)[-1][0], signal.SIGKILL)
        process.send_signal(signal.SIGCONT)
        assert process.wait() == 0
    assert len(set(logged(config))) == 2
    assert_whole_grid(config, study(config))


def test_two_commands_started_together_make_one_study(tmp_path):
    config = write_study(tmp_path, **GRID)
    with command(config) as first, command(config) as second:
        errors = [process.communicate()[1] for process in (first, second)]
    assert min(first.returncode, second.returncode) == 0
    assert not any("Traceback" in error for error in errors)
    assert_whole_grid(config, study(config))


def test_a_database_that_cannot_grow_keeps_its_trials(tmp_path):
    config = write_study(tmp_path, **GRID)
    study(config, trials=1)
    size = (tmp_path / "out" / "study.db").stat().st_size

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    with command(config, preexec_fn=fill_disk) as process:
        error = process.communicate()[1]
    assert process.returncode == 1
    assert "The trials that it holds are kept" in error
    assert "Traceback" not in error
    assert 1 < len(states_in(config)) < 24
    assert_whole_grid(config, study(config))
