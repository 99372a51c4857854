"""The first step: from the marks to each task's HEP, how sure it is, and what moves it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench._arrays import scaled_weights
from workbench._types import Floats, Progress
from workbench.cream import Cream, Interval, Panel, Uncertainty, least_rises, sweep, uncertainty
from workbench.errors import InputError, listed, located, quoted
from workbench.kinds.cream._config import AssessmentSection
from workbench.kinds.cream._marks import MarkSheet
from workbench.kinds.cream._model import Place, model_warnings
from workbench.tables import arranged, by_name, positions

_SOLE_TASK = "human_error"


@dataclass(frozen=True, eq=False)
class Assessment:
    """Today's HEPs. What is not about all tasks is about the one in `focus`.

    Attributes
    ----------
    heps : ndarray, shape (tasks,)
    focus : int
        The task that further steps work on.
    draws : ndarray, shape (draws, cpcs), optional
        Its marks under the bootstrap.
    """

    model: Cream
    tasks: list[str]
    experts: list[str]
    panel: Panel
    heps: Floats
    focus: int
    required_hep: float | None
    uncertainty: Uncertainty
    draws: Floats | None
    swing: float
    warnings: list[str]

    @property
    def task(self) -> str:
        """The name of the task in focus."""
        return self.tasks[self.focus]

    @property
    def hep(self) -> float:
        """Its HEP."""
        return float(self.heps[self.focus])

    @property
    def falls_short(self) -> bool:
        """Whether there is a requirement, and that HEP is above it."""
        return self.required_hep is not None and self.hep > self.required_hep

    @property
    def interval(self) -> Interval | None:
        """The spread of that HEP, if several experts marked the task."""
        return self.uncertainty.tasks[self.focus]

    @cached_property
    def marks(self) -> Floats:
        """The pooled marks, shape (cpcs,)."""
        return self.panel.pooled[self.focus]

    @cached_property
    def degrees(self) -> Floats:
        """The modes' degrees, shape (modes,)."""
        return self.model.modes(self.marks)

    @cached_property
    def expert_heps(self) -> dict[str, float]:
        """The HEP by the marks of each expert who gave any."""
        heps = self.model.hep(self.panel.alone[self.focus]).tolist()
        spoke = ~np.isnan(self.panel.marks[self.focus]).all(axis=1)
        return {self.experts[i]: heps[i] for i in np.flatnonzero(spoke)}

    @cached_property
    def swings(self) -> Floats:
        """The HEP with each CPC in turn `swing` marks lower and higher, shape (cpcs, 2)."""
        moved = np.clip(self.marks[:, np.newaxis] + [-self.swing, self.swing], 0, 100)
        return sweep(self.model, self.marks, moved)

    @cached_property
    def least_rises(self) -> dict[str, float | None] | None:
        """How far each CPC alone must rise to meet the requirement, if there is one."""
        if self.required_hep is None:
            return None
        return least_rises(self.model, self.marks, self.required_hep)

    @property
    def cross_check(self) -> float | None:
        """The crisp HEP of the literature, which is calibrated for nine CPCs."""
        if len(self.model.cpcs) != 9:
            return None
        return 0.00562 * 10 ** (0.25 * float(self.model.index(self.marks)))


def assess(
    model: Cream,
    sheet: MarkSheet,
    weights: Floats | None,
    section: AssessmentSection,
    *,
    required_hep: float | None,
    seed: int,
    place: Place,
    progress: Progress,
) -> Assessment:
    """Pool the marks and assess every task. `weights` override any in the table."""
    warnings = [*model_warnings(section, model), *sheet.warnings]
    if weights is not None and sheet.weights is not None:
        warnings.append(f"{sheet.name}: its weights are not used, because others were given.")
    sheet = _by_expert_name(sheet if weights is None else replace(sheet, weights=weights))
    panel = _panel(model, sheet)
    warnings += _skips(model, sheet)
    heps = model.hep(panel.pooled)
    tasks = sheet.tasks or [section.task or _SOLE_TASK]
    focus = int(heps.argmax())
    if section.task:
        with located(place("task")):
            [focus] = positions([section.task], tasks, "the tasks")

    spread, draws = Uncertainty((None,) * len(tasks), None), None
    if section.draws:
        with located(place("draws")):
            spread = uncertainty(
                model, panel, required_hep, draws=section.draws, seed=seed, progress=progress
            )
        if spread.tasks[focus] is None:
            warnings.append("Only one expert's marks count, so the HEP has no interval.")
        else:
            draws = panel.bootstrap(section.draws, seed, focus)
    return Assessment(
        model=model,
        tasks=tasks,
        experts=sheet.experts,
        panel=panel,
        heps=heps,
        focus=focus,
        required_hep=required_hep,
        uncertainty=spread,
        draws=draws,
        swing=section.swing,
        warnings=warnings,
    )


def weights_in_order(given: dict[str, float], experts: list[str]) -> Floats:
    """Weights by name as an array in the order of `experts`. Each must have exactly one."""
    return scaled_weights(arranged(given, experts, "the table's experts"), len(experts))


def _by_expert_name(sheet: MarkSheet) -> MarkSheet:
    """The experts in the order of their names, so that no draw follows the table's order."""
    order = by_name(sheet.experts)
    return replace(
        sheet,
        experts=[sheet.experts[i] for i in order],
        marks=sheet.marks[:, order],
        weights=None if sheet.weights is None else sheet.weights[order],
    )


def _panel(model: Cream, sheet: MarkSheet) -> Panel:
    """The panel, with a CPC that nobody marks refused by name."""
    unmarked = np.isnan(sheet.marks)
    faults = [(unmarked, "there is no mark for")]
    if sheet.weights is not None:
        faults.append((unmarked[:, sheet.weights > 0], "only experts of weight 0 mark"))
    for skipped, fault in faults:
        bare = np.asarray(skipped.all(axis=1))
        for task in np.flatnonzero(bare.any(axis=1))[:1]:
            cpcs = listed(model.cpcs[cpc] for cpc in np.flatnonzero(bare[task]))
            where = f" in the task {quoted(sheet.tasks[task])}" if sheet.tasks else ""
            raise InputError(f"{sheet.name}: {fault} the CPC {cpcs}{where}.")
    return Panel(sheet.marks, sheet.weights)


def _skips(model: Cream, sheet: MarkSheet, most: int = 5) -> list[str]:
    """Say who skipped what."""
    skipped = np.isnan(sheet.marks)
    gaps = np.argwhere(skipped.any(axis=2))
    said = []
    for task, expert in gaps[:most]:
        cpcs = [model.cpcs[cpc] for cpc in np.flatnonzero(skipped[task, expert])]
        what = "every CPC" if len(cpcs) == len(model.cpcs) else listed(cpcs)
        where = f" in the task {quoted(sheet.tasks[task])}" if sheet.tasks else ""
        said.append(
            f"{sheet.experts[expert]} skipped {what}{where}, "
            "so the other experts were reweighted there."
        )
    if len(gaps) > most:
        said.append(f"In all, {skipped.sum():,} marks were skipped and reweighted in this way.")
    return said
