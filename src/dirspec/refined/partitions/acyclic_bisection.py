"""A search for the best acyclic bisection: many starts, each turned into a minimum cut.

A start is a topological order. Its two ends become the terminals of a flow, so it need only point
at the right place, and not find the cut itself.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache, cached_property, partial
from itertools import count

import numpy as np

from dirspec.graph.components import distances
from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Bounds, excess_and_cut
from dirspec.partitioning.kway import best_prefix
from dirspec.partitioning.spectral import eigenvector
from dirspec.refined.budget import Budget
from dirspec.refined.moves.acyclic_fm import move_vertices
from dirspec.refined.moves.flow import cut_window
from dirspec.refined.moves.keys import bucket_order, smooth
from dirspec.refined.moves.multilevel.bisection import bisect
from dirspec.refined.moves.multilevel.links import links_of
from dirspec.refined.orders.cuts import CutSearch
from dirspec.refined.tuning import (
    QUICK_BISECTION,
    Cost,
    Until,
    bisection_plan,
)
from dirspec.support.arrays import Floats, Ints, Mask, inverse
from dirspec.support.compile.jit import kernel

_FLOW_SWEEPS = 500  # the most on one window; a flow that needs more rarely wins
# What a backward edge costs in a multilevel start. Which of the two suits depends on the graph.
_UNDIRECTED = 1.0
_DIRECTED = 2.0
_POLISHING_ROUNDS = 2, 9  # the range of the rounds that smooth the distances from a cut
_START_ROUNDS = 8  # of smoothing, for the key of a start
_WORTH_FM = 0.8  # of the ceiling; FM seldom makes up for more
_PROMISING = 1.7  # a cut within this factor of the best is worth polishing
_HELD = 0.1  # of each side, by the flow from a start that says little about the cut
_PATIENCE = 6  # moves in a row that fail, and end the polishing of the best start
_ALIKE = 1.3  # two cuts within this factor agree
_MANY_EDGES = 12  # smaller cuts often agree by chance
_MESH_CUT = 3.5  # times the root of the vertices; a plane triangulation needs about 2


@kernel
def _mark_boundary(tail: Ints, head: Ints, first: Mask, boundary: Mask) -> None:
    for e in range(len(tail)):
        if first[tail[e]] != first[head[e]]:
            boundary[tail[e]] = boundary[head[e]] = True


class BisectionSearch:
    """Finds an acyclic bisection of one graph. Each move counts its own steps."""

    def __init__(
        self,
        graph: Graph,
        bounds: Bounds,
        budget: Budget,
        rng: np.random.Generator,
        guide: Graph | None = None,
    ) -> None:
        self.guide = guide or graph  # the weights by which a multilevel start is made
        self.graph = graph
        self.bounds = bounds
        self.budget = budget
        self.rng = rng
        self.score = partial(excess_and_cut, graph, bounds)
        self.ceiling = math.inf  # a flow gives up once its cut is no longer promising
        self.plan = bisection_plan(budget.sweeps)
        self.links = cache(partial(links_of, self.guide))

    @cached_property
    def orders(self) -> CutSearch:
        return CutSearch(self.graph, self.budget, self.rng)

    def seed(self) -> int:
        return int(self.rng.integers(1, 2**20))

    def sort(self, key: Floats, backwards: bool | None = None) -> Ints:
        self.budget.spend(sweeps=Cost.BUCKET_SORT)
        backwards = bool(self.rng.integers(2)) if backwards is None else backwards
        return bucket_order(self.graph.adjacency, key, backwards)

    def sort_both_ways(self, key: Floats) -> list[Ints]:
        """Sort by a key from either end. The order with the lower sum of cuts comes first."""
        orders = [self.sort(key, backwards) for backwards in (False, True)]
        return sorted(orders, key=lambda order: np.cumsum(self.graph.surplus[order]).sum())

    def smooth(self, key: Floats | Ints, rounds: int) -> Floats:
        self.budget.spend(sweeps=Cost.SMOOTHING * rounds)
        return smooth(self.links(_UNDIRECTED), key, rounds)

    def depth(self, first: Mask) -> Floats:
        """Each vertex's distance from the cut, which is negative on the first side."""
        graph = self.graph
        boundary = np.zeros(graph.n, bool)
        _mark_boundary(graph.tail, graph.head, first, boundary)
        away = distances(graph, np.flatnonzero(boundary)) + 0.5
        self.budget.spend(sweeps=Cost.DISTANCES)
        return np.where(first, -away, away)

    def fm(self, first: Mask) -> Mask:
        self.budget.spend(sweeps=Cost.FM)
        return move_vertices(self.graph, first, self.bounds, self.seed())

    def cut(self, order: Ints, held: float) -> Mask:
        """Bisect by a minimum cut, with both ends of the order fixed to their sides.

        Each side is fixed up to the share `held` of the least weight that it may have.
        """
        graph = self.graph
        bounds = self.bounds
        weight = np.cumsum(graph.vertex_weight[order])
        ends = [held * bounds.low, weight[-1] - held * (weight[-1] - bounds.high)]
        start, stop = np.minimum(weight.searchsorted(ends) + 1, graph.n - 1)
        limit = _FLOW_SWEEPS * self.budget.sweep
        first, steps = cut_window(graph, order, start, stop, bounds, self.ceiling, limit)
        self.budget.spend(steps, sweeps=Cost.FLOW)
        excess, cut = self.score(first)
        if not excess:
            return self.fm(first) if cut <= _WORTH_FM * self.ceiling else first
        return self.fm(best_prefix(graph, order, bounds)) if self.ceiling == math.inf else first

    def trade_weight(self, first: Mask) -> Mask:
        """Trade weight against cut near the boundary, by Sidney's decomposition."""
        order = self.sort(self.depth(first))
        size = int(first.sum())
        smaller = min(size, self.graph.n - size)
        reach = smaller * (3 * self.graph.n / smaller) ** self.rng.random(2) / 4
        walls = np.clip([size - int(reach[0]) - 1, size + int(reach[1]) + 1], 0, self.graph.n)
        order = self.orders.descend(order, walls, min(np.ptp(walls) / 4, smaller))
        return self.cut(order, self.rng.uniform(0.5, 1))

    def straighten(self, first: Mask, held: float) -> Mask:
        """Smooth the distances from the cut, and cut again between the two far ends."""
        rounds = int(self.rng.integers(*_POLISHING_ROUNDS))
        return self.cut(self.sort(self.smooth(self.depth(first), rounds)), held)

    def polish(self, first: Mask, patience: int, until: float = 1) -> Mask:
        """Improve until `patience` moves in a row fail, or this share of the budget is spent."""
        failures = 0
        least = self.score(first)
        for turn in count():
            if failures >= patience or self.budget.used >= until:
                break
            if turn % 2 == 1:
                new = self.trade_weight(first)
            else:
                new = self.straighten(first, self.rng.uniform(self.plan.held, 0.8))
            found = self.score(new)
            failures = 0 if found < least else failures + 1
            if found <= least:
                first = new
                least = found
        return first

    def lower_ceiling(self, first: Mask) -> None:
        """Let later flows give up once they cut far more than this bisection."""
        excess, cut = self.score(first)
        if not excess:
            self.ceiling = min(self.ceiling, _PROMISING * cut)

    def from_key(self, key: Floats, ways: int = 1) -> Iterator[Mask]:
        """Yield a bisection from the better way to sort by a key, or from both `ways`."""
        for order in self.sort_both_ways(key)[:ways]:
            first = self.cut(order, self.plan.held)
            self.lower_ceiling(first)
            yield first

    def from_multilevel(self, aim: Bounds, penalty: float, ways: int = 1) -> Iterator[Mask]:
        """Yield acyclic bisections that are made from a multilevel one with backward edges."""
        self.budget.spend(sweeps=Cost.MULTILEVEL_START)
        first = bisect(self.links(penalty), aim, self.rng)
        depth = self.smooth(self.depth(first), _START_ROUNDS)
        depth *= 1 if self.graph.surplus[first].sum() >= 0 else -1
        yield from self.from_key(depth, ways)
        if ways > 1:
            yield from self.from_key(-depth)

    @cached_property
    def fiedler(self) -> Floats:
        """The Fiedler vector, with the sign that lets it rise along most edges."""
        self.budget.spend(sweeps=Cost.FIEDLER_VECTOR)
        vector = eigenvector(self.guide, 0.0, tolerance=1e-2)
        return vector if (vector * self.graph.surplus).sum() <= 0 else -vector

    def first_starts(self, order: Ints, inherited: bool) -> Iterator[Mask]:
        """Yield the few bisections that usually hold the best one.

        An order that is `inherited` from a larger graph says little, so a spectral one follows.
        """
        yield from self.from_key(self.smooth(inverse(order), _START_ROUNDS))
        if inherited and self.plan.uses_fiedler:
            yield from self.from_key(self.fiedler)
        if self.guide is self.graph:
            yield from self.from_multilevel(self.bounds, _UNDIRECTED)
        else:  # the starts see a volume only roughly, so it needs more of them
            yield from self.from_multilevel(self.bounds, _DIRECTED)
            yield from self.from_multilevel(self.bounds, _UNDIRECTED, ways=2)

    def ranked(self, starts: Iterator[Mask]) -> Iterator[Mask]:
        """Yield the best start first, since polishing is slow and may reach no other."""
        yield from sorted(starts, key=self.score)

    def starts(self, order: Ints, inherited: bool) -> Iterator[Mask]:
        """Yield bisections to improve, from each kind of start in turn, without end."""
        if self.plan.polishes_starts:
            yield from self.ranked(self.first_starts(order, inherited))
        else:  # the budget may reach only one start
            yield from self.from_multilevel(self.bounds, _DIRECTED)
        yield self.cut(order, _HELD)
        low, high = self.bounds
        margin = (high - low) / 20
        for turn in count():
            # Where the bounds are wide, the least cut tends to lie at one of them.
            yield from self.from_multilevel(Bounds(high - margin, high), _UNDIRECTED, ways=2)
            yield from self.from_multilevel(Bounds(low, low + margin), _DIRECTED, ways=2)
            if turn == 0 and self.plan.uses_fiedler:
                yield from self.from_key(self.fiedler, ways=2)
                yield from self.from_key(-self.fiedler)

    def by_consensus(self, order: Ints) -> Mask | None:
        """Take the better of two quick starts, if both find a like cut of a mesh's size.

        All sensible cuts of a mesh are alike, so a long search would gain next to nothing.
        """
        graph = self.graph
        plan = self.plan
        self.plan = QUICK_BISECTION
        edge = graph.weight.sum() / max(np.count_nonzero(graph.weight), 1)
        found = [self.cut(order, self.plan.held)]
        if _MANY_EDGES <= self.score(found[0])[1] / (edge or 1) <= _MESH_CUT * math.sqrt(graph.n):
            found += self.from_multilevel(self.bounds, _DIRECTED)
            (_, least), (excess, most) = sorted(map(self.score, found))
            if not excess and least <= most <= _ALIKE * least:
                best = min(found, key=self.score)
                near = self.straighten(best, self.plan.held)
                return min(near, best, key=self.score)
        self.plan = plan
        self.ceiling = math.inf
        return None

    def review(self, best: Mask) -> tuple[Mask, bool]:
        """Return the best bisection after a start, and whether it is proved to be the least."""
        return best, self.score(best) <= (0, 0)

    def run(self, order: Ints, agreeing: int, inherited: bool = False) -> Mask:
        """Try starts until the budget is nearly spent, or so many of them agree on the best cut."""
        best = best_prefix(self.graph, order, self.bounds)
        least = self.score(best)
        if least <= (0, 0):
            return best
        patience = 2 if inherited else 1  # a poor start needs a move of each kind to get going
        reached: Counter[tuple[float, float]] = Counter()
        for first in self.starts(order, inherited):
            raw = found = self.score(first)
            if self.plan.polishes_starts and raw not in reached and raw <= (least[0], self.ceiling):
                first = self.polish(first, patience, Until.POLISHING_A_START)
                found = self.score(first)
            reached.update({raw, found})
            best, proved = self.review(first if found < least else best)
            least = self.score(best)
            self.lower_ceiling(best)
            if proved:
                return best
            if reached[least] >= agreeing:
                return self.polish(best, patience=1)
            if self.budget.used >= Until.BISECTION_STARTS:
                break
        return self.polish(best, _PATIENCE)
