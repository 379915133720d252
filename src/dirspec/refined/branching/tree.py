"""The least acyclic bisection within bounds on its work, by best-first branch and bound.

1. A node fixes some vertices in the first side, with their ancestors, and some out of it.
2. A free vertex that would overfill a side goes to the other.
3. The envelope of the free vertices bounds the node's cuts. Their order by its layers gives real
   cuts, of which the best is kept.
4. The node with the lowest bound is split, on the vertex of its lowest layer that decides the most.

It takes memory in proportion to the graph, and a few numbers for each open node.
"""

import heapq
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Bounds
from dirspec.refined.branching.envelope import find_layer, intercept, new_relaxation
from dirspec.refined.branching.nodes import (
    IN,
    OUT,
    decide,
    estimate_reach,
    forced_decisions,
    new_node,
)
from dirspec.refined.budget import Budget
from dirspec.refined.moves.acyclic_fm import move_vertices
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Floats, Ints, Mask, common_unit

ROUNDING = 1e-9  # with fractional weights, a cut this near its bound counts as the least
_FORCING_ROUNDS = 3  # later ones fix too little to pay
_WORTH_POLISHING = 1.15  # a node's cut within this factor of the best one is given to FM


class Decisions(NamedTuple):
    """The decisions that a node adds to its parent's: v puts a vertex in, and ~v puts it out."""

    vertices: Ints
    parent: "Decisions | None"

    def all(self) -> Ints:
        """List the decisions of this node and of all its ancestors."""
        chain = [self]
        while parent := chain[-1].parent:
            chain.append(parent)
        return np.concatenate([link.vertices for link in chain])


class Branch(NamedTuple):
    """A node that has been bounded. Each cut in it is at least `intercept` + `slope` · work."""

    bound: float
    age: int  # negative, so that a tie goes to the newest
    decisions: Decisions | None
    vertex: int  # on which to split it
    intercept: float = 0.0
    slope: float = 0.0


class Workshop:
    """What the searches on one graph share. The graph must be numbered topologically."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.node = new_node(graph)
        self.relaxation = new_relaxation(graph)
        self.unit = common_unit(graph.weight)  # of which every cut is a multiple; 0 if unknown
        self.total = math.fsum(graph.vertex_weight)
        whole = bool(common_unit(graph.vertex_weight))
        self.work_error = 0.0 if whole else graph.n * 2.0**-52 * self.total
        self.degree = 1 + np.bincount(np.append(graph.tail, graph.head), minlength=graph.n)


class Tree:
    """A branch and bound for the least acyclic bisection.

    `best` is the first side of the best bisection so far, once there is one.
    """

    def __init__(self, shop: Workshop, bounds: Bounds) -> None:
        self.shop = shop
        self.graph = shop.graph
        self.bounds = bounds
        self.best: Mask | None = None
        self.least = math.inf  # its cut
        self.open = [Branch(0.0, 0, None, -1)]
        self.closed_at = math.inf  # the lowest bound of a node that was closed within rounding
        self.count = 0

    @property
    def bound(self) -> float:
        """The lower bound that the search has proved so far on any cut that keeps the balance."""
        return min(self.least, self.closed_at, self.open[0].bound if self.open else math.inf)

    @property
    def finished(self) -> bool:
        return not self.open or self.open[0].bound >= self._ceiling

    @property
    def _ceiling(self) -> float:
        """The lower bound at which a node is pruned, since it cannot beat the best cut so far."""
        return self.least * (1 if self.shop.unit else 1 - ROUNDING)

    def offer(self, first: Mask) -> None:
        """Keep a closed set if it is within the bounds and has the least cut so far."""
        graph = self.graph
        if (
            first.any()
            and not first.all()
            and not self.bounds.violation(graph.vertex_weight[first].sum())
        ):
            cut = math.fsum(graph.weight[first[graph.tail] & ~first[graph.head]])
            if cut < self.least:
                self.best, self.least = first, cut

    def _rounded_up(self, bound: float) -> float:
        unit = self.shop.unit
        return math.ceil(Fraction(bound) / Fraction(unit)) * unit if unit else bound

    def _settle(
        self, decisions: Decisions | None, budget: Budget
    ) -> tuple[Decisions | None, Ints, float] | None:
        """Set up a node, and add the decisions that the balance then forces.

        Returns all decisions, the free vertices, and the work that is fixed on the first side.
        Returns None if it has no first side within the bounds.
        """
        node = self.shop.node
        error = self.shop.work_error
        node.side.fill(0)
        new = decisions.all() if decisions else np.zeros(0, np.int32)
        for turn in range(_FORCING_ROUNDS + 1):
            count, inside, outside = decide(node, new)
            budget.spend(sweeps=Cost.SETTLING)
            rooms = self.bounds.high - inside, self.shop.total - self.bounds.low - outside
            if min(rooms) < -2 * error:
                return None
            free = node.free[:count]
            estimate_reach(node, free)
            if turn == _FORCING_ROUNDS:
                break
            new = forced_decisions(node, free, *(room + 3 * error for room in rooms))
            if not len(new):
                break
            decisions = Decisions(new, decisions)
        return decisions, free, inside

    def _try_prefixes(self, free: Ints, inside: float, cut: float, budget: Budget) -> None:
        """Offer the best first side that ends somewhere among the free vertices."""
        graph = self.graph
        work = inside + np.append(0, np.cumsum(graph.vertex_weight[free]))
        cuts = cut + np.append(0, np.cumsum(graph.surplus[free]))
        fits = (self.bounds.low <= work) & (work <= self.bounds.high)
        fits[0] &= IN in self.shop.node.side
        fits[-1] &= OUT in self.shop.node.side
        size = int(np.where(fits, cuts, np.inf).argmin())
        if fits[size] and (not len(free) or cuts[size] <= _WORTH_POLISHING * self.least):
            first = self.shop.node.side == IN
            first[free[:size]] = True
            self.offer(first)
            if len(free):
                budget.spend(sweeps=Cost.FM)
                self.offer(move_vertices(graph, first, self.bounds, self.count))

    def _line(self, slope: float) -> tuple[float, float, float]:
        """The node's Lagrangian bound for the multiplier `slope`, its intercept, and the slope."""
        height = intercept(self.shop.relaxation, self.shop.node.side, slope)
        height -= abs(slope) * (self.shop.work_error + 2.0**-50 * self.shop.total)
        lowest = height + slope * (self.bounds.low if slope > 0 else self.bounds.high)
        return lowest - 2.0**-50 * abs(lowest), height, slope

    def _bound(self, parent: Branch, decisions: Decisions | None, budget: Budget) -> None:
        """Bound a node, and keep it open if it may hold a better cut."""
        self.count += 1
        settled = self._settle(decisions, budget)
        if settled is None:
            return
        decisions, free, inside = settled
        node = self.shop.node
        cut = float(self.graph.surplus[node.side == IN].sum())
        if not len(free):
            self.offer(node.side == IN)
            return
        left = Bounds(self.bounds.low - inside, self.bounds.high - inside)
        enough = self._ceiling - 0.99 * self.shop.unit - cut
        start, stop, slope, steps = find_layer(
            self.shop.relaxation, free, left, enough, int(max(budget.left, budget.sweep))
        )
        budget.spend(steps, sweeps=Cost.BOUNDING)
        self._try_prefixes(free, inside, cut, budget)
        lowest, *line = self._line(slope)
        if lowest < self._ceiling:  # the lowest point may be a corner, where no layer's line is
            lowest, *line = max((lowest, *line), self._line(0.0))
        bound = max(self._rounded_up(lowest), parent.bound)
        if bound >= self._ceiling:
            self.closed_at = min(self.closed_at, bound)
            return
        among = free[start:stop]
        vertex = among[(node.above[among] * node.below[among] * self.shop.degree[among]).argmax()]
        heapq.heappush(self.open, Branch(bound, -self.count, decisions, int(vertex), *line))

    def search(self, budget: Budget) -> None:
        """Go on until the least cut is proved, or the budget is spent. It may be called again."""
        while not self.finished and budget.left > 0:
            branch = heapq.heappop(self.open)
            if branch.vertex < 0:  # the root
                self._bound(branch, None, budget)
                continue
            for decision in branch.vertex, ~branch.vertex:
                self._bound(
                    branch, Decisions(np.array([decision], np.int32), branch.decisions), budget
                )

    def bounds_by_work(self, work: Floats) -> Floats:
        """Bound the cut of a first side for each of these amounts of work, within the balance."""
        found = np.full(len(work), min(self.least, self.closed_at))
        for branch in self.open:
            line = (branch.intercept + branch.slope * work) * (1 - 2.0**-50)
            found = np.minimum(found, np.maximum(line, branch.bound))
        return found
