"""The chapters of a ranking report."""

import numpy as np
import pandas as pd

from workbench.errors import listed
from workbench.kinds.ranking import _charts as charts
from workbench.kinds.ranking._findings import Findings
from workbench.kinds.ranking._tables import by_rank, criteria_table, ranking_columns
from workbench.lab.report import Block, Chapter, Listing

_VIEWS = ("ratio", "reference", "product")
_MERGES = {
    "borda": "the Borda sum: a point for each alternative ranked lower in a view",
    "dominance": "dominance: one alternative dominates another if it leads in most views",
    "entropy": "entropy weights and closeness to the best case",
}


def chapters(findings: Findings) -> list[Chapter]:
    """The order first, then the steps that led to it, then how firm it is."""
    return [
        _order(findings),
        *findings.problem.panel.chapters(findings.effects_of_stops),
        _criteria(findings),
        _views(findings),
        _firmness(findings),
    ]


def _order(findings: Findings) -> Chapter:
    text = f"The three views are merged by {_MERGES[findings.problem.config.ranking.merge]}."
    if ties := [" = ".join(tied) for tied in findings.places if len(tied) > 1]:
        text += f" Ties share a rank: {listed(ties, most=5)}."
    if circular := [findings.names[i] for i in findings.solution.ranking.circular]:
        text += f" Dominance is circular among {listed(circular)}."
    columns = ranking_columns(findings)
    kept = {key: value for key, value in columns.items() if not key.startswith(_VIEWS)}
    listing = Listing("The final order.", by_rank(findings, kept), "ranking.csv", charts.SHOWN, 5)
    return Chapter("Final order", [text, charts.order_chart(findings), listing])


def _criteria(findings: Findings) -> Chapter:
    table = _worded(criteria_table(findings))
    listing = Listing("The criterion weights.", table, "criterion_weights.csv", charts.SHOWN)
    blocks: list[Block] = [_about_weights(findings), charts.weights_chart(findings), listing]
    return Chapter("Criterion weights", blocks)


def _about_weights(findings: Findings) -> str:
    section = findings.problem.config.criteria
    if section.weights is not None:
        return "The weights are those given, scaled to sum to 1."
    within = (
        ", within the stated bounds and orderings" if section.bounds or section.orderings else ""
    )
    text = (
        f"The weights solve the nonlinear programme{within}. It favours criteria on which the "
        "alternatives are rated alike."
    )
    if not findings.weights_by_sigma:
        return f"{text} No preferences are stated, so σ plays no part."
    usual = [weights for sigma, weights in findings.weights_by_sigma.items() if sigma <= 0.9]
    return (
        f"{text} Here σ is {section.sigma:g}. From σ = 0 to 0.9 no weight moves by more than "
        f"{np.ptp(usual, axis=0).max():.2g}: the similarity term grows with the square of the "
        "number of alternatives, while the preference term shrinks."
    )


def _views(findings: Findings) -> Chapter:
    ranking = findings.solution.ranking
    text = (
        "The ratio system adds the weighted benefits and takes away the costs. The reference "
        "point looks at the criterion on which an alternative falls furthest short of the best. "
        "The full product multiplies the benefits and divides by the costs."
    )
    columns = ranking_columns(findings)
    kept = {key: value for key, value in columns.items() if key.startswith(_VIEWS)}
    if ranking.paper_value is not None:
        kept["paper's ratio value"] = ranking.paper_value
        text += " The paper's ratio value divides by the triangle's width, and loses its sign."
    table = _worded(by_rank(findings, kept))
    listing = Listing("Each view's value and rank.", table, "ranking.csv", charts.SHOWN)
    return Chapter("The three views", [text, charts.views_chart(findings), listing])


def _firmness(findings: Findings) -> Chapter:
    firmness, spread = findings.firmness, findings.problem.config.stability.spread
    text = (
        f"Each criterion weight is moved by up to {100 * spread:g}% of itself, in "
        f"{firmness.draws:,} draws."
    )
    if firmness.without:
        text += " Each expert is also left out in turn, and all weights are found again."
    text += " The table stability.csv has every alternative's ranges."
    blocks: list[Block] = [text, charts.ranges_chart(findings)]
    if firmness.at_stops:
        blocks.append(_about_stops(findings))
    if firmness.monte_carlo is not None:
        blocks.append(
            "Monte Carlo fuzzy AHP ranks by the experts' pairwise comparisons and uses no ratings, "
            "so a low correlation means that the two kinds of judgement disagree."
        )
    blocks.append(charts.methods_chart(findings))
    if findings.correlations:
        rows = [
            (charts.METHODS[method], value, findings.first_of(firmness.methods[method]))
            for method, value in findings.correlations.items()
        ]
        table = pd.DataFrame(rows, columns=["method", "Spearman correlation", "first"])
        blocks.append(Listing("How far other methods agree with the final order.", table, digits=3))
    return Chapter("How firm the order is", blocks)


def _about_stops(findings: Findings) -> str:
    ranks = findings.solution.ranking.ranks
    moves = np.abs(np.array(findings.firmness.at_stops) - ranks)
    if not moves.any():
        return "The order is the same wherever the consensus rounds stop."
    return (
        f"The order changes with where the consensus rounds stop: {moves.any(axis=0).sum():,} of "
        f"the {len(ranks):,} ranks move, by at most {moves.max():,}."
    )


def _worded(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: name.replace("_", " "))
