"""The plans as values for result.json, and as tables."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from workbench.kinds.cream.plans._findings import Findings
from workbench.kinds.cream.plans._ranking import FrontRanking
from workbench.lab import Steps
from workbench.planning import RATIOS, Plans

if TYPE_CHECKING:
    import pandas as pd

GOALS = ("best", "cheapest", "quickest")


def values(findings: Findings) -> dict[str, Any]:
    """The keys ``plans`` and, if the front was ranked, ``ranking``."""
    pool, rows = findings.pool, findings.rows
    named = {goal: _plan(findings, findings.plans[[row]]) for goal, row in rows.items()}
    readable = pool.allowed is not None and pool.allowed <= sys.float_info.max
    plans = {
        "method": "exhaustive" if pool.exact else "genetic",
        "exact": pool.exact,
        "illustrative": bool(findings.posed.measures.illustrative),
        "allowed": pool.allowed if readable else None,
        "evaluated": pool.evaluated,
        "pool": pool.size,
        "within_limits": pool.within_limits,
        "front": len(pool.front),
        "outside_training": findings.census.outside if findings.scorer else None,
        "failure": asdict(findings.problem.failure),
        "goal": findings.posed.section.goal,
        "scored_by": findings.basis,
        "draws": 0 if findings.draws is None else len(findings.draws),
        **{goal: named.get(goal) for goal in GOALS},
        "closest": _plan(findings, pool.closest[:1]) if len(pool.closest) else None,
    }
    if findings.ranking is None:
        return {"plans": plans}
    return {"plans": plans, "ranking": _ranking_values(findings, findings.ranking)}


def _plan(findings: Findings, one: Plans) -> dict[str, Any]:
    return {
        "measures": findings.problem.catalogue.members(one.chosen[0]),
        "cost": one.cost[0],
        "days": one.days[0],
        "hep": one.hep[0],
        "failure": one.failure[0],
        **dict(zip(RATIOS, one.ratios[0], strict=True)),
        "score": one.score[0] if findings.rows or findings.score else None,
        "past_critical": not one.within_limits[0],
        "chance_met": findings.chances(one)[0],
    }


def _ranking_values(findings: Findings, ranking: FrontRanking) -> dict[str, Any]:
    best = ranking.front.chosen[ranking.best(ranking.method)]
    return {
        "method": ranking.method,
        "weights": dict(zip(RATIOS, ranking.weights, strict=True)),
        "best": findings.problem.catalogue.members(best),
        "negative": (~ranking.front.within_limits).sum(),
        "agreement": {other: asdict(each) for other, each in ranking.agreements().items()},
    }


def tables(findings: Findings, steps: Steps) -> dict[str, pd.DataFrame | Iterable[pd.DataFrame]]:
    """Every table, by its file name."""
    import pandas as pd

    plans = plan_table(findings, findings.plans)
    plans["min_max_rise"] = findings.rises.plans | findings.rises.with_a_measure
    plans["chance_met"] = findings.chances(findings.plans, steps("Resampling each plan"))
    if findings.ranking:
        plans["rank"] = pd.Series(findings.ranks, dtype="Int64").mask(findings.ranks == 0)
    whole = {"plans.csv": plans, "measure_effects.csv": measure_table(findings)}
    if len(closest := findings.pool.closest):
        whole["closest.csv"] = _frame(findings, closest, chance_met=findings.chances(closest))
    if findings.ranking:
        whole["plan_ranking.csv"] = ranking_table(findings, findings.ranking)
    marked: dict[str, pd.DataFrame | Iterable[pd.DataFrame]]
    marked = {name: _marked(findings, table) for name, table in whole.items()}
    if findings.posed.section.export == "all":
        marked["pool.csv"] = _pool_tables(findings, steps)
    return marked


def plan_table(findings: Findings, plans: Plans) -> pd.DataFrame:
    """Plans of the pool with their scores and flags."""
    table = _frame(findings, plans)
    table.insert(5, "score", plans.score)
    table.insert(6, "on_front", findings.pool.on_front(plans))
    if findings.scorer:
        table["outside_training"] = findings.scorer.is_outside(plans.ratios)
    return table


def measure_table(findings: Findings) -> pd.DataFrame:
    """What each measure does when it is taken with only what it requires."""
    import pandas as pd

    singles, catalogue = findings.singles, findings.problem.catalogue
    front = findings.pool.front
    return pd.DataFrame(
        {
            "measure": catalogue.names,
            "description": [measure.description for measure in catalogue.measures],
            "cost": singles.cost,
            "days": singles.days,
            "hep": singles.hep,
            "min_max_rise": findings.single_rises.plans,
            "share_of_front": front.chosen.sum(axis=0) / max(len(front), 1),
        }
    )


def ranking_table(findings: Findings, ranking: FrontRanking) -> pd.DataFrame:
    """The front, first to last, with its rank by every method and in MULTIMOORA's views."""
    views = ranking.multimoora
    table = _frame(findings, ranking.front)[["measures", *RATIOS, "past_critical"]]
    table.insert(0, "rank", ranking.ranks(ranking.method))
    for method in ranking.scores:
        table[f"{method}_rank"] = ranking.ranks(method)
    table["ratio_rank"] = views.ratio.ranks
    table["reference_rank"] = views.reference.ranks
    table["product_rank"] = views.product.ranks
    return table.iloc[ranking.order(ranking.method)]


def _pool_tables(findings: Findings, steps: Steps) -> Iterator[pd.DataFrame]:
    progress, done = steps("Writing the pool"), 0
    dropped = [] if findings.score else ["score"]
    yield _marked(findings, plan_table(findings, findings.plans[:0]).drop(columns=dropped))
    for chosen in findings.census.replay():
        plans = findings.problem.evaluate(chosen, findings.score)
        yield _marked(findings, plan_table(findings, plans).drop(columns=dropped))
        done += len(plans)
        progress(done, findings.pool.size)


def _frame(findings: Findings, plans: Plans, **more: object) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(
        {
            "measures": [findings.problem.catalogue.label(plan) for plan in plans.chosen],
            "hep": plans.hep,
            **dict(zip(RATIOS, plans.ratios.T, strict=True)),
            "cost": plans.cost,
            "days": plans.days,
            "failure": plans.failure,
            "past_critical": ~plans.within_limits,
            **more,
        }
    )


def _marked(findings: Findings, table: pd.DataFrame) -> pd.DataFrame:
    """A table travels without its report, so it says itself that its data is invented."""
    return table.assign(illustrative=True) if findings.posed.measures.illustrative else table
