"""The shipped studies and a saved one, with the real kinds."""

import shutil

import pandas as pd
from pytest import approx

import workbench
from tests.lab.studies.support import ROOT, without_timings

FEW_FOLDS = "\n[set]\nanfis.folds = 3\n"


def test_changing_the_test_rows_changes_no_anfis_trial(case, tmp_path):
    folder = case("lng-study")
    config, data = folder / "study.toml", folder / "scored_plans.csv"
    config.write_text(config.read_text().replace("high = 1000", "high = 20") + FEW_FOLDS)
    honest = workbench.study(config, tmp_path / "honest", trials=12)

    table = pd.read_csv(data)
    columns = ["practicability", "economy", "reliability", "score"]
    table.loc[table["split"] == "test", columns] = table[columns] * -7 + [9, 8, 7, 99]
    table.to_csv(data, index=False)
    changed = workbench.study(config, tmp_path / "changed", trials=12)

    assert without_timings(changed) == without_timings(honest)
    assert (changed["best"], changed["defaults"]) == (honest["best"], honest["defaults"])
    assert changed["refit"]["test"]["mse"] > 1 > honest["refit"]["test"]["mse"]
    assert set(honest.table("trials")["anfis.training"]) == {"evidence", "jang"}
    assert honest["trials"]["pruned"] > 0 == honest["trials"]["failed"]


def test_a_stricter_hep_never_costs_less(case, tmp_path):
    run = workbench.study(case("hep-cost-study") / "study.toml", tmp_path / "out")
    table = run.table("trials").dropna(subset="plans.cheapest.cost")
    table = table.sort_values("target.required_hep", ascending=False)
    assert table["plans.cheapest.cost"].is_monotonic_increasing
    assert table["plans.cheapest.cost"].nunique() > 1
    assert (table["plans.cheapest.hep"] <= table["target.required_hep"]).all()
    assert any("illustrative" in warning for warning in run["warnings"])


def test_a_study_saved_in_format_1_goes_on(tmp_path, cli):
    folder = shutil.copytree(ROOT / "tests" / "fixtures" / "study-format-1", tmp_path / "study")
    saved = pd.read_csv(folder / "trials.csv")
    done = cli("study", folder / "config.toml", "--out", folder, "--trials", 4)
    assert done.status == 0
    assert "3 of 4 trials are finished" in done.err
    run = workbench.open_run(folder)
    assert run["trials"]["complete"] == 4
    pd.testing.assert_frame_equal(run.table("trials")[:3], saved)

    best = workbench.run(folder / "best.toml", tmp_path / "best")
    assert best["target"]["distance"] == approx(run["best"]["values"]["target.distance"])
