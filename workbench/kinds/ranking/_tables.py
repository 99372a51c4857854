"""The tables of a ranking run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from workbench._types import Floats
from workbench.kinds.ranking._findings import Findings
from workbench.ranking import Ranking, RankRange


def tables(findings: Findings) -> dict[str, pd.DataFrame]:
    """Every table, by its file name."""
    found = {
        "ranking.csv": by_rank(findings, ranking_columns(findings)),
        "views.csv": by_rank(findings, _view_columns(findings)),
        "stability.csv": by_rank(findings, _stability_columns(findings)),
        "normalised.csv": _normalised(findings),
        "criterion_weights.csv": criteria_table(findings),
    }
    if findings.weights_by_sigma:
        found["sigma.csv"] = sigma_table(findings)
    return found | findings.problem.panel.tables(findings.effects_of_stops)


def by_rank(findings: Findings, columns: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each alternative, from first to last."""
    table = pd.DataFrame({_heading(findings, columns): findings.names, **columns})
    return table.iloc[findings.solution.ranking.order].reset_index(drop=True)


def ranking_columns(findings: Findings) -> dict[str, Any]:
    """The final order, and each view's value and rank."""
    ranking, settings = findings.solution.ranking, findings.problem.config.ranking
    long_names = findings.problem.alternatives.names
    columns: dict[str, Any] = {"name": long_names} if long_names else {}
    columns |= {"rank": ranking.ranks, "score": ranking.score}
    if settings.merge == "entropy":
        reached = [ranking.score >= settings.grades.high, ranking.score >= settings.grades.medium]
        columns["grade"] = np.select(reached, ["high", "medium"], "low")
    views = {"ratio": ranking.ratio, "reference": ranking.reference, "product": ranking.product}
    for name, view in views.items():
        columns |= {name: view.value, f"{name}_rank": view.ranks}
    return columns


def criteria_table(findings: Findings) -> pd.DataFrame:
    """The criterion weights, and the programme's terms behind them."""
    problem, programme = findings.problem, findings.solution.programme
    table = pd.DataFrame(
        {
            "criterion": problem.ratings.criteria,
            "direction": np.where(problem.cost, "cost", "benefit"),
            "weight": findings.solution.weights,
        }
    )
    if programme is not None:
        if programme.preference_term is not None:
            table["preference_term"] = programme.preference_term
        table["similarity_term"] = programme.similarity_term
    return table


def sigma_table(findings: Findings) -> pd.DataFrame:
    """A row for each σ, and a column for each criterion."""
    rows = [(sigma, *weights) for sigma, weights in findings.weights_by_sigma.items()]
    return pd.DataFrame(rows, columns=["sigma", *findings.problem.ratings.criteria])


def _view_columns(findings: Findings) -> dict[str, Any]:
    ranking = findings.solution.ranking
    columns = _triangle_columns(ranking, "")
    if findings.outer is not None:
        columns |= _triangle_columns(findings.outer, "_outer")
    if ranking.paper_value is not None:
        columns["ratio_value"] = ranking.paper_value
    return columns | {"closeness": findings.firmness.merges["entropy"].score}


def _triangle_columns(ranking: Ranking, which: str) -> dict[str, Any]:
    return (
        _ends(f"ratio{which}_", ranking.ratio.ends)
        | _ends(f"product{which}_", ranking.product.ends)
        | _ends(f"inverse_product{which}_", 1 / ranking.product.ends)
    )


def _stability_columns(findings: Findings) -> dict[str, Any]:
    firmness = findings.firmness
    columns: dict[str, Any] = {"rank": findings.solution.ranking.ranks}
    columns |= {f"{method}_rank": ranks for method, ranks in firmness.methods.items()}
    if firmness.monte_carlo is not None:
        columns["ahp_priority"] = firmness.monte_carlo.priority
        columns |= _range("ahp", firmness.monte_carlo.ranks)
    columns |= _range("weights", firmness.perturbed)
    if firmness.left_out is not None:
        columns |= _range("experts", firmness.left_out)
    return columns | {f"without_{name}": ranks for name, ranks in firmness.without.items()}


def _normalised(findings: Findings) -> pd.DataFrame:
    criteria = findings.problem.ratings.criteria
    columns: dict[str, Any] = {"criterion": criteria * len(findings.names)}
    columns |= _ends("", findings.solution.ranking.normalised)
    if findings.outer is not None:
        columns |= _ends("outer_", findings.outer.normalised)
    names = [name for name in findings.names for _ in criteria]
    return pd.DataFrame({_heading(findings, columns): names, **columns})


def _heading(findings: Findings, others: Mapping[str, Any]) -> str:
    """The user's own heading for the alternatives, unless it is empty or one of ours."""
    heading = findings.problem.ratings.column
    return heading if heading and heading.casefold() not in others else "alternative"


def _ends(prefix: str, triangles: Floats) -> dict[str, Any]:
    return {f"{prefix}{end}": triangles[..., i].ravel() for i, end in enumerate("lmu")}


def _range(prefix: str, found: RankRange) -> dict[str, Any]:
    return {f"{prefix}_{part}": getattr(found, part) for part in ("best", "worst", "first")}
