"""The tables and the chapter about the experts' weights."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from workbench.errors import listed
from workbench.experts import Consensus
from workbench.lab.report import GREY, Block, Chapter, Chart, Listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from workbench.kinds.ranking.experts._panel import Effects, ExpertPanel

_METHODS = {
    "equal": "No weights are given, so every expert counts alike.",
    "given": "The weights are those given, scaled to sum to 1.",
    "ahp": "The weights come from a pairwise comparison of the experts, by fuzzy AHP.",
    "consensus": "The weights come from how far the experts' pairwise comparisons agree.",
}


def tables(panel: ExpertPanel, effects: Effects) -> dict[str, pd.DataFrame]:
    """The step's tables, by file name."""
    found = {"expert_weights.csv": _weights(panel)} if panel.names else {}
    if panel.consensus and panel.consensus.history:
        found["consensus.csv"] = _rounds(panel.consensus, panel.names)
    if panel.stops:
        found["thresholds.csv"] = _stops(panel, effects)
    return found


def chapter(panel: ExpertPanel, effects: Effects) -> Chapter:
    """The weights, the rounds that led to them, and how they depend on the threshold."""
    opening = _METHODS[panel.method]
    if panel.method == "ahp":
        opening += (
            f" Its consistency ratio is {panel.comparisons['experts'].consistency_ratio:.2f}."
        )
    weights = _weights(panel).rename(columns=lambda name: name.replace("_", " "))
    blocks: list[Block] = [opening, Listing("The experts' weights.", weights, "expert_weights.csv")]
    if panel.consensus and panel.consensus.history:
        blocks += _consensus_blocks(panel, panel.consensus)
    if panel.stops:
        caption = "The weights if the rounds stop elsewhere."
        worded = {name.replace("_", " "): column for name, column in effects.items()}
        blocks += [_about_stops(panel), Listing(caption, _stops(panel, worded), "thresholds.csv")]
    return Chapter("Expert weights", blocks)


def _consensus_blocks(panel: ExpertPanel, consensus: Consensus) -> list[Block]:
    worst = [step.disagreement for step in consensus.history]
    threshold = panel.section.threshold

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.plot(worst, marker="o", markersize=3.5, label="the pair that disagrees most")
        axes.axhline(threshold, color=GREY, linestyle="--", label=f"threshold, {threshold:g}")
        axes.set(xlabel="round", ylabel="disagreement (ICI; 1 is full agreement)")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        axes.legend()

    return [
        "Each round pulls together the two experts who disagree most. Their disagreement starts "
        f"at {worst[0]:.4g} and ends at {worst[-1]:.4g} in round {consensus.rounds}, "
        f"{'within' if consensus.reached else 'still above'} the threshold of {threshold:g}.",
        Chart("consensus", "The consensus rounds.", draw, size=(8, 3)),
    ]


def _about_stops(panel: ExpertPanel) -> str:
    weights = np.array([stop.consensus.weights for stop in panel.stops])
    most = int(np.ptp(weights, axis=0).argmax())
    return (
        f"These weights depend on where the rounds stop. In the table below, {panel.names[most]}'s "
        f"moves most, from {weights[:, most].min():.3f} to {weights[:, most].max():.3f}."
    )


def _weights(panel: ExpertPanel) -> pd.DataFrame:
    table = pd.DataFrame({"expert": panel.names, "weight": panel.weights})
    if panel.consensus:
        matrices = panel.comparisons.values()
        table["consistency_ratio"] = [matrix.consistency_ratio for matrix in matrices]
        table["not_reciprocal"] = [
            listed(map("/".join, matrix.not_reciprocal)) or "none" for matrix in matrices
        ]
    return table


def _rounds(consensus: Consensus, names: Sequence[str]) -> pd.DataFrame:
    rows = [
        (number, names[step.first], names[step.second], step.disagreement)
        for number, step in enumerate(consensus.history)
    ]
    return pd.DataFrame(rows, columns=["round", "first", "second", "ici"])


def _stops(panel: ExpertPanel, effects: Effects) -> pd.DataFrame:
    settings = pd.DataFrame(
        [(way, limit, found.rounds, found.reached) for way, limit, found in panel.stops],
        columns=["reciprocals", "threshold", "rounds", "reached"],
    )
    weights = pd.DataFrame([stop.consensus.weights for stop in panel.stops], columns=panel.names)
    return pd.concat([settings.assign(**effects), weights], axis=1)
