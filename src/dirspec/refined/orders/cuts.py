"""A search for an order with low cuts: in sum, which is the linear arrangement, or at their peak.

It alternates Sidney's decomposition with annealing, and now and then rebuilds windows from scratch.
A new order replaces the old one only on the stretches where it is better.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import count
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import distances
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.refined.budget import Budget
from dirspec.refined.moves.keys import bucket_order, smooth
from dirspec.refined.moves.merging import merges
from dirspec.refined.moves.multilevel.links import links_of
from dirspec.refined.moves.order_annealing import anneal
from dirspec.refined.moves.sidney import decompose, new_splitter
from dirspec.refined.tuning import SHAPING_FROM, Cost, Until
from dirspec.support.arrays import Ints, inverse

_MOST_SHRINKING = 4  # from one scale of windows to the next; beyond that, gains fall between them
_NARROWEST = 60  # vertices in a window; annealing does the rest
_QUICK_PIECES = 4
_COARSE = 1 / 8  # of an order: the narrowest windows that a search for its overall shape splits
_SMOOTHING_ROUNDS = 6
FLAT, _SHARP = 1e-3, 30.0  # a cut costs exp(sharpness · cut / cut width)
_HOT, _COLD = 0.6, 0.02  # in mean edge lengths; hotter would undo what the flows have found
_PEAK_HOT, _FROZEN = 0.1, 0.003  # without flows in between, annealing has to start colder
_ROUNDS = 7  # of cooling, after which a rebuilt order is the likelier gain
_MOST_SWEEPS = 60  # of annealing for the peak; only a tiny graph could afford more
_OUTWARDS, _REVERSED = 0, 1  # the first two of three turns of rebuilding
_PATIENCE = 20  # rebuildings in a row without a gain, which end a search


class Scales(NamedTuple):
    """How closely the widths of the windows follow each other in a descent."""

    shrinking: float  # from one width to the next
    pieces: int  # a window is split down to this fraction of its width, so that the scales overlap
    quick_shrinking: float  # in a descent between two annealings


FOR_PEAKS = Scales(1.6, 16, 2.5)  # one missed scale can leave a peak a fifth higher
FOR_SUMS = Scales(2.5, 8, 2.5)
_FOR_BISECTIONS = Scales(2.5, 8, 4)


class CutSearch:
    """The moves of the search on one graph, whose vertex weights say how much each cut counts."""

    def __init__(
        self,
        graph: Graph,
        budget: Budget,
        rng: np.random.Generator,
        scales: Scales = _FOR_BISECTIONS,
    ) -> None:
        self.graph = graph
        self.budget = budget
        self.rng = rng
        self.scales = scales
        self.splitter = new_splitter(graph)
        self.ends = np.array([0, graph.n])

    def cost(self, order: Ints) -> float:
        return float((np.cumsum(self.graph.surplus[order]) * self.graph.vertex_weight[order]).sum())

    def windows(self, width: float, walls: Ints) -> Ints:
        """Divide the order into windows of this width that cross no wall, and return their ends."""
        ends = np.arange(walls[0] + self.rng.uniform(0, width), walls[-1], width)
        return np.union1d(ends.astype(np.int64), walls)

    def descend(
        self, order: Ints, walls: Ints, narrowest: float = _NARROWEST, quick: bool = False
    ) -> Ints:
        """Improve an order by Sidney's decomposition of ever narrower windows.

        If few steps are left, some widths are skipped.
        """
        order = order.copy()
        width = float(np.diff(walls).max())
        budget = self.budget
        narrowest = max(min(narrowest, self.graph.n / 4), 1)
        least, pieces = (self.scales.quick_shrinking, _QUICK_PIECES) if quick else self.scales[:2]
        while width > narrowest:
            ends = self.windows(width * self.rng.uniform(0.8, 1), walls)
            before = budget.spent
            decompose(self.splitter, order, ends, int(width / pieces), budget)
            affordable = max(budget.left / (budget.spent - before), 1)
            width /= min(max((width / narrowest) ** (1 / affordable), least), _MOST_SHRINKING)
        return order

    def anneal(self, order: Ints, sharpness: float, temperature: float) -> Ints:
        seed = int(self.rng.integers(1, 2**26))
        return anneal(self.graph, order, sharpness, temperature, seed, self.budget)

    def choose_walls(self, order: Ints, peak: bool) -> Ints:
        """Choose the ends of windows to rebuild: all along the order, or around its highest cut."""
        n = self.graph.n
        width = 2 + n * 0.03 ** self.rng.random()
        if not peak:
            return self.windows(width, self.ends)
        highest = np.cumsum(self.graph.surplus[order]).argmax()
        start = highest - int(width * self.rng.uniform(0.2, 1))
        return np.clip([start, highest + 2 + int(width * self.rng.uniform(0.2, 1))], 0, n)

    def rebuild(self, order: Ints, walls: Ints, turn: int, quick: bool = False) -> Ints:
        """Order each window afresh: outwards from a random vertex, in reverse, or greedily."""
        graph = self.graph
        rng = self.rng
        position = inverse(order)
        window = np.searchsorted(walls, position, "right")
        backwards = bool(rng.integers(2))
        if turn % 3 == _OUTWARDS:
            inside = graph.with_edges(window[graph.tail] == window[graph.head])
            key = distances(inside, order[rng.integers(walls[:-1], walls[1:])])
            key = key if backwards else -key
        elif turn % 3 == _REVERSED:
            key = -position
        else:
            key = inverse(np.lexsort((rng.random(graph.n), graph.surplus)))
        key = 2.0 * graph.n * window + np.where(window % len(walls), key, position)
        order = priority_order(graph.adjacency, key, backwards=backwards)
        self.budget.spend(sweeps=Cost.REBUILDING)
        return self.descend(self.descend(order, walls, quick=quick), walls, quick=quick)

    def splice(self, old: Ints, new: Ints, sharpness: float) -> Ints:
        """Combine two orders: in each stretch where they have the same vertices, the cheaper."""
        agree = np.maximum.accumulate(inverse(old)[new]) == np.arange(len(old))
        stretch = np.cumsum(agree) - agree
        cuts = np.cumsum(self.graph.surplus[[old, new]], axis=1)
        beta = sharpness / max(cuts[0].max(), 1e-300)
        cost = self.graph.vertex_weight[[old, new]] * np.expm1(np.minimum(beta * cuts, 600))
        self.budget.spend(sweeps=Cost.SPLICING)
        return np.where(np.bincount(stretch, cost[1] - cost[0])[stretch] <= 0, new, old)


def _overall_shape(search: CutSearch, starts: list[Ints]) -> Ints:
    """Merge several starts, each of which is improved only in wide windows.

    Two more are made here: one spreads from a random vertex, and one smooths the best so far.
    """
    graph = search.graph
    budget = search.budget

    def coarsely(order: Ints) -> Ints:
        return search.descend(order, search.ends, _COARSE * graph.n, quick=True)

    def merged(best: Ints, start: Ints) -> Ints:
        if budget.used > Until.SHAPING:
            return best
        budget.spend(sweeps=Cost.MERGING)
        new = coarsely(start)
        return min(best, new, *merges(graph, best, new), key=search.cost)

    best = reduce(merged, starts[1:], coarsely(starts[0]))
    links = links_of(graph)
    budget.spend(sweeps=Cost.DISTANCES + 3 * _SMOOTHING_ROUNDS * Cost.SMOOTHING)
    away = smooth(links, distances(graph, search.rng.integers(graph.n, size=1)), _SMOOTHING_ROUNDS)
    backwards = bool(search.rng.integers(2))
    best = merged(best, bucket_order(graph.adjacency, away if backwards else -away, backwards))
    position = smooth(links, inverse(best), 2 * _SMOOTHING_ROUNDS)
    return merged(best, bucket_order(graph.adjacency, position))


def _cool(search: CutSearch, order: Ints) -> Iterator[Ints]:
    """Yield orders that flows and annealing improve by turns, at a falling temperature.

    Each of the two gets the other out of its local minima.
    """
    budget = search.budget
    age = 0.0
    while age < 1 and budget.used < Until.COOLING:
        before = budget.used
        order = search.descend(order, search.ends, quick=True)
        order = search.anneal(order, FLAT, _HOT * (_COLD / _HOT) ** age)
        yield order
        step = budget.used - before
        age += max(1 / _ROUNDS, (1 - age) * step / max(Until.COOLING - before, step))


def _rebuildings(search: CutSearch, order: Ints, sharpness: float, until: float) -> Iterator[Ints]:
    """Yield ever cheaper orders, until this share of the budget is spent or nothing helps."""
    failures = 0
    for turn in count():
        if search.budget.used >= until or failures >= _PATIENCE:
            return
        walls = search.ends if turn < 3 else search.choose_walls(order, sharpness > FLAT)
        new = (
            search.descend(order, search.ends)
            if turn % 4 == 3
            else search.rebuild(order, walls, turn)
        )
        new = search.anneal(new, FLAT, _COLD) if sharpness == FLAT else new
        old = order
        order = search.splice(order, new, sharpness)
        failures = 0 if search.cost(order) != search.cost(old) else failures + 1
        yield order


def lower_sum(
    graph: Graph,
    starts: list[Ints],
    budget: Budget,
    rng: np.random.Generator,
    scales: Scales = FOR_PEAKS,
) -> Iterator[Ints]:
    """Yield orders with an ever lower sum of cuts. The `starts` take turns, while steps last."""
    search = CutSearch(graph, budget, rng, scales)
    best = starts[0]
    for start in starts:
        best = search.splice(best, search.descend(start, search.ends), FLAT)
        yield best
        if budget.used > Until.ORDER_STARTS:
            break
    else:  # large branches may stand in the wrong sequence, which no later move could change
        best = search.splice(best, search.rebuild(best, search.ends, _REVERSED, quick=True), FLAT)
        yield best
    for new in _cool(search, best):
        best = search.splice(best, new, FLAT)
        yield best
    for new in _rebuildings(search, best, FLAT, Until.COOLING):
        best = new
        yield best
    yield search.splice(best, search.anneal(best, FLAT, _FROZEN), FLAT)


def lower_mla(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield orders with an ever lower linear arrangement. Their overall shape is chosen first."""
    if budget.sweeps >= SHAPING_FROM:
        starts = [_overall_shape(CutSearch(graph, budget, rng, FOR_SUMS), starts)]
    yield from lower_sum(graph, starts, budget.share(1), rng, FOR_SUMS)


def lower_peak(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield orders of ever lower cut width. The sum comes first, as it finds the overall shape."""
    low_sums = lower_sum(graph, starts, budget.share(Until.SUM_BEFORE_PEAK), rng)
    best = min(low_sums, key=lambda order: np.cumsum(graph.surplus[order]).max())
    yield best
    search = CutSearch(graph, budget, rng, FOR_PEAKS)
    for new in _rebuildings(search, best, _SHARP, Until.REBUILDING_THE_PEAK):
        best = new
        yield best
    order = best
    begun = budget.used
    for sweep in count():
        if budget.used >= 1 or sweep > _MOST_SWEEPS:
            break
        age = max((budget.used - begun) / (1 - begun), sweep / _MOST_SWEEPS)
        order = search.anneal(
            order, _SHARP * 6 ** (age - 1), _PEAK_HOT * (_FROZEN / _PEAK_HOT) ** age
        )
        best = search.splice(best, order, _SHARP)
        yield best
