"""Branch and cut on one strong component: the least weight of edges that meets every cycle.

The linear programme starts without cycles, and gains those that its solution leaves uncovered.
"""

import math
from fractions import Fraction

import numpy as np

from dirspec.graph.cycles.covering import Covering
from dirspec.graph.cycles.restoring import restore
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.support.arrays import Floats, Ints, inverse

MOST_VERTICES = 2000  # the distances between all pairs are held
_SLACK = 1e-6  # a value this near to 0 or 1 counts as whole
_ROUNDING = 1e-10  # the share by which sums of fractional weights may differ and count as equal
_WIDEST_GAP = 0.04  # beyond this share, and one edge, branching rarely closes the gap


def backward_weight(graph: Graph, position: Ints) -> float:
    return float(graph.weight[position[graph.tail] > position[graph.head]].sum())


def common_divisor(weight: Floats) -> int:
    """The greatest common divisor of whole weights; 0 if they are not whole."""
    return 0 if (weight % 1).any() else math.gcd(*map(int, weight.tolist()))


def sums_may_round(weight: Floats) -> bool:
    """Whether whole weights are too large for doubles, so that no proof about them is exact."""
    divisor = common_divisor(weight) if weight.sum() >= 2**53 else 0
    if not divisor:
        return False
    return bool(weight.sum() >= 2**53 * (divisor & -divisor))


class ExactSearch:
    """Improves an order of the vertices, and proves it best, for as long as the steps last."""

    def __init__(self, graph: Graph, position: Ints, allowance: float) -> None:
        self.graph = graph
        self.position = position
        self.left = allowance
        self.best = backward_weight(graph, position)
        self.bound: Fraction | float = 0  # on the whole component, from before any branching
        self.step = common_divisor(graph.weight)
        self.cycles: dict[frozenset[int], None] = {}
        self.keys = graph.tail.astype(np.int64) * graph.n + graph.head

    def separate(self, x: Floats) -> bool:
        """Add the shortest cycles of length below 1 under x. Returns whether there were any."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        graph = self.graph
        tail, head = (self.graph.tail, self.graph.head)
        length = x + _SLACK / graph.n  # among equals, the cycle of fewest edges
        lengths = csr_array((length, head, graph.adjacency.out_start), (graph.n, graph.n))
        distance, previous = dijkstra(lengths, return_predecessors=True, limit=1)
        self.left -= 10 * graph.n * graph.m
        total = distance[head, tail] + length
        known = len(self.cycles)
        violated = np.flatnonzero(total < 1 - _SLACK)
        for e in violated[np.argsort(total[violated], kind="stable")].tolist():
            path = [int(tail[e])]
            while path[-1] != head[e]:
                path.append(int(previous[head[e], path[-1]]))
            edges = np.searchsorted(self.keys, np.roll(path, -1) * graph.n + path)
            self.cycles[frozenset(edges.tolist())] = None
            self.left -= 3000 + 100 * len(path)
            if self.left <= 0:
                break
        return len(self.cycles) > known

    def relax(self, low: Floats, high: Floats) -> tuple[Fraction | float, Floats] | None:
        """Solve the linear relaxation with x between `low` and `high`, for a bound and a solution.

        Returns None if the solver fails.
        """
        precision = self.least_gain / 4
        bound, x, steps = Covering(self.cycles, low, high).relax(
            self.graph.weight, precision, self.left
        )
        self.left -= steps
        return None if x is None else (bound, x)

    def round(self, x: Floats) -> None:
        """Round a fractional solution x to a feedback set, and keep that if it is the best so far.

        All edges with x > 0 are removed, and then put back where they fit, by rising x.
        """
        graph = self.graph
        touched = x > _SLACK / self.graph.n
        order = priority_order(graph.with_edges(~touched).adjacency, self.position)
        if len(order) == graph.n:
            candidates = np.lexsort((-graph.weight, x))[graph.m - touched.sum() :]
            position = restore(graph, inverse(order), candidates)
            weight = backward_weight(graph, position)
            if weight < self.best:
                self.position = position
                self.best = weight

    @property
    def least_gain(self) -> float:
        """The least amount by which a feedback set must be lighter than the best, to count."""
        return self.step or _ROUNDING * self.best

    def settles(self, bound: Fraction | float) -> bool:
        """Whether this lower bound rules out any set of edges that is lighter than the best."""
        return bound > Fraction(self.best) - Fraction(self.least_gain) or self.best == 0

    def run(self) -> bool:
        """Improve `position` while steps are left. Returns whether it is proved best."""
        root = (np.zeros(self.graph.m), np.ones(self.graph.m))
        nodes = [root]
        self.separate(nodes[0][0])
        while nodes and self.left > 0:
            relaxed = self.relax(*nodes[-1])
            if not relaxed:
                break
            bound, x = relaxed
            if nodes[-1] is root:
                self.bound = max(
                    self.bound, math.ceil(bound / self.step) * self.step if self.step else bound
                )
            if not self.settles(bound):
                if self.separate(x):
                    continue
                self.round(x)
            low, high = nodes.pop()
            if self.settles(bound):
                continue
            doubt = np.minimum(x, 1 - x)
            hopeless = self.best - bound > _WIDEST_GAP * self.best + self.graph.weight.mean()
            if doubt.max() < _SLACK or (hopeless and self.graph.m > 100):
                return False
            chosen = np.arange(len(x)) == (doubt * self.graph.weight).argmax()
            nodes += [(low, np.where(chosen, 0, high)), (np.where(chosen, 1, low), high)]
        return not nodes
