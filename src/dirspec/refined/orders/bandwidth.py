"""Bandwidth and maximum reuse: pull the ends of the longest spans together, and sort again.

A forward sort honours delays and a backward one advances, so they take turns. Each vertex keeps
most of its pull from round to round, which lets a long edge's demand spread through the graph.
"""

from collections.abc import Iterator
from itertools import count
from operator import itemgetter

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import levels, priority_order
from dirspec.metrics.reuse import reuse_distances
from dirspec.refined.budget import Budget
from dirspec.refined.orders.spans import Measure, Spans, edge_spans, reuse_spans
from dirspec.refined.tuning import SQUEEZE_STEPS_PER_VERTEX, Until
from dirspec.support.arrays import Floats, Ints, inverse
from dirspec.support.compile.jit import kernel
from dirspec.support.compile.loops import noise

_MOMENTUM = 0.8  # a pull lasts about five rounds
_AMBITIONS = 0.6, 0.7, 0.5, 0.4, 0.3, 0.15  # bold squeezes find the shape, and gentle ones fit it
_COOLING = 0.04  # what is left of the ambition at the end of a squeeze


@kernel
def _pull(spans: Spans, position: Ints, aim: float, drift: Floats, seed: int) -> None:
    """Draw together the ends of each span that is longer than `aim`, by adding to their drift."""
    later = np.zeros(len(drift))
    earlier = np.zeros(len(drift))
    for i in range(len(spans.length)):
        if spans.length[i] > aim and spans.length[i] > 0:
            u, v = spans.early[i], spans.late[i]
            excess = (spans.length[i] - aim) * ((position[v] - position[u]) / spans.length[i])
            later[u] = max(later[u], excess)
            earlier[v] = max(earlier[v], excess)
    for v in range(len(drift)):
        drift[v] = _MOMENTUM * drift[v] + (later[v] - earlier[v]) * noise(seed, v)


def _squeeze(
    graph: Graph,
    measure: Measure,
    order: Ints,
    ambition: float,
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[int, Ints]:
    """Shorten the longest spans, and return the least maximum that was seen and its order.

    Each round pulls them towards a length that is a share `ambition` below that maximum.
    """
    drift = np.zeros(graph.n)
    best = order
    least = -1
    for turn in count():
        position = inverse(order)
        spans = measure(graph, order, position)
        least = least if turn else int(spans.length.max())
        aim = least * (1 - ambition * _COOLING ** min(budget.used, 1)) - 0.5
        _pull(spans, position, aim, drift, int(rng.integers(2**27)))
        longest = int(spans.length.max())
        if longest < least:
            best, least = order, longest
        if budget.used >= 1:
            break
        order = priority_order(graph.adjacency, position + drift, backwards=turn % 2 == 1)
        budget.spend(SQUEEZE_STEPS_PER_VERTEX * graph.n, sweeps=spans.sweeps)
    return least, best


def _narrow(
    graph: Graph, measure: Measure, order: Ints, budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield orders whose longest span is ever shorter, aiming at smaller gains in each round.

    The search starts both from `order` and from a sort of it by levels.
    """
    depth = levels(graph.adjacency) - levels(graph.adjacency.reversed())
    layered = priority_order(graph.adjacency, depth + inverse(order) / graph.n)
    first_share = budget.share(Until.EXTRA_BANDWIDTH_START)
    found = [_squeeze(graph, measure, layered, _AMBITIONS[0], first_share, rng)]
    for done, ambition in enumerate(_AMBITIONS):
        share = budget.share(1 / (len(_AMBITIONS) - done))
        found.append(_squeeze(graph, measure, order, ambition, share, rng))
        order = min(found, key=itemgetter(0))[1]
        yield order


def narrow_band(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield orders of ever lower bandwidth."""
    return _narrow(graph, edge_spans, starts[0], budget, rng)


def lower_max_reuse(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield orders of ever lower maximum reuse distance. A narrow band is a good start for that."""
    narrow = narrow_band(graph, starts, budget.share(Until.BAND_BEFORE_REUSE), rng)
    order = min(starts[0], *narrow, key=lambda order: reuse_distances(graph, order).max())
    yield order
    yield from _narrow(graph, reuse_spans, order, budget, rng)
