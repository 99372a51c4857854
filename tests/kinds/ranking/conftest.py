import pytest

from workbench.kinds import find_kind
from workbench.lab import ConfigFile, prepare, silent


@pytest.fixture
def compute():
    """Compute a config with some dotted keys changed, and write nothing."""

    def call(path, changes=None):
        kind, config = prepare(ConfigFile.open(path).changed(changes or {}), find_kind)
        return kind.compute(config, silent)

    return call


@pytest.fixture
def ship(case):
    return case("ship-fire")


@pytest.fixture
def table_config(tmp_path):
    """Write a ratings table and the shortest config for it, and give the config's path."""

    def write(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        config = 'kind = "ranking"\nratings.file = "table.csv"\nstability.draws = 20\n'
        (tmp_path / "table.toml").write_text(config)
        return tmp_path / "table.toml"

    return write
