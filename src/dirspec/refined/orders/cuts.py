"""A search for an order with low cuts: in sum, which is the linear arrangement, or at their peak.

It alternates Sidney's decomposition with rebuilding windows from scratch, and ends by annealing.
A new order replaces the old one only on the stretches where it is better.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from dirspec.graph.components import distances
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.refined.effort import Budget
from dirspec.refined.orders.annealing import anneal
from dirspec.refined.orders.sidney import decompose, new_splitter
from dirspec.support.arrays import Ints, inverse

_SHRINKING = 1.6, 4  # the least and the most, from one scale of windows to the next
_NARROWEST = 12
_PIECES = 16  # a window is split down to this fraction of its width
_FLAT, _SHARP = 1e-3, 30.0  # a cut costs exp(sharpness · cut / cut width)
_HOT, _COLD = 0.1, 0.003


class CutSearch:
    """The moves of the search on one graph, whose vertex weights say how much each cut counts."""

    def __init__(self, graph: Graph, budget: Budget, rng: np.random.Generator) -> None:
        self.graph, self.budget, self.rng = graph, budget, rng
        self.splitter, self.ends = new_splitter(graph), np.array([0, graph.n])

    def windows(self, width: float, walls: Ints) -> Ints:
        """The ends of windows at a random offset, between the walls and crossing none."""
        ends = np.arange(walls[0] + self.rng.uniform(0, width), walls[-1], width)
        return np.union1d(ends.astype(np.int64), walls)

    def descend(self, order: Ints, walls: Ints, narrowest: float = _NARROWEST) -> Ints:
        """Sidney's decomposition on ever narrower windows; on fewer scales if work is short."""
        order, width, budget = order.copy(), float(np.diff(walls).max()), self.budget
        narrowest = max(min(narrowest, self.graph.n / 4), 1)
        while width > narrowest:
            ends, before = self.windows(width * self.rng.uniform(0.8, 1), walls), budget.spent
            decompose(self.splitter, order, ends, int(width / _PIECES), budget)
            affordable = max((budget.total - budget.spent) / (budget.spent - before), 1)
            width /= np.clip((width / narrowest) ** (1 / affordable), *_SHRINKING)
        return order

    def choose_walls(self, order: Ints, peak: bool) -> Ints:
        """Windows of a random width: all of them, or one around the highest cut."""
        n = self.graph.n
        width = 2 + n * 0.03 ** self.rng.random()
        if not peak:
            return self.windows(width, self.ends)
        highest = np.cumsum(self.graph.surplus[order]).argmax()
        start = highest - int(width * self.rng.uniform(0.2, 1))
        return np.clip([start, highest + 2 + int(width * self.rng.uniform(0.2, 1))], 0, n)

    def rebuild(self, order: Ints, walls: Ints, turn: int) -> Ints:
        """Order each window afresh: outwards from a random vertex, in reverse, or greedily."""
        graph, rng, position = self.graph, self.rng, inverse(order)
        window, backwards = np.searchsorted(walls, position, "right"), bool(rng.integers(2))
        if turn % 3 == 0:
            inside = graph.with_edges(window[graph.tail] == window[graph.head])
            key = distances(inside, order[rng.integers(walls[:-1], walls[1:])])
            key = key if backwards else -key
        elif turn % 3 == 1:
            key = -position
        else:
            key = inverse(np.lexsort((rng.random(graph.n), graph.surplus)))
        key = 2.0 * graph.n * window + np.where(window % len(walls), key, position)
        order = priority_order(graph.adjacency, key, backwards=backwards)
        self.budget.spend(sweeps=30)
        return self.descend(self.descend(order, walls), walls)

    def splice(self, old: Ints, new: Ints, sharpness: float) -> Ints:
        """Between places where both orders have placed the same set, take the cheaper one."""
        agree = np.maximum.accumulate(inverse(old)[new]) == np.arange(len(old))
        stretch = np.cumsum(agree) - agree
        cuts = np.cumsum(self.graph.surplus[[old, new]], axis=1)
        beta = sharpness / max(cuts[0].max(), 1e-300)
        cost = self.graph.vertex_weight[[old, new]] * np.expm1(np.minimum(beta * cuts, 600))
        self.budget.spend(sweeps=5)
        return np.where(np.bincount(stretch, cost[1] - cost[0])[stretch] <= 0, new, old)


def _anneal(search: CutSearch, order: Ints, sharpness: float, budget: Budget) -> Iterator[Ints]:
    """Yield the order after each sweep of the colder half."""
    while (age := budget.used) < 1:
        temperature, seed = _HOT * (_COLD / _HOT) ** age, int(search.rng.integers(1, 2**27))
        order = anneal(search.graph, order, sharpness * 6 ** (age - 1), temperature, seed, budget)
        if age > 0.5 or budget.used >= 1:
            yield order


def _search(search: CutSearch, order: Ints, peak: bool) -> Iterator[Ints]:
    """Yield ever cheaper orders until the budget is spent."""
    sharpness, annealing_from = (_SHARP, 0.45) if peak else (_FLAT, 0.85)
    for turn in count(-3):
        if turn < 0 or turn % 4 == 3:
            new = search.descend(order, search.ends)
        else:
            walls = search.ends if turn < 3 else search.choose_walls(order, peak)
            new = search.rebuild(order, walls, turn)
        yield (order := search.splice(order, new, sharpness))
        if search.budget.used >= annealing_from:
            break
    for new in _anneal(search, order, sharpness, search.budget.share(1)):
        yield (order := search.splice(order, new, sharpness))


def lower_sum(
    graph: Graph, order: Ints, budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    return _search(CutSearch(graph, budget, rng), order, peak=False)


def lower_peak(
    graph: Graph, order: Ints, budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Lower the sum first: that cost is smoother, and finds the overall shape."""
    smooth = lower_sum(graph, order, budget.share(0.4), rng)
    yield (order := min(smooth, key=lambda order: np.cumsum(graph.surplus[order]).max()))
    if budget.used < 1:
        yield from _search(CutSearch(graph, budget.share(1), rng), order, peak=True)
