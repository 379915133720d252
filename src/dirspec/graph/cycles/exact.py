"""Branch and cut on one strong component: the least weight of edges that meets every cycle.

The linear programme starts without cycles, and gains those that its solution leaves uncovered.
HiGHS solves it, but each bound is worked out again from the dual, so no proof rests on its
tolerances.
"""

import math
from typing import Any

import numpy as np

from dirspec.graph.cycles.restoring import restore
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.support.arrays import Floats, Ints, inverse

MOST_VERTICES = 2000  # the distances between all pairs are held
_CALL = 300_000  # what it costs to call the solver, in visits to an edge or a coefficient
_SLACK = 1e-6  # a value this near to 0 or 1 counts as whole
_ROUNDING = 1e-10  # the share by which a bound and a weight may differ and count as equal
_WIDEST_GAP = 0.04  # beyond this share, and one edge, branching rarely closes the gap


def backward_weight(graph: Graph, position: Ints) -> float:
    return float(graph.weight[position[graph.tail] > position[graph.head]].sum())


class ExactSearch:
    def __init__(self, graph: Graph, position: Ints, allowance: float) -> None:
        self.graph, self.position, self.left = graph, position, allowance
        self.best = backward_weight(graph, position)
        self.whole = not (graph.weight % 1).any()
        self.cycles: dict[frozenset[int], None] = {}
        self.keys = graph.tail.astype(np.int64) * graph.n + graph.head

    def separate(self, x: Floats) -> bool:
        """Add the shortest cycles of length below 1 under x. Returns whether there were any."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        graph, (tail, head) = self.graph, (self.graph.tail, self.graph.head)
        length = x + _SLACK / graph.n  # among equals, the cycle of fewest edges
        lengths = csr_array((length, head, graph.adjacency.out_start), (graph.n, graph.n))
        distance, previous = dijkstra(lengths, return_predecessors=True, limit=1)
        self.left -= 10 * graph.n * graph.m
        total, known = distance[head, tail] + length, len(self.cycles)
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

    def relax(self, low: Floats, high: Floats) -> tuple[float, Floats] | None:
        """A bound and a solution with x between `low` and `high`; none if the solver fails."""
        from scipy.optimize import linprog
        from scipy.sparse import csr_array

        columns = np.array([e for cycle in self.cycles for e in sorted(cycle)], np.int32)
        rows = np.cumsum([0, *map(len, self.cycles)], dtype=np.int32)
        cover = csr_array((np.ones(len(columns)), columns, rows), (len(rows) - 1, self.graph.m))
        if (cover @ high).min() < 1:
            return math.inf, low
        weight, step = self.graph.weight, len(columns) + 2 * self.graph.m
        unit, bounds = weight.mean(), np.column_stack([low, high])
        limit = {"maxiter": max(int(self.left / step), 1)}
        found: Any = linprog(
            weight / unit,
            -cover,
            -np.ones(len(rows) - 1),
            None,
            None,
            bounds,
            "highs-ds",
            None,
            limit,
        )
        self.left -= _CALL + 100 * len(columns) + found.nit * step
        if found.status != 0:
            return None
        dual = np.maximum(-found.ineqlin.marginals, 0) * unit
        reduced = weight - cover.T @ dual
        bound = dual.sum() + np.minimum(reduced * low, reduced * high).sum()
        return float(bound), np.clip(found.x, 0, 1)

    def round(self, x: Floats) -> None:
        """Remove the edges that x touches, and put them back from the least touched on."""
        graph, touched = self.graph, x > _SLACK / self.graph.n
        order = priority_order(graph.with_edges(~touched).adjacency, self.position)
        if len(order) == graph.n:
            candidates = np.lexsort((-graph.weight, x))[graph.m - touched.sum() :]
            position = restore(graph, inverse(order), candidates)
            if (weight := backward_weight(graph, position)) < self.best:
                self.position, self.best = position, weight

    def settles(self, bound: float) -> bool:
        """Whether no set with this bound can be lighter than the best."""
        if self.whole and bound > self.best - 1 + _SLACK + _ROUNDING * self.best:
            return True
        return bound >= self.best * (1 - _ROUNDING)

    def run(self) -> bool:
        """Improve `position` while steps are left. Returns whether it is proved best."""
        nodes = [(np.zeros(self.graph.m), np.ones(self.graph.m))]
        self.separate(nodes[0][0])
        while nodes and self.left > 0 and (relaxed := self.relax(*nodes[-1])):
            bound, x = relaxed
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
