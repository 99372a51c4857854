import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import spearmanr

import workbench
from tests.planning import oracle
from workbench.ranking import criterion_weights, multimoora

RATIOS = ["practicability", "economy", "reliability"]
WEIGHTS = dict(zip(RATIOS, oracle.PAPER_WEIGHTS, strict=True))
BY_NAME = {measure.name: measure for measure in oracle.lng_measures()}
OWN_CATALOGUE = """measure,cost,days,training,procedures
<script>alert(1)</script>,2,1,9,
=SUM(A1),1,2,,6
压力 $x^$,3,-1,4,4
"""


def measures_of(label):
    return [BY_NAME[name] for name in label.split(" + ")]


def test_every_listed_plan_is_allowed_and_follows_from_its_measures(site):
    outcome, values = site.compute()
    plans = outcome.tables()["plans.csv"]
    assert [values["plans"][key] for key in ("allowed", "pool", "front", "exact")] == [
        248_832,
        248_448,
        160,
        True,
    ]
    assert plans["on_front"].sum() == 160
    assert 200 <= len(plans) <= 360
    for row in plans.itertuples():
        plan = measures_of(row.measures)
        ratios = oracle.ratios_of(plan, critical_failure=0.0082)
        assert oracle.is_allowed(plan, oracle.Constraints())
        assert row.hep == approx(oracle.hep_of(plan), rel=1e-9)
        assert (row.practicability, row.economy, row.reliability) == approx(ratios, abs=1e-9)
        assert row.past_critical == (min(ratios) < -1e-9)


def test_with_neither_scoring_nor_ranking_the_order_is_the_stated_mean(small_site):
    outcome, values = small_site.compute()
    plans = outcome.tables()["plans.csv"]
    assert plans["score"].tolist() == approx(plans[RATIOS].mean(axis=1).tolist())
    assert plans["score"].round(9).is_monotonic_decreasing
    assert values["plans"]["scored_by"] == "equal_weights"
    assert "by the plain mean of the three ratios" in outcome.answer


@pytest.mark.parametrize(("goal", "column"), [("cheapest", "cost"), ("quickest", "days")])
def test_the_goal_leads_the_answer_and_the_table(small_site, goal, column):
    outcome, values = small_site.compute(goal=goal, export="all")
    tables = outcome.tables()
    plans, pool = tables["plans.csv"], pd.concat(tables["pool.csv"])
    assert values["plans"][goal][column] == plans[column].iloc[0] == pool[column].min()
    assert plans[column].is_monotonic_increasing
    assert f"The {goal} plan" in outcome.answer
    assert plans["measures"].iloc[0] in outcome.answer


def test_the_best_plan_is_within_the_limits_though_others_score_more(small_site):
    small_site.settings["ranking"] = {
        "method": "weighted_sum",
        "weights": {"practicability": 0, "economy": 1, "reliability": 1},
    }
    plans = small_site.compute()[0].tables()["plans.csv"]
    assert plans["past_critical"].tolist()[:2] == [False, True]
    assert plans["score"].iloc[0] == plans["score"][~plans["past_critical"]].max()


def test_constraints_hold_in_every_plan(site):
    outcome, _ = site.compute(
        include=["Skills review"], exclude=["alarm_upgrade"], max_measures=4, limits="strict"
    )
    plans = outcome.tables()["plans.csv"]
    constraints = oracle.Constraints(("skills_review",), ("alarm_upgrade",), 4)
    assert len(plans) > 50
    assert all(oracle.is_allowed(measures_of(label), constraints) for label in plans["measures"])
    assert (plans[RATIOS] >= -1e-9).all(axis=None)


@pytest.mark.parametrize("method", ["exhaustive", "genetic"])
def test_the_whole_pool_can_be_exported(small_site, method):
    outcome, values = small_site.compute(export="all", method=method, effort=0.05)
    pool = pd.concat(outcome.tables()["pool.csv"])
    assert len(pool) == pool["measures"].nunique() == values["plans"]["pool"]
    assert pool["hep"].max() <= 0.002
    assert len(pool[pool["on_front"]].round(9).drop_duplicates(RATIOS)) == values["plans"]["front"]
    assert values["plans"]["exact"] == (method == "exhaustive")
    assert ("that the search found" in outcome.answer) == (method == "genetic")


def test_when_no_plan_meets_the_requirement_the_run_shows_the_closest(small_site, tmp_path):
    small_site.settings["target"]["required_hep"] = 0.00012
    small_site.settings["ranking"] = {}
    run = workbench.run(small_site.save(export="all"), out=tmp_path / "out")
    assert (run["plans"]["pool"], run["plans"]["best"]) == (0, None)
    assert run.table("plans").empty
    assert run.table("pool").empty
    assert run["plans"]["closest"]["hep"] == run.table("closest")["hep"].min() > 0.00012
    assert "The closest is" in run["answer"]


def test_without_a_target_every_allowed_plan_is_in_the_pool(small_site):
    del small_site.settings["target"]
    plans = small_site.compute()[1]["plans"]
    assert plans["pool"] == plans["allowed"] == 3 * 3 * 3 * 2**3
    assert plans["best"]["chance_met"] is None


def test_plans_share_the_draws_of_todays_interval(small_site):
    small_site.settings["target"]["required_hep"] = 0.005
    outcome, values = small_site.compute()
    chances = outcome.tables()["plans.csv"].set_index("measures")["chance_met"]
    assert 0.5 < chances[""] == values["assessment"]["interval"]["chance_met"] < chances.max()


def test_a_rise_through_min_max_is_warned_of_and_monotone_inference_has_none(small_site):
    outcome, values = small_site.compute()
    alarm = outcome.tables()["measure_effects.csv"].set_index("measure").loc["alarm_upgrade"]
    assert alarm["min_max_rise"]
    assert alarm["hep"] > values["assessment"]["hep"]
    assert any("Min-max" in each and "alarm_upgrade" in each for each in outcome.warnings)

    small_site.settings["assessment"]["inference"] = "monotone"
    outcome, _ = small_site.compute()
    assert not outcome.tables()["plans.csv"]["min_max_rise"].any()
    assert not any("Min-max" in each for each in outcome.warnings)


def test_stated_weights_give_the_papers_best_plan(site):
    site.settings["ranking"] = {"method": "weighted_sum", "weights": WEIGHTS}
    values = site.compute()[1]
    best = values["plans"]["best"]
    assert best["measures"] == values["ranking"]["best"] == ["two_more_fitters", "longer_window"]
    assert (best["score"], best["hep"]) == approx((1.5849, 0.00035649), rel=2e-5)
    assert (best["cost"], best["days"]) == (10.5, -1)


def test_the_front_is_ranked_by_the_programme_and_multimoora(small_site):
    small_site.settings["ranking"] = {}
    outcome, values = small_site.compute()
    plans, ranking = outcome.tables()["plans.csv"], values["ranking"]
    ratios = plans[RATIOS].to_numpy()
    weights = criterion_weights(ratios).weights
    assert plans["on_front"].all()
    assert list(ranking["weights"].values()) == approx(weights)
    assert plans["rank"].tolist() == multimoora(ratios.round(9), weights).ranks.tolist()
    assert plans["rank"].iloc[1:].is_monotonic_increasing
    expected = spearmanr(-plans["rank"].to_numpy(float), ratios @ weights).statistic
    assert ranking["agreement"]["weighted_sum"]["spearman"] == approx(expected)
    assert ranking["negative"] == np.sum(ratios.min(axis=1) < 0) > 0
    assert any("negative ratio (practicability)" in each for each in outcome.warnings)


def test_a_front_of_one_plan_is_ranked(small_site, tmp_path):
    small_site.settings["ranking"] = {}
    config = small_site.save(include=["longer_window"], max_measures=1)
    run = workbench.run(config, out=tmp_path / "out")
    assert run["ranking"]["best"] == ["longer_window"]
    assert run["ranking"]["agreement"]["weighted_sum"]["spearman"] is None


def test_the_shipped_measures_are_called_illustrative_however_they_were_saved(small_site):
    table = pd.read_csv(small_site.measures)
    table[::-1].to_csv(small_site.measures, sep=";", decimal=",", index=False)
    outcome, values = small_site.compute()
    assert values["plans"]["illustrative"]
    assert "illustrative" in outcome.answer
    assert outcome.tables()["plans.csv"]["illustrative"].all()


def test_a_users_own_catalogue_is_not_called_illustrative_and_stays_text(site, tmp_path):
    site.measures.write_text(OWN_CATALOGUE, encoding="utf-8")
    site.settings["ranking"] = {}
    run = workbench.run(site.save(), out=tmp_path / "out")
    page, table = (run.folder.joinpath(name).read_text() for name in ("report.html", "plans.csv"))
    assert "illustrative" not in (page + table).lower()
    assert "&lt;script&gt;alert(1)" in page
    assert "<script>alert" not in page
    assert "压力 $x^$" in page
    assert "\n'=SUM(A1)" in table


def test_the_reports_leading_plans_leave_out_padded_ones(site):
    site.settings["ranking"] = {"method": "weighted_sum", "weights": WEIGHTS}
    outcome, _ = site.compute()
    padded = "two_more_fitters + longer_window + toolbox_talks"
    blocks = [block for chapter in outcome.chapters() for block in chapter.blocks]
    [leading] = [block.table for block in blocks if getattr(block, "csv", None) == "plans.csv"]
    assert outcome.tables()["plans.csv"]["measures"][1] == padded
    assert len(leading) == 10
    assert padded not in leading["plan"].tolist()
