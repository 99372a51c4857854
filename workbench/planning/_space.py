"""The plans that groups, requirements and the user's constraints allow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench._types import Bools, Ints
from workbench.errors import InputError, listed, located, quoted
from workbench.planning._catalogue import Catalogue

BATCH_CELLS = 1 << 20
NARROWEST = 32  # below this many measures, a plan's cost lies in its HEP and not in its width


@dataclass(frozen=True)
class Constraints:
    """What the user demands of every plan.

    Attributes
    ----------
    include : tuple of str
        Measures that every plan holds, with all that they require.
    exclude : tuple of str
        Measures that no plan holds. This rules out those that require them too.
    max_measures : int, optional
        The most measures in a plan.
    strict : bool
        Drop the plans that pass a critical value, instead of flagging them.
    """

    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    max_measures: int | None = None
    strict: bool = False


class PlanSpace:
    """Every allowed plan, and the moves from one allowed plan to another.

    Attributes
    ----------
    smallest : ndarray of bool, shape (measures,)
        The plan of forced measures, which every allowed plan contains.
    free : ndarray of int
        The measures that some plans hold and others do not.
    blocks : ndarray of int, shape (measures,)
        A label shared by measures that groups or requirements tie together.
    """

    def __init__(self, catalogue: Catalogue, constraints: Constraints) -> None:
        self.width = len(catalogue)
        self.batch = BATCH_CELLS // max(self.width, NARROWEST)
        self.brings = catalogue.brings
        self._takes = np.ascontiguousarray(catalogue.brings.T)
        self.ousts = _chain(self.brings, _chain(catalogue.rivals, self._takes))
        self.smallest, barred = self._settle(catalogue, constraints)
        self.most = self._cap(catalogue, constraints.max_measures)
        self.free = np.flatnonzero(~self.smallest & ~barred)
        self.blocks = _components(self.brings | self._takes | catalogue.rivals)

    def add(self, plans: Bools, measures: Ints) -> Bools:
        """Each plan with one free measure and its requirements, and without their rivals."""
        return plans & ~self.ousts[measures] | self.brings[measures]

    def drop(self, plans: Bools, measures: Ints) -> Bools:
        """Each plan without one free measure and all that requires it."""
        return plans & ~self._takes[measures]

    def toggle(self, plans: Bools, measures: Ints) -> Bools:
        """Each plan with one free measure dropped if it is held, and added if not."""
        held = plans[np.arange(len(plans)), measures, None]
        return held & self.drop(plans, measures) | ~held & self.add(plans, measures)

    def cross(self, mothers: Bools, fathers: Bools, rng: np.random.Generator) -> Bools:
        """Children that take each block whole from one parent, so that no tie is broken."""
        from_mother = rng.integers(2, size=mothers.shape, dtype=bool)[:, self.blocks]
        return mothers & from_mother | fathers & ~from_mother

    def too_large(self, plans: Bools) -> Bools:
        """Which plans hold more measures than the cap."""
        if self.most >= self.width:
            return np.zeros(len(plans), dtype=bool)
        return plans.sum(axis=1) > self.most

    def walk(self) -> Iterator[Bools]:
        """Every allowed plan once, in batches. No forbidden plan is ever formed."""
        return self._walk(self.free, np.arange(self.width), self.most)

    def count(self, patience: int) -> int | None:
        """The number of allowed plans, or None if one block alone has more than `patience`."""
        room = self.most - int(self.smallest.sum())
        by_block = []
        for block in np.unique(self.blocks[self.free]):
            sizes = self._count_block(self.free[self.blocks[self.free] == block], room, patience)
            if sizes is None:
                return None
            by_block.append(sizes)
        if room >= len(self.free):
            return math.prod(int(sizes.sum()) for sizes in by_block)
        by_size = np.ones(1, dtype=object)  # Python's integers cannot overflow
        for sizes in by_block:
            by_size = np.convolve(by_size, sizes.astype(object))[: room + 1]
        return int(by_size.sum())

    def _count_block(self, block: Ints, room: int, patience: int) -> Ints | None:
        """How many ways there are to take 0, 1, 2, ... measures from a block."""
        if len(block) > 1 and 2 ** self._independent_picks(block, room) > patience:
            return None  # each subset of those picks is another plan
        sizes = np.zeros(min(len(block), room) + 1, dtype=np.intp)
        for plans in self._walk(block, block, room):
            sizes += np.bincount(plans.sum(axis=1), minlength=len(sizes))
            if sizes.sum() > patience:
                return None
        return sizes

    def _independent_picks(self, block: Ints, room: int) -> int:
        """How many measures, none required by another, one greedy plan takes from a block."""
        plan, picks = np.zeros(self.width, dtype=bool), 0
        for measure in self._dependents_first(block):
            larger = plan | self.brings[measure]
            fits = larger[block].sum() <= room and not (plan & self.ousts[measure]).any()
            if fits and not plan[measure]:
                plan, picks = larger, picks + 1
        return picks

    def _dependents_first(self, measures: Ints) -> Ints:
        return measures[np.argsort(-self.brings[measures].sum(axis=1), kind="stable")]

    def _walk(self, free: Ints, columns: Ints, most: int) -> Iterator[Bools]:
        # Measures are picked in a fixed order, each before those that it requires. A pick
        # leaves open only later measures, so there is one way alone to reach each plan.
        picks = self._dependents_first(free)
        brings = self.brings[np.ix_(picks, columns)]
        among = np.ix_(picks, picks)
        leaves_open = np.triu(~self.brings[among] & ~self.ousts[among])
        capped = most < len(columns)

        def descend(plans: Bools, still_open: Bools) -> Iterator[Bools]:
            parents, picked = np.nonzero(still_open)
            for start in range(0, len(parents), self.batch):
                parent, pick = (part[start : start + self.batch] for part in (parents, picked))
                children = plans[parent] | brings[pick]
                children_open = still_open[parent] & leaves_open[pick]
                if capped:
                    size = children.sum(axis=1)
                    children_open[size == most] = False
                    children, children_open = children[size <= most], children_open[size <= most]
                yield children
                yield from descend(children, children_open)

        root = self.smallest[None, columns]
        yield root
        yield from descend(root, np.ones((1, len(picks)), dtype=bool))

    def _settle(self, catalogue: Catalogue, constraints: Constraints) -> tuple[Bools, Bools]:
        """The measures that every plan holds, and those that none can."""
        with located("include"):
            included = catalogue.plan(*constraints.include)
        with located("exclude"):
            excluded = catalogue.plan(*constraints.exclude)
        forced = self.brings[included].sum(axis=0) > 0
        if (forced & excluded).any():
            names = listed(catalogue.members(forced & excluded))
            raise InputError(
                f"exclude: found {names}, expected no measure that is also included or that an "
                "included measure requires."
            )
        for first, second in np.argwhere(catalogue.rivals & forced & forced[:, None])[:1]:
            raise InputError(
                f"include: every plan would hold both {quoted(catalogue.names[first])} and "
                f"{quoted(catalogue.names[second])}, expected at most one measure of the group "
                f"{quoted(catalogue.measures[first].group)}."
            )
        barred = self._takes[excluded].any(axis=0) | self.ousts[forced].any(axis=0)
        return forced, barred | self.ousts.diagonal()

    def _cap(self, catalogue: Catalogue, max_measures: int | None) -> int:
        if max_measures is None:
            return self.width
        forced = catalogue.members(self.smallest)
        if max_measures < len(forced):
            why = f" to hold the included measures ({listed(forced)})" if forced else ""
            raise InputError(
                f"max_measures: found {max_measures}, expected at least {len(forced)}{why}."
            )
        return min(max_measures, self.width)


def _chain(first: Bools, second: Bools) -> Bools:
    """The relation that links i to k when `first` links i to some j and `second` j to k."""
    packed = np.packbits(second, axis=1)
    rows = np.array([np.bitwise_or.reduce(packed[row], axis=0) for row in first])
    return np.unpackbits(rows, axis=1, count=len(second)).view(bool)


def _components(tied: Bools) -> Ints:
    """For each measure, the first measure that a chain of ties leads to."""
    labels = np.full(len(tied), -1)
    for first in range(len(tied)):
        reached = np.flatnonzero(labels[first : first + 1] < 0) + first
        while len(reached):
            labels[reached] = first
            reached = np.flatnonzero(tied[reached].any(axis=0) & (labels < 0))
    return labels
