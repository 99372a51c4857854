import pytest

from tests.lab import toy


@pytest.fixture
def two_runs(tmp_path):
    first = toy.run(toy.write_case(tmp_path), tmp_path / "runs" / "first")
    config = toy.write_case(tmp_path, "scale.factor = 2", "name,x\na,1\nb,2.5\n")
    return first.folder, toy.run(config, tmp_path / "runs" / "second").folder


def test_runs_lists_headlines_and_survives_a_damaged_folder(cli, two_runs, tmp_path):
    (tmp_path / "torn").mkdir()
    (tmp_path / "torn" / "result.json").write_text("{")
    status, out, err = cli("runs", tmp_path)
    assert status == 0
    assert [line.split()[-3:] for line in out.splitlines()[2:]] == [
        ["sum.x", "=", "7"],
        ["sum.x", "=", "3"],
    ]
    assert "not valid JSON" in err


def test_compare_shows_only_what_differs(cli, two_runs):
    rows = [line.split() for line in cli("compare", *two_runs).out.splitlines()[2:]]
    assert [row[:2] for row in rows] == [
        ["settings", "scale.factor"],
        ["inputs", "data.csv"],
        ["results", "sum.x"],
        ["tables", "scaled.csv"],
    ]
    assert rows[2][2:] == ["3", "7"]


def test_a_run_equals_itself(cli, two_runs):
    same = cli("compare", two_runs[0], two_runs[0])
    assert same.out == "No difference in settings, inputs, results.\n"


def test_comparing_with_what_is_no_run_is_bad_input(cli, two_runs, tmp_path):
    status, _, err = cli("compare", two_runs[0], tmp_path)
    assert (status, "is not a run folder" in err) == (2, True)
