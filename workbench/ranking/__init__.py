"""Criterion weights by nonlinear programming, and MULTIMOORA on crisp or triangular ratings."""

from workbench.ranking._criteria import CriterionWeights, criterion_weights
from workbench.ranking._matrix import normalise, pool_ratings
from workbench.ranking._merges import Merge
from workbench.ranking._multimoora import Ranking, multimoora
from workbench.ranking._ranks import rank_correlation, ranks_of
from workbench.ranking._stability import RankRange, perturb_weights
from workbench.ranking._terms import SEVEN_TERMS, Term
from workbench.ranking._views import View

__all__ = [
    "SEVEN_TERMS",
    "CriterionWeights",
    "Merge",
    "RankRange",
    "Ranking",
    "Term",
    "View",
    "criterion_weights",
    "multimoora",
    "normalise",
    "perturb_weights",
    "pool_ratings",
    "rank_correlation",
    "ranks_of",
]
