"""What a ranking run found, as an answer, warnings and the values of result.json."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from workbench._types import Floats, Ints
from workbench.errors import listed
from workbench.kinds.ranking._firmness import Firmness
from workbench.kinds.ranking._problem import Problem, Solution
from workbench.ranking import Ranking, RankRange, multimoora, pool_ratings, rank_correlation

SIGMAS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 1.0)


@dataclass(frozen=True, eq=False)
class Findings:
    """A problem, its solution, and how firm that is."""

    problem: Problem
    solution: Solution
    firmness: Firmness

    @property
    def names(self) -> list[str]:
        """The alternatives, in the order of every array."""
        return self.problem.ratings.alternatives

    @cached_property
    def places(self) -> list[list[str]]:
        """The alternatives from first to last, with those that tie in one list."""
        ranking = self.solution.ranking
        groups = groupby(ranking.order.tolist(), key=ranking.ranks.item)
        return [[self.names[i] for i in tied] for _, tied in groups]

    @cached_property
    def correlations(self) -> dict[str, float]:
        """Spearman's correlation of each other method's order with ours, where there is one."""
        ranks, merge = self.solution.ranking.ranks, self.problem.config.ranking.merge
        found = {m: rank_correlation(ranks, other) for m, other in self.firmness.methods.items()}
        return {m: value for m, value in found.items() if value is not None and m != merge}

    @cached_property
    def outer(self) -> Ranking | None:
        """The views of the outer triangles, which are reported and take no part in the order."""
        problem = self.problem
        if problem.ratings.outer is None:
            return None
        expert_weights = problem.panel.weights if problem.panel.names else None
        pooled = pool_ratings(problem.ratings.outer, expert_weights)
        return multimoora(pooled, self.solution.weights, cost=problem.cost)

    @cached_property
    def weights_by_sigma(self) -> dict[float, Floats]:
        """The criterion weights at each σ. Empty when σ plays no part."""
        programme = self.solution.programme
        if programme is None or programme.preference_term is None:
            return {}
        sigmas = sorted({*SIGMAS, self.problem.config.criteria.sigma})
        return {sigma: programme.at_sigma(sigma) for sigma in sigmas}

    @property
    def effects_of_stops(self) -> dict[str, Sequence[object]]:
        """What stopping the consensus rounds elsewhere does to the order."""
        ranks, at_stops = self.solution.ranking.ranks, self.firmness.at_stops
        return {
            "ranks_changed": [int((other != ranks).sum()) for other in at_stops],
            "first": [self.first_of(other) for other in at_stops],
        }

    def first_of(self, ranks: Ints) -> str:
        """The alternative that a ranking puts first, or a few of those that tie there."""
        return listed((self.names[i] for i in np.flatnonzero(ranks == 1)), most=3)

    @property
    def answer(self) -> str:
        """Which alternative is first, and how firmly."""
        leaders, *rest = self.places
        if not rest:
            alone = len(leaders) == 1
            return f"{leaders[0]} is the only alternative." if alone else "All alternatives tie."
        following = f"ahead of {listed(rest[0], most=3)}"
        if len(leaders) > 1:
            return f"{listed(leaders, most=5)} tie for first of {len(self.names):,}, {following}."
        first = int(self.solution.ranking.order[0])
        long_names = self.problem.alternatives.names
        title = f" ({long_names[first]})" if long_names and long_names[first] else ""
        return (
            f"{leaders[0]}{title} ranks first of {len(self.names):,}, {following}. "
            + self._how_firmly(first)
        )

    @property
    def warnings(self) -> list[str]:
        """Every step's warnings, in the order of the steps."""
        programme, settings = self.solution.programme, self.problem.config.ranking
        found = [
            *self.problem.ratings.warnings,
            *self.problem.panel.warnings,
            *(programme.warnings if programme else ()),
            *self.solution.ranking.warnings,
            *self.firmness.warnings,
        ]
        if settings.merge == "entropy" and settings.grades.high >= 1:
            found.append(
                f"Closeness lies between 0 and 1, so the grade high, from {settings.grades.high:g} "
                "up, is all but out of reach. Set ranking.grades to suit your case."
            )
        return found

    @property
    def values(self) -> dict[str, Any]:
        """The keys of result.json."""
        ranking, firmness = self.solution.ranking, self.firmness
        criteria = self.problem.ratings.criteria
        ranges = {"weights": firmness.perturbed, "experts": firmness.left_out}
        return {
            **self.problem.panel.values,
            "criterion_weights": dict(zip(criteria, self.solution.weights.tolist(), strict=True)),
            "merge": self.problem.config.ranking.merge,
            "first": self.first_of(ranking.ranks),
            "order": [name for tied in self.places for name in tied],
            "ranks": self._by_alternative(ranking.ranks.tolist()),
            "scores": self._by_alternative(ranking.score.tolist()),
            "ties": [tied for tied in self.places if len(tied) > 1],
            "circular": [self.names[i] for i in ranking.circular],
            "correlations": self.correlations,
            "rank_ranges": {key: self._ranges(found) for key, found in ranges.items() if found},
        }

    def _by_alternative(self, values: Sequence[object]) -> dict[str, object]:
        return {self.names[i]: values[i] for i in self.solution.ranking.order.tolist()}

    def _ranges(self, found: RankRange) -> dict[str, object]:
        return self._by_alternative(np.column_stack([found.best, found.worst]).tolist())

    def _how_firmly(self, first: int) -> str:
        firmness = self.firmness
        kept = round(firmness.perturbed.first[first] * firmness.draws)
        share = "all" if kept == firmness.draws else f"{kept:,} of"
        sentence = (
            f"It stays first in {share} {firmness.draws:,} draws that move each criterion weight "
            f"by up to {100 * self.problem.config.stability.spread:g}%"
        )
        if needed := [name for name, ranks in firmness.without.items() if ranks[first] > 1]:
            which = needed[0] if len(needed) == 1 else f"any one of {listed(needed, most=5)}"
            return f"{sentence}, but loses its place if {which} is left out."
        return sentence + (", and whichever expert is left out." if firmness.without else ".")
