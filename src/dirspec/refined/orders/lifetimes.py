"""Memory and reuse as cuts.

Give each value with several readers a vertex that frees it, after all of them. Let one edge carry
the value's size, to that vertex or to its only reader. The cuts are then the live values.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.refined.effort import Budget
from dirspec.refined.orders.cuts import lower_peak, lower_sum
from dirspec.support.arrays import Floats, Ints, inverse


def with_frees(graph: Graph, size: Floats, duration: Floats) -> Graph:
    """The graph followed by its freeing vertices, which take no time."""
    shared = np.diff(graph.adjacency.out_start) > 1
    free, values, read = graph.n + np.cumsum(shared) - 1, np.flatnonzero(shared), shared[graph.tail]
    return Graph.from_edges(
        graph.n + len(values),
        np.concatenate([graph.tail, graph.head[read], values]),
        np.concatenate([graph.head, free[graph.tail[read]], free[values]]),
        np.concatenate([size[graph.tail] * ~read, np.zeros(read.sum()), size[values]]),
        vertex_weights=np.append(duration, np.zeros(len(values))),
    )


def shorten_lifetimes(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator, *, peak: bool
) -> Iterator[Ints]:
    """Lower the peak of the live values; or else their sum over all accesses.

    That sum stands in for the total reuse distance: an access can only lengthen the distance
    of a value that is live.
    """
    plain = replace(graph, weight=np.ones(graph.m), vertex_weight=np.ones(graph.n))
    *_, order = lower_sum(plain, starts, budget.share(0.25), rng)
    yield order
    if budget.used >= 1:
        return
    ones, accesses = np.ones(graph.n), np.diff(graph.adjacency.in_start) + 1.0
    freed = with_frees(graph, *((graph.size, ones) if peak else (ones, accesses)))
    at_once = np.full(freed.n - graph.n, -1)
    vertices = priority_order(freed.adjacency, np.append(inverse(order), at_once))
    start = np.arange(freed.n, dtype=np.int32)
    lower = lower_peak if peak else lower_sum
    for better in lower(freed.subgraph(vertices), [start], budget.share(1, freed), rng):
        yield vertices[better[vertices[better] < graph.n]]
