"""The second step: the mode degrees that meet the requirement, with its chapter and figures."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from workbench.cream import GeneticSearch, Target, find_target
from workbench.errors import located
from workbench.kinds.cream._assessment import Assessment
from workbench.kinds.cream._config import TargetSection
from workbench.kinds.cream._figures import BLUE, RED
from workbench.lab import Outcome
from workbench.lab.report import GREY, Block, Chapter, Chart, Listing, label
from workbench.tables import positions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RESOLUTION = 1e-10  # of the search's distances
_VANISHING = (
    "Every target degree is nearly 0: the HEP depends on the degrees' proportions, so the nearest "
    "ones shrink away. Fix one mode at a degree above 0 to get a target that marks can reach."
)


def target_step(section: TargetSection, today: Assessment, seed: int) -> Outcome:
    """Search for the target. A requirement that is met, or cannot be, is an answer too."""
    modes = today.model.control_modes.names
    search = GeneticSearch(section.population, section.generations, section.mutation)
    with located("key target.fix"):
        held = [modes[i] for i in positions(section.fix, modes, "the modes")]
        fix = dict(zip(held, section.fix.values(), strict=True))
        target = find_target(
            today.model, today.degrees, section.required_hep, fix=fix, search=search, seed=seed
        )
    reached = target.status != "cannot be met"
    degrees = dict(zip(modes, target.degrees, strict=True))
    values = {
        "status": target.status,
        "required_hep": section.required_hep,
        "modes": degrees if reached else None,
        "hep": target.hep if reached else None,
        "distance": target.distance if reached else None,
        "lowest_hep": None if reached else target.hep,
        "generations": max(len(target.history) - 1, 0),
        "evaluations": len(target.history) * search.population,
    }
    verdict = _verdict(today, target, fixed=bool(fix))
    return Outcome(
        answer="" if reached else verdict,
        values={"target": values},
        warnings=[_VANISHING] if reached and target.degrees.max() < 0.01 else [],
        chapters=lambda: [Chapter("The target", [verdict, *_blocks(today, target)])],
    )


def _verdict(today: Assessment, target: Target, *, fixed: bool) -> str:
    held = "With the fixed degrees held, t" if fixed else "T"
    if target.status == "already met":
        return "The requirement is already met, so no search is needed."
    if target.status == "cannot be met":
        return f"{held}he requirement cannot be met: the lowest reachable HEP is {target.hep:.4g}."
    return (
        f"{held}he mode degrees nearest to today's that meet the requirement lie "
        f"{target.distance:.4g} away, and give a HEP of {target.hep:.4g}."
    )


def _blocks(today: Assessment, target: Target) -> list[Block]:
    import pandas as pd

    if target.status == "already met":
        return []
    goal = "target" if target.status == "found" else "lowest HEP"
    modes = today.model.control_modes.names
    table = pd.DataFrame({"mode": modes, "today": today.degrees, goal: target.degrees.round(9)})
    blocks: list[Block] = [Listing("The degrees of the control modes.", table)]
    if target.status == "found":
        caption = "The degrees that meet the requirement, and the nearest of them."
        if np.count_nonzero(target.degrees + today.degrees) > 2:
            caption += " The other modes are held at their target degrees."
        blocks.append(Chart("feasible-region", caption, partial(_draw_region, today, target)))
    if len(target.history) and target.free.sum() > 1:  # a lone mode is settled at the start
        caption = (
            "The convergence of the genetic search: how much further from today's degrees than the "
            "answer each generation lies. Every individual meets the requirement."
        )
        blocks.append(Chart("convergence", caption, partial(_draw_history, target), (8, 2.6)))
    return blocks


def _draw_region(today: Assessment, target: Target, figure: Figure) -> None:
    """The plane of the two modes that change most."""
    assert today.required_hep is not None
    change = np.abs(target.degrees - today.degrees) + 1e-9 * today.degrees
    x, y = plane = np.sort(np.argsort(-change, kind="stable")[:2])
    steps = np.linspace(1e-6, 1, 121)
    degrees = np.tile(target.degrees, (len(steps), len(steps), 1))
    degrees[..., x], degrees[..., y] = np.meshgrid(steps, steps)
    excess = np.log10(today.model.hep_of_modes(degrees) / today.required_hep)

    axes = figure.subplots()
    axes.contourf(steps, steps, excess, levels=[-np.inf, 0], colors=[BLUE], alpha=0.18)
    if excess.min() < 0 < excess.max():
        axes.contour(steps, steps, excess, levels=[0], colors=[BLUE], linewidths=1.2)
    axes.fill([], [], color=BLUE, alpha=0.18, label=f"HEP at most {today.required_hep:g}")
    ends = np.array([today.degrees[plane], target.degrees[plane]])
    axes.plot(*ends.T, color=GREY, linewidth=1)
    for (a, b), name, marker, colour in zip(
        ends, ["today", "target"], "oD", ["black", RED], strict=True
    ):
        text = f"{name} ({a:.3f}, {b:.3f})"
        axes.plot(a, b, marker, color=colour, label=text, clip_on=False, zorder=3)
    names = [label(mode) for mode in today.model.control_modes.names]
    axes.set(xlabel=f"degree of {names[x]}", ylabel=f"degree of {names[y]}", aspect="equal")
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.legend(loc="center left", bbox_to_anchor=(1.04, 0.5))


def _draw_history(target: Target, figure: Figure) -> None:
    axes = figure.subplots()
    best, median = np.maximum(target.history.T - target.distance, _RESOLUTION)
    axes.plot(median, color=RED, linestyle="--", label="median individual")
    axes.plot(best, color=BLUE, label="best individual")
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="generation", xlim=(0, len(best) - 1))
    axes.set(yscale="log", ylabel="distance beyond the answer's", ylim=(_RESOLUTION / 3, 1))
    axes.legend()
