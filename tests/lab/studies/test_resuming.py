import errno
import json
import shutil
from pathlib import Path

import pytest

from tests.lab.studies.bowl import find_kind
from tests.lab.studies.support import logged, states_in, study, write_study
from workbench.errors import InputError, WorkError
from workbench.lab.studies import run_study

KEYS = {"space": {"shape.x": [1, 2, 3]}}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path: path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    config = write_study(tmp_path_factory.mktemp("original"), {"log": ""}, **KEYS)
    study(config, trials=2)
    return config.parent


@pytest.fixture
def begun(original, tmp_path):
    """A study with two of its three trials, moved from where it began."""
    return shutil.copytree(original, tmp_path / "moved") / "study.toml"


@pytest.mark.parametrize(
    ("base", "keys", "named"),
    [
        ({}, {"space": {"shape.x": [1, 2, 4]}}, r"shape.x was \[1, 2, 3\] and is now \[1, 2, 4\]"),
        ({}, {"space": {"shape.parts": [1]}}, r"space.shape.parts was not set and is now \[1\]"),
        ({}, {"seeds": 2}, "seeds was not set and is now 2"),
        ({}, {"minimize": "height"}, r'minimize was \[\] and is now \["height"\]'),
        ({}, {"set": {"shape.parts": 2}}, "the base's shape.parts was 1 and is now 2"),
        ({"seed": 4}, {}, "the base's seed was 0 and is now 4"),
    ],
)
def test_a_changed_study_is_refused_with_the_difference_named(begun, base, keys, named):
    before = contents(begun.parent / "out")
    with pytest.raises(InputError, match=named):
        study(write_study(begun.parent, {"log": ""} | base, **KEYS | keys))
    assert contents(begun.parent / "out") == before


def test_changed_data_is_refused(begun):
    (begun.parent / "data.csv").write_text("y\n1\n4\n")
    with pytest.raises(InputError, match=r"the content of data\.csv has changed"):
        study(begun)


def test_titles_may_change_and_users_files_are_kept(begun):
    out, notes = begun.parent / "out", []
    (out / "notes.txt").write_text("mine")
    (out / "summary.csv").write_text("edited")
    write_study(begun.parent, {"log": "", "title": "New"}, title="New", **KEYS)
    run = study(begun, note=notes.append)
    assert (run["title"], len(run.table("summary"))) == ("New", 3)
    assert (out / "notes.txt").read_text() == "mine"
    assert [path.read_text() for path in out.rglob("*-yours-*")] == ["edited"]
    assert "2 of 3 trials are finished" in notes[0]
    assert "summary-yours-1.csv" in notes[1]


def test_the_folders_own_config_resumes_it(begun):
    out = begun.parent / "out"
    assert run_study(out / "config.toml", find_kind, out, trials=3)["trials"]["complete"] == 3


@pytest.mark.parametrize("name", ["thesis.docx", "study.db", "study.json"])
def test_a_folder_of_a_users_files_is_left_alone(tmp_path, name):
    config = write_study(tmp_path, **KEYS)
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text('{"mine": true}')
    with pytest.raises(InputError, match="Choose another"):
        study(config)
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ['{"mine": true}']


def test_without_out_the_same_config_finds_the_same_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = write_study(tmp_path / "bowls", **KEYS)
    first = run_study("bowls/study.toml", find_kind, trials=1)
    second = run_study(config, find_kind)
    assert first.folder == second.folder
    assert first.folder.parent == Path("results/runs")
    assert len(logged(config)) == 1 + 3


def test_a_newer_format_is_refused(begun):
    file = begun.parent / "out" / "study.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format": 2}))
    with pytest.raises(InputError, match="needs a newer"):
        study(begun)


def test_a_missing_or_damaged_database_is_not_started_afresh(begun):
    database = begun.parent / "out" / "study.db"
    database.write_text("not a database" * 100)
    with pytest.raises(WorkError, match="not a database"):
        study(begun)
    database.unlink()
    with pytest.raises(InputError, match=r"are not in .*study\.db"):
        study(begun)
    assert not database.exists()


def test_a_disk_that_fills_during_the_report_keeps_the_trials_and_the_old_report(
    begun, monkeypatch
):
    def no_space(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    out = begun.parent / "out"
    before = contents(out)
    monkeypatch.setattr(Path, "write_text", no_space)
    with pytest.raises(WorkError, match=r"No space left on device\. The trials are kept"):
        study(begun)
    assert states_in(begun) == ["COMPLETE"] * 3
    assert contents(out) | {out / "study.db": b""} == before | {out / "study.db": b""}
