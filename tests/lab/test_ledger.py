import pytest

from tests.lab import toy
from workbench.lab import Kind
from workbench.lab.ledger import reproduce

SUM = 'result = "sum.x"\n'
COLUMN = (
    'table = "scaled"\ncolumn = "x"\n'
    'published = { file = "theirs.csv", column = "x", key = ["name"] }\n'
)


@pytest.mark.parametrize(
    ("figure", "verdict"),
    [
        (SUM + "published = 3.04\ntolerance = 0.05", "reproduced"),
        (SUM + "published = 3.06\ntolerance = 0.05", "unexpected"),
        (SUM + "published = 6\nset = { scale.factor = 2 }", "reproduced"),
        (SUM + 'published = 4\nbetter = "lower"', "bettered"),
        (SUM + 'published = 2\nbetter = "lower"', "unexpected"),
        (SUM + 'published = 4\nrecomputed = 3\nreason = "A misprint."', "differs"),
        (SUM + 'published = 4\nrecomputed = 3.5\nreason = "A misprint."', "unexpected"),
        ('table = "scaled"\ncolumn = "x"\nwhere = { name = "b" }\npublished = 2', "reproduced"),
        ('table = "scaled"\ncolumn = "name"\npublished = ["b", "a"]', "unexpected"),
        (COLUMN + "tolerance = 0.2", "reproduced"),
        (COLUMN, "unexpected"),
        (COLUMN + 'recomputed = 1\nreason = "A misprint."', "differs"),
    ],
)
def test_verdicts_follow_from_the_tolerance(tmp_path, figure, verdict):
    (case := tmp_path / "toy").mkdir()
    toy.write_case(case).rename(case / "case.toml")
    (case / "theirs.csv").write_text("name,x\nb,2.1\na,1\n")
    (case / "published.toml").write_text(f'paper = "P"\n[[figure]]\nname = "F"\n{figure}')
    (entry,) = reproduce(tmp_path, lambda name: Kind(toy.Toy, toy.compute))
    assert entry.verdict == verdict
