"""A search for a low total reuse distance: by its stand-in, and then by the total itself."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.reuse import reuse_distances
from dirspec.refined.budget import Budget
from dirspec.refined.orders.lifetimes import shorten_lifetimes
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Ints, inverse


def _ranges(graph: Graph, order: Ints) -> tuple[Ints, Ints]:
    """For each position, where its vertex may go: past its parents, and short of its children."""
    position = inverse(order)
    tail, head = position[graph.tail], position[graph.head]
    start = np.zeros(graph.n, np.int32)
    stop = np.full(graph.n, graph.n, np.int32)
    np.maximum.at(start, head, tail + 1)
    np.minimum.at(stop, tail, head)
    return start, stop


def _shifts(graph: Graph, order: Ints, budget: Budget) -> Iterator[Ints]:
    """Every order with one vertex moved; or none, if the budget does not suffice for them all."""
    start, stop = _ranges(graph, order)
    if (stop - start - 1).sum(dtype=np.float64) * Cost.SCORING_REUSE * budget.sweep > budget.left:
        return
    for old, vertex in enumerate(order):
        for new in range(start[old], stop[old]):
            if new != old:
                budget.spend(sweeps=Cost.SCORING_REUSE)
                yield np.insert(np.delete(order, old), new, vertex)


def _descend(graph: Graph, trials: Iterable[Ints], budget: Budget) -> Iterator[Ints]:
    """Yield the best of the trials, and then each order to which one shift improves the last."""
    best = None
    least = math.inf
    while True:
        before = least
        for order in trials:
            total = float(reuse_distances(graph, order).sum())
            if total < least:
                best, least = order, total
        if best is None or least == before:
            return
        yield best
        trials = _shifts(graph, best, budget)


def lower_reuse(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator
) -> Iterator[Ints]:
    """Yield orders of low total reuse distance. Only a small graph can afford the shifts."""
    yield from _descend(graph, shorten_lifetimes(graph, starts, budget, rng, peak=False), budget)
    for start in starts:  # the lifetimes only stand in for the distances, and can mislead
        yield from _descend(graph, [start], budget)
