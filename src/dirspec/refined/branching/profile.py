"""A bound on the cut after each number of vertices, whatever the order.

The first k vertices of an order are a closed set, so its cut there is at least the least cut of any
closed set of k vertices. The sum of those bounds `mla`, and their maximum bounds `cut_width`.
One search bounds a whole range of k. A range whose least cut is proved is split in two.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Bounds
from dirspec.partitioning.kway import best_prefix
from dirspec.refined.branching.tree import Tree, Workshop
from dirspec.refined.budget import Budget
from dirspec.support.arrays import Floats

_RANGES = 12  # at first; more would each get too few nodes
_SLICE = 300  # sweeps that a range gets at a time: some five nodes


@dataclass(eq=False)
class _Range:
    sizes: np.ndarray
    tree: Tree
    spent: float = 0.0


class CutProfile:
    """Lower bounds on the cuts of all orders of one graph.

    `least[k]` bounds the cut after k vertices. The graph must be numbered topologically.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = replace(graph, vertex_weight=np.ones(graph.n))
        self.shop = Workshop(self.graph)
        self.least = np.zeros(graph.n + 1)
        self.most: Floats = np.append(0, np.cumsum(graph.surplus))  # the least cuts that are known
        sizes = np.arange(1, graph.n)
        self.ranges = [self._range(s) for s in np.array_split(sizes, min(_RANGES, len(sizes)))]

    def _range(self, sizes: np.ndarray) -> _Range:
        return _Range(sizes, Tree(self.shop, Bounds(float(sizes[0]), float(sizes[-1]))))

    def _advance(self, chosen: _Range, budget: Budget) -> None:
        tree = chosen.tree
        sizes = chosen.sizes
        if not chosen.spent:
            tree.offer(best_prefix(self.graph, np.arange(self.graph.n), tree.bounds))
        turn = budget.share(min(_SLICE * budget.sweep / budget.left, 1))
        tree.search(turn)
        budget.spend(sweeps=1)
        chosen.spent += turn.spent + budget.sweep
        self.least[sizes] = np.maximum(self.least[sizes], tree.bounds_by_work(sizes * 1.0))
        if tree.finished:
            self.ranges.remove(chosen)
            halves = np.array_split(sizes, 2) if len(sizes) > 1 else []
            self.ranges += map(self._range, halves)

    def _work_off(self, due: Callable[[_Range], float], budget: Budget) -> None:
        """Keep advancing the range that is most due, until none is or the budget is spent."""
        while self.ranges and budget.left > 0:
            chosen = max(self.ranges, key=due)
            if due(chosen) <= 0:
                return
            self._advance(chosen, budget)

    def raise_sum(self, budget: Budget) -> None:
        """Give each range steps in proportion to what its cuts could still add to the sum."""

        def due(candidate: _Range) -> float:
            gap = float((self.most - self.least)[candidate.sizes].sum())
            return gap / (candidate.spent + _SLICE * budget.sweep)

        self._work_off(due, budget)

    def raise_peak(self, budget: Budget) -> None:
        """Give the steps to the ranges whose bounds are, or may become, the highest."""

        def due(candidate: _Range) -> float:
            if self.most[candidate.sizes].max() <= self.least.max():
                return 0.0
            height = (
                self.least[candidate.sizes].max() / (self.least.max() or 1)
                if candidate.spent
                else 1
            )
            return float(max(height, 0.1) ** 8 / (candidate.spent + _SLICE * budget.sweep))

        self._work_off(due, budget)

    def _rounded(self, unit: float) -> Floats:
        return np.ceil(self.least / unit * (1 - 1e-15)) * unit if unit else self.least

    def total(self) -> float:
        """A lower bound on `mla`: the sum of the bounds on all cuts."""
        total = math.fsum(self._rounded(self.shop.unit))
        unit = self.shop.unit
        return total if unit and total < 2**52 * unit else total * (1 - 1e-15)

    def peak(self) -> float:
        """A lower bound on `cut_width`: the greatest of the bounds on the cuts."""
        return float(self._rounded(self.shop.unit).max())
