"""How firm the order is: other methods beside it, and its ranks under changed weights."""

from dataclasses import dataclass
from typing import NamedTuple

from workbench._types import Floats, Ints, Progress
from workbench.errors import InputError, located
from workbench.experts import sample_priorities
from workbench.fuzzy import triangular
from workbench.kinds.ranking._problem import Problem, Solution
from workbench.lab import Steps
from workbench.ranking import Ranking, RankRange, multimoora, perturb_weights, ranks_of
from workbench.ranking._merges import MAX_DOMINANCE
from workbench.tables import arrangement, by_name

DRAWS = 1000
FEW_DRAWS = 100

# Beyond these, a thousand draws would take many times longer than all the rest of a run.
_MANY_RATINGS = 200_000
_MANY_FOR_DOMINANCE = 2000


class MonteCarlo(NamedTuple):
    """Monte Carlo fuzzy AHP: the mean priorities, and the range of ranks over the draws."""

    priority: Floats
    ranks: RankRange


@dataclass(frozen=True, eq=False)
class Firmness:
    """The order's neighbours.

    Attributes
    ----------
    merges : dict of str to Ranking
        The same views under each merge.
    methods : dict of str to array
        Ranks by each merge, and where they apply by "crisp" MULTIMOORA and fuzzy "ahp".
    perturbed : RankRange
        Over `draws` sets of criterion weights.
    without : dict of str to array
        Ranks without each expert.
    at_stops : list of array
        Ranks under each of the panel's `stops`.
    """

    merges: dict[str, Ranking]
    methods: dict[str, Ints]
    monte_carlo: MonteCarlo | None
    draws: int
    perturbed: RankRange
    without: dict[str, Ints]
    at_stops: list[Ints]
    warnings: list[str]

    @property
    def left_out(self) -> RankRange | None:
        """The range of ranks as one expert after another is left out."""
        return RankRange.over(self.without.values()) if self.without else None


def assess_firmness(problem: Problem, solution: Solution, steps: Steps) -> Firmness:
    """Rank again in every other way that the inputs allow."""
    draws = problem.config.stability.draws or _default_draws(problem)
    merges = _each_merge(problem, solution)
    methods = {merge: ranking.ranks for merge, ranking in merges.items()}
    if (solution.pooled[..., 0] < solution.pooled[..., 2]).any():
        means, merge = triangular.mean(solution.pooled), problem.config.ranking.merge
        methods["crisp"] = multimoora(means, solution.weights, cost=problem.cost, merge=merge).ranks

    warnings = []
    monte_carlo, without = None, {}
    # These checks stand beside the answer, and one that does not apply must not withhold it.
    try:
        if problem.panel.consensus:
            monte_carlo = _monte_carlo(problem, draws, steps("Drawing judgements"))
            methods["ahp"] = ranks_of(monte_carlo.priority)
    except InputError as error:
        warnings.append(f"Monte Carlo fuzzy AHP is left out: {error}")
    try:
        if len(problem.panel.names) > 1:
            without = _without_each(problem, steps("Leaving out each expert"))
    except InputError as error:
        warnings.append(f"The ranks with one expert left out are not shown: {error}")

    stops = problem.panel.stops
    at_stops = [problem.solve(stop.consensus.weights).ranking.ranks for stop in stops]
    perturbed = _perturbed(problem, solution, draws, steps("Perturbing the weights"))
    return Firmness(merges, methods, monte_carlo, draws, perturbed, without, at_stops, warnings)


def _default_draws(problem: Problem) -> int:
    count, criteria = len(problem.ratings.alternatives), len(problem.ratings.criteria)
    pairwise = problem.config.ranking.merge == "dominance" and count > _MANY_FOR_DOMINANCE
    return FEW_DRAWS if pairwise or count * criteria > _MANY_RATINGS else DRAWS


def _each_merge(problem: Problem, solution: Solution) -> dict[str, Ranking]:
    pooled, weights, defuzzify = solution.pooled, solution.weights, problem.config.ranking.defuzzify
    return {
        merge: multimoora(pooled, weights, cost=problem.cost, merge=merge, defuzzify=defuzzify)
        for merge in ("borda", "dominance", "entropy")
        if merge != "dominance" or len(pooled) <= MAX_DOMINANCE
    }


def _monte_carlo(problem: Problem, draws: int, progress: Progress) -> MonteCarlo:
    panel = problem.panel
    matrices = list(panel.comparisons.values())
    with located("in the pairwise matrices"):
        order = arrangement(matrices[0].items, problem.ratings.alternatives, "the alternatives")
    priorities = sample_priorities(
        matrices, panel.weights, draws=draws, seed=problem.config.seed, progress=progress
    )[:, order]
    return MonteCarlo(priorities.mean(axis=0), RankRange.over(map(ranks_of, priorities)))


def _without_each(problem: Problem, progress: Progress) -> dict[str, Ints]:
    ranks = {}
    for expert, name in enumerate(problem.panel.names):
        with located(f"without {name}"):
            ranks[name] = problem.solve(problem.panel.without(expert)).ranking.ranks
        progress(expert + 1, len(problem.panel.names))
    return ranks


def _perturbed(problem: Problem, solution: Solution, draws: int, progress: Progress) -> RankRange:
    # Each criterion gets the same draws wherever its column stands.
    config, criteria = problem.config, by_name(problem.ratings.criteria)
    return perturb_weights(
        solution.pooled[:, criteria],
        solution.weights[criteria],
        cost=problem.cost[criteria],
        merge=config.ranking.merge,
        defuzzify=config.ranking.defuzzify,
        spread=config.stability.spread,
        draws=draws,
        seed=config.seed,
        progress=progress,
    )
