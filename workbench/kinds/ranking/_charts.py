"""The figures of a ranking run. Those by alternative show the leading ones."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from workbench._types import Ints
from workbench.kinds.ranking._findings import Findings
from workbench.lab.report import COLOURS, GREY, Chart, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SHOWN = 20
_MARKERS = "osD^v"

METHODS = {
    "borda": "Borda",
    "dominance": "dominance",
    "entropy": "entropy",
    "crisp": "crisp MULTIMOORA",
    "ahp": "Monte Carlo fuzzy AHP",
}
SCORES = {
    "borda": "Borda points",
    "dominance": "alternatives dominated, less those dominating",
    "entropy": "closeness to the best case (0 to 1)",
}


def order_chart(findings: Findings) -> Chart:
    """The merged scores."""
    shown = _leading(findings)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        bars = axes.barh(range(len(shown)), findings.solution.ranking.score[shown], height=0.65)
        axes.bar_label(bars, fmt="%.5g", padding=3, fontsize=8)
        axes.set_xlabel(SCORES[findings.problem.config.ranking.merge])
        axes.margins(x=0.08)
        _name_rows(axes, findings)

    return _chart(findings, "order", "The final order.", draw)


def views_chart(findings: Findings) -> Chart:
    """The three views side by side."""
    ranking, shown = findings.solution.ranking, _leading(findings)
    views = {
        "ratio system (larger is first)": ranking.ratio,
        "distance to the reference point\n(smaller is first)": ranking.reference,
        "full product (larger is first)": ranking.product,
    }

    def draw(figure: Figure) -> None:
        panels, rows = figure.subplots(1, 3, sharey=True), np.arange(len(shown))
        for axes, colour, (title, view) in zip(panels, COLOURS, views.items(), strict=False):
            ends = view.ends[shown]
            centre = view.value[shown] if view is ranking.reference else ends.mean(axis=1)
            axes.hlines(rows, ends.min(axis=1), ends.max(axis=1), color=colour, alpha=0.55, lw=3)
            axes.plot(centre, rows, "o", color=colour, markersize=4.5)
            axes.set_xlabel(title)
            axes.locator_params(axis="x", nbins=3)
            axes.grid(axis="y")
        _name_rows(panels[0], findings)

    caption = "The three views, in the final order. A bar spans the lower, middle and upper ends."
    return _chart(findings, "views", caption, draw)


def methods_chart(findings: Findings) -> Chart:
    """Each alternative's rank by every method."""
    methods, shown = findings.firmness.methods, _leading(findings)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        offsets = np.linspace(-0.26, 0.26, len(methods))
        for marker, offset, (method, ranks) in zip(
            _MARKERS, offsets, methods.items(), strict=False
        ):
            rows = np.arange(len(shown)) + offset
            axes.plot(ranks[shown], rows, marker, markersize=4.5, label=METHODS[method])
        axes.set_yticks(np.arange(len(shown)) + 0.5, minor=True)
        axes.tick_params(which="minor", length=0)
        axes.grid(axis="y", which="minor")
        _rank_axis(figure, axes, findings)

    return _chart(findings, "methods", "The rank by each method.", draw, row_height=0.32)


def ranges_chart(findings: Findings) -> Chart:
    """Each alternative's range of ranks."""
    firmness, shown = findings.firmness, _leading(findings)
    ranges = {"criterion weights perturbed": firmness.perturbed}
    if firmness.left_out is not None:
        ranges["one expert left out"] = firmness.left_out

    def draw(figure: Figure) -> None:
        axes, rows = figure.subplots(), np.arange(len(shown))
        height = 0.6 / len(ranges)
        for number, (title, found) in enumerate(ranges.items()):
            best, worst = found.best[shown] - 0.2, found.worst[shown] + 0.2
            level = rows - 0.3 + (number + 0.5) * height
            axes.barh(level, worst - best, height=height, left=best, label=title)
        ranks = findings.solution.ranking.ranks[shown]
        axes.plot(ranks, rows, "o", color="black", markerfacecolor="white", label="final rank")
        axes.use_sticky_edges = False
        _rank_axis(figure, axes, findings)

    return _chart(findings, "rank_ranges", "Each alternative's range of ranks.", draw)


def weights_chart(findings: Findings) -> Chart:
    """The criterion weights, and beside them how they move with σ."""
    criteria, weights = findings.problem.ratings.criteria, findings.solution.weights
    by_sigma = findings.weights_by_sigma
    heaviest = np.argsort(-weights, kind="stable")[:SHOWN]
    colours = [COLOURS[i] if i < len(COLOURS) else GREY for i in range(len(heaviest))]

    def draw(figure: Figure) -> None:
        bars, *others = figure.subplots(1, 2 if by_sigma else 1, squeeze=False)[0]
        rows, names = range(len(heaviest)), [label(criteria[j]) for j in heaviest]
        colour = colours if by_sigma else COLOURS[0]
        drawn = bars.barh(rows, weights[heaviest], 0.6, color=colour, tick_label=names)
        bars.bar_label(drawn, fmt="%.3f", padding=3, fontsize=8)
        bars.set(xlabel="weight (all sum to 1)", xlim=(0, 1.15 * weights.max()))
        bars.invert_yaxis()
        for lines in others:
            lines.set_prop_cycle(color=colours)
            lines.plot(list(by_sigma), np.array(list(by_sigma.values()))[:, heaviest])
            lines.axvline(findings.problem.config.criteria.sigma, color=GREY, linestyle=":")
            lines.set(xlabel="σ, the share for the stated preferences", ylabel="weight")

    caption = "The criterion weights" + (", and how they move with σ." if by_sigma else ".")
    if len(criteria) > SHOWN:
        caption += f" The heaviest {SHOWN} are shown."
    height = max(2.8 if by_sigma else 0, 0.9 + 0.26 * len(heaviest))
    return Chart("criterion_weights", caption, draw, size=(8, height))


def _leading(findings: Findings) -> Ints:
    return findings.solution.ranking.order[:SHOWN]


def _chart(
    findings: Findings,
    name: str,
    caption: str,
    draw: Callable[[Figure], None],
    row_height: float = 0.24,
) -> Chart:
    count = len(findings.names)
    if count > SHOWN:
        caption += f" The first {SHOWN} of {count:,} are shown."
    return Chart(name, caption, draw, size=(8, 1.1 + row_height * min(count, SHOWN)))


def _name_rows(axes: Axes, findings: Findings) -> None:
    shown = _leading(findings)
    axes.set_yticks(range(len(shown)), [label(findings.names[i]) for i in shown])
    axes.set_ylim(len(shown) - 0.5, -0.5)
    axes.set_ylabel(label(findings.problem.ratings.column or "alternative"))


def _rank_axis(figure: Figure, axes: Axes, findings: Findings) -> None:
    axes.set_xlabel("rank (1 is first)")
    axes.locator_params(axis="x", integer=True, nbins=14, min_n_ticks=1)
    axes.set_xlim(left=0.5)
    _name_rows(axes, findings)
    figure.legend(loc="outside upper center", ncols=5)
