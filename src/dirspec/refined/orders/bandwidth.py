"""Bandwidth: pull the ends of the longest edges together, and sort again.

A forward sort honours delays and a backward one advances, so they take turns. Each vertex keeps
most of its pull from round to round, which lets a long edge's demand spread through the graph.
"""

from collections.abc import Iterator
from itertools import count
from operator import itemgetter

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import levels, priority_order
from dirspec.metrics.order import edge_lengths
from dirspec.refined.budget import Budget
from dirspec.refined.tuning import SQUEEZE_STEPS_PER_VERTEX, Cost, Until
from dirspec.support.arrays import Floats, Ints, inverse, noise
from dirspec.support.compile.jit import kernel

_MOMENTUM = 0.8  # a pull lasts about five rounds
_AMBITIONS = 0.6, 0.7, 0.5, 0.4, 0.3, 0.15  # bold squeezes find the shape, and gentle ones fit it
_COOLING = 0.04  # what is left of the ambition at the end of a squeeze


@kernel
def _pull(tail: Ints, head: Ints, position: Ints, aim: float, drift: Floats, seed: int) -> int:
    """Add to each vertex's drift what its longest edges ask for. Returns the bandwidth."""
    later, earlier, bandwidth = np.zeros(len(drift)), np.zeros(len(drift)), 0
    for e in range(len(tail)):
        length = position[head[e]] - position[tail[e]]
        bandwidth = max(bandwidth, length)
        later[tail[e]] = max(later[tail[e]], length - aim)
        earlier[head[e]] = max(earlier[head[e]], length - aim)
    for v in range(len(drift)):
        drift[v] = _MOMENTUM * drift[v] + (later[v] - earlier[v]) * noise(seed, v)
    return bandwidth


def _squeeze(
    graph: Graph, order: Ints, ambition: float, budget: Budget, rng: np.random.Generator
) -> tuple[int, Ints]:
    """The least bandwidth seen, and its order. Edges are pulled to a share `ambition` below it."""
    position, drift = inverse(order), np.zeros(graph.n)
    best, least = order, int(edge_lengths(graph, order).max())
    for turn in count():
        aim = least * (1 - ambition * _COOLING ** min(budget.used, 1)) - 0.5
        bandwidth = _pull(graph.tail, graph.head, position, aim, drift, int(rng.integers(2**27)))
        if bandwidth < least:
            best, least = order, bandwidth
        if budget.used >= 1:
            break
        order = priority_order(graph.adjacency, position + drift, backwards=turn % 2 == 1)
        position = inverse(order)
        budget.spend(SQUEEZE_STEPS_PER_VERTEX * graph.n, sweeps=Cost.SQUEEZING)
    return least, best


def narrow_band(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Squeeze the first start and its sort by levels, then the best so far ever more gently."""
    order = starts[0]
    depth = levels(graph.adjacency) - levels(graph.adjacency.reversed())
    layered = priority_order(graph.adjacency, depth + inverse(order) / graph.n)
    found = [
        _squeeze(graph, layered, _AMBITIONS[0], budget.share(Until.EXTRA_BANDWIDTH_START), rng)
    ]
    for done, ambition in enumerate(_AMBITIONS):
        share = budget.share(1 / (len(_AMBITIONS) - done))
        found.append(_squeeze(graph, order, ambition, share, rng))
        yield (order := min(found, key=itemgetter(0))[1])
