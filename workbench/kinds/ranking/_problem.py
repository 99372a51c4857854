"""A ranking config's inputs, checked, and the path from expert weights to an order."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from workbench._arrays import scaled_weights
from workbench._types import Bools, Floats
from workbench.errors import InputError, located
from workbench.kinds.ranking._alternatives import Alternatives, read_alternatives
from workbench.kinds.ranking._ratings import Ratings, read_ratings
from workbench.kinds.ranking._schema import RankingConfig
from workbench.kinds.ranking.experts import ExpertPanel, weigh_experts
from workbench.ranking import CriterionWeights, Ranking, criterion_weights, multimoora, pool_ratings
from workbench.tables import arranged, positions

_CRITERIA = "the criteria"


class Solution(NamedTuple):
    """The order under one set of expert weights. `programme` is None if weights are stated."""

    pooled: Floats
    weights: Floats
    programme: CriterionWeights | None
    ranking: Ranking


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything that the config and its files say."""

    config: RankingConfig
    ratings: Ratings
    alternatives: Alternatives
    panel: ExpertPanel
    cost: Bools

    @classmethod
    def read(cls, config: RankingConfig) -> Self:
        """Read the files, and match the config's names to theirs."""
        ratings = read_ratings(config.ratings)
        if config.experts is not None and not ratings.experts:
            raise InputError(
                f'key experts: {config.ratings.file.file} names no experts. Give it an "expert" '
                'column, or a "criterion" column and a column for each expert, or drop [experts].'
            )
        cost = np.zeros(len(ratings.criteria), dtype=bool)
        with located("key ratings.cost_criteria"):
            cost[positions(config.ratings.cost_criteria, ratings.criteria, _CRITERIA)] = True
        alternatives = read_alternatives(config.ratings.alternatives, ratings)
        panel = weigh_experts(config.experts, ratings.experts)
        return cls(config, ratings, alternatives, panel, cost)

    def solve(self, expert_weights: Floats) -> Solution:
        """Pool the ratings, weigh the criteria and rank. With no experts, the weights are empty."""
        pooled = pool_ratings(self.ratings.inner, expert_weights if self.panel.names else None)
        programme = self._programme(pooled) if self.config.criteria.weights is None else None
        weights = programme.weights if programme else self._stated_weights()
        with located("key ranking"):
            ranking = multimoora(
                pooled,
                weights,
                cost=self.cost,
                merge=self.config.ranking.merge,
                defuzzify=self.config.ranking.defuzzify,
                criteria=self.ratings.criteria,
            )
        return Solution(pooled, weights, programme, ranking)

    def _stated_weights(self) -> Floats:
        stated, criteria = self.config.criteria.weights, self.ratings.criteria
        if not isinstance(stated, dict):
            return scaled_weights(None, len(criteria))
        with located("key criteria.weights"):
            return scaled_weights(arranged(stated, criteria, _CRITERIA), len(criteria))

    def _programme(self, pooled: Floats) -> CriterionWeights:
        section = self.config.criteria
        with located("key criteria.bounds"):
            limits = [(least, most) for least, most in section.bounds.values()]
            bounds = dict(zip(self._as_rated(list(section.bounds)), limits, strict=True))
        with located("key criteria.orderings"):
            orderings = [self._as_rated(chain) for chain in section.orderings]
        with located("key criteria"):
            return criterion_weights(
                pooled,
                self.alternatives.preferences,
                sigma=section.sigma,
                criteria=self.ratings.criteria,
                bounds=bounds,
                orderings=orderings,
            )

    def _as_rated(self, names: list[str]) -> list[str]:
        """The config's names of criteria, as the ratings spell them."""
        criteria = self.ratings.criteria
        return [criteria[j] for j in positions(names, criteria, _CRITERIA)]
