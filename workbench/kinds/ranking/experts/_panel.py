"""The step that turns [experts] into weights."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from workbench._arrays import scaled_weights
from workbench._types import Floats
from workbench.errors import listed, located
from workbench.experts import Comparison, Consensus, fuzzy_ahp, reach_consensus
from workbench.kinds.ranking.experts._comparisons import read_comparison
from workbench.kinds.ranking.experts._section import ExpertsSection
from workbench.lab import InputFile
from workbench.tables import arranged

if TYPE_CHECKING:
    import pandas as pd

    from workbench.lab.report import Chapter

_ACCEPTABLE_RATIO = 0.1
_OTHER_THRESHOLDS = (1.05, 1.01, 1.005)
_EXPERTS = "the table's experts"

Effects: TypeAlias = Mapping[str, Sequence[object]]
"""What each of a panel's `stops` does to the caller's own result, as columns for their table."""


class Stop(NamedTuple):
    """The consensus under one choice of where its rounds stop."""

    reciprocals: str
    threshold: float
    consensus: Consensus


@dataclass(frozen=True, eq=False)
class ExpertPanel:
    """The experts' weights, and what a run shows about them.

    Attributes
    ----------
    names : tuple of str
    weights : array of shape (experts,)
        In the order of `names`, summing to 1.
    comparisons : mapping of str to Comparison
        The matrices as written: each expert's for a consensus, or "experts" for fuzzy AHP.
    """

    section: ExpertsSection
    method: Literal["equal", "given", "ahp", "consensus"]
    names: tuple[str, ...]
    weights: Floats
    comparisons: Mapping[str, Comparison] = field(default_factory=dict)
    consensus: Consensus | None = None

    @cached_property
    def stops(self) -> list[Stop]:
        """The consensus at other thresholds too. Fewer than three experts always weigh alike."""
        if self.consensus is None or len(self.names) < 3:
            return []
        matrices = list(self.comparisons.values())
        unmatched = any(matrix.not_reciprocal for matrix in matrices)
        chosen = self.section.reciprocals
        return [
            Stop(way, limit, reach_consensus(matrices, threshold=limit, reciprocals=way))
            for way in ("keep", "repair")
            if way == chosen or (way == "repair" and unmatched)
            for limit in sorted({*_OTHER_THRESHOLDS, self.section.threshold}, reverse=True)
        ]

    def without(self, expert: int) -> Floats:
        """The weights had one of several experts been absent. A consensus is reached anew."""
        if self.consensus is not None:
            others = [m for i, m in enumerate(self.comparisons.values()) if i != expert]
            return np.insert(_consensus(others, self.section).weights, expert, 0.0)
        rest = np.delete(self.weights, expert)
        return np.insert(scaled_weights(rest if rest.any() else None, len(rest)), expert, 0.0)

    @property
    def warnings(self) -> list[str]:
        """Faults in the matrices, and a consensus that was not reached."""
        return [*self._matrix_warnings(), *(self.consensus.warnings if self.consensus else ())]

    @property
    def values(self) -> dict[str, Any]:
        """The keys `expert_weights` and `expert_weighting` of result.json."""
        details: dict[str, Any] = {"method": self.method}
        if matrices := self.comparisons.items():
            details["consistency_ratios"] = {name: m.consistency_ratio for name, m in matrices}
            details["not_reciprocal"] = {name: m.not_reciprocal for name, m in matrices}
        if self.consensus and self.consensus.history:
            details["consensus"] = {
                "reached": self.consensus.reached,
                "rounds": self.consensus.rounds,
                "initial_ici": self.consensus.history[0].disagreement,
                "final_ici": self.consensus.history[-1].disagreement,
            }
        weights = dict(zip(self.names, self.weights.tolist(), strict=True))
        return {"expert_weights": weights, "expert_weighting": details}

    def tables(self, effects: Effects | None = None) -> dict[str, pd.DataFrame]:
        """The step's tables, by file name."""
        from workbench.kinds.ranking.experts._report import tables

        return tables(self, effects or {})

    def chapters(self, effects: Effects | None = None) -> list[Chapter]:
        """The step's chapter, or none if there are no experts."""
        from workbench.kinds.ranking.experts._report import chapter

        return [chapter(self, effects or {})] if self.names else []

    def _matrix_warnings(self) -> Iterator[str]:
        kept = self.section.reciprocals == "keep"
        treatment = "They are kept as written." if kept else "Each a_ij becomes √(a_ij ÷ a_ji)."
        inconsistent = []
        for name, matrix in self.comparisons.items():
            whose = f"{name}'s matrix" if self.consensus else "the comparison of the experts"
            if cells := listed(map("/".join, matrix.not_reciprocal), most=30):
                yield f"In {whose}, the cells {cells} are not reciprocal. {treatment}"
            if cells := listed(map("/".join, matrix.beyond_scale)):
                yield f"In {whose}, the cells {cells} are beyond the scale from 1/9 to 9."
            if matrix.consistency_ratio > _ACCEPTABLE_RATIO:
                inconsistent.append(f"{matrix.consistency_ratio:.2f} for {whose}")
        if inconsistent:
            yield (
                f"The consistency ratio is above the usual limit of {_ACCEPTABLE_RATIO}: "
                f"{listed(inconsistent)}."
            )


def weigh_experts(section: ExpertsSection | None, names: Sequence[str]) -> ExpertPanel:
    """Weigh the experts that a table names. The section must name the same ones."""
    section, names = section or ExpertsSection(), tuple(names)
    if section.weights is not None:
        with located("key experts.weights"):
            weights = scaled_weights(arranged(section.weights, names, _EXPERTS), len(names))
        return ExpertPanel(section, "given", names, weights)
    if section.comparison is not None:
        written = read_comparison(section.comparison, names, _EXPERTS)
        weights = fuzzy_ahp(written.repaired() if section.reciprocals == "repair" else written)
        return ExpertPanel(section, "ahp", names, weights, {"experts": written})
    if section.pairwise is not None:
        return _by_consensus(section, section.pairwise, names)
    return ExpertPanel(section, "equal", names, np.ones(len(names)) / max(len(names), 1))


def _by_consensus(
    section: ExpertsSection, pairwise: Mapping[str, InputFile], names: tuple[str, ...]
) -> ExpertPanel:
    with located("key experts.pairwise"):
        leading, *others = arranged(pairwise, names, _EXPERTS)
    first = read_comparison(leading)
    rest = [read_comparison(file, first.items, f"the items of {leading.file}") for file in others]
    with located("key experts.pairwise"):
        consensus = _consensus([first, *rest], section)
    comparisons = dict(zip(names, [first, *rest], strict=True))
    return ExpertPanel(section, "consensus", names, consensus.weights, comparisons, consensus)


def _consensus(matrices: Sequence[Comparison], section: ExpertsSection) -> Consensus:
    return reach_consensus(matrices, threshold=section.threshold, reciprocals=section.reciprocals)
