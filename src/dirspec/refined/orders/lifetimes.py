"""Memory and reuse as cuts.

Let one edge carry each value's size to its last reader. Where several readers could be the last,
it goes to a vertex that frees the value, after all of them. The cuts are then the live values.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.toposort import priority_order
from dirspec.refined.budget import Budget
from dirspec.refined.orders.cuts import lower_peak, lower_sum
from dirspec.refined.tuning import Until
from dirspec.support.arrays import Floats, Ints, Mask, inverse
from dirspec.support.compile.jit import kernel

_CHILDREN_SEEN = 32  # of each reader, so that a hub takes no quadratic time


@kernel
def _strike_early_reads(adjacency: Adjacency, reads: Ints, maybe_last: Mask) -> None:
    """Strike each reader that cannot be a value's last, since a child of its own reads it too."""
    start, children, _, _ = adjacency
    for u in range(len(reads)):
        for e in range(start[u], start[u + 1]):
            reads[children[e]] = u
        for e in range(start[u], start[u + 1]):
            v = children[e]
            for onward in range(start[v], min(start[v + 1], start[v] + _CHILDREN_SEEN)):
                maybe_last[e] &= reads[children[onward]] != u


def with_frees(graph: Graph, size: Floats, duration: Floats) -> Graph:
    """The graph whose cuts are the live values: a shared value gets a vertex that frees it."""
    maybe_last = np.ones(graph.m, np.bool_)
    _strike_early_reads(graph.adjacency, np.full(graph.n, -1, np.int32), maybe_last)
    shared = np.bincount(graph.tail[maybe_last], minlength=graph.n) > 1
    free = graph.n + np.cumsum(shared) - 1
    values = np.flatnonzero(shared)
    rival = maybe_last & shared[graph.tail]
    carried = size[graph.tail] * (maybe_last & ~rival)
    return Graph.from_edges(
        graph.n + len(values),
        np.concatenate([graph.tail, graph.head[rival], values]),
        np.concatenate([graph.head, free[graph.tail[rival]], free[values]]),
        np.concatenate([carried, np.zeros(rival.sum()), size[values]]),
        vertex_weights=np.append(duration, np.zeros(len(values))),
    )


def with_value_frees(graph: Graph) -> Graph:
    """`with_frees` for a graph with values. A last vertex frees those that are kept to the end."""
    results = graph.results
    count = np.bincount(results.value, minlength=len(results.size))
    shared = (count > 1) & ~results.kept
    end = graph.n + int(shared.sum())
    free = np.where(results.kept, end, graph.n + np.cumsum(shared) - 1)
    alone = ((count == 1) & ~results.kept)[results.value]
    free[results.value[alone]] = results.reader[alone]
    held = results.kept | (count > 0)
    rival = shared[results.value]
    others = np.arange(end)
    last = np.append(np.diff(graph.adjacency.out_start) == 0, np.ones(end - graph.n, bool))
    tails = results.producer[held], graph.tail, results.reader[rival], others[last]
    heads = free[held], graph.head, free[results.value[rival]], np.full(last.sum(), end)
    weights = np.pad(results.size[held], (0, sum(map(len, tails[1:]))))
    durations = np.pad(np.ones(graph.n), (0, end + 1 - graph.n))
    return Graph.from_edges(
        end + 1, np.concatenate(tails), np.concatenate(heads), weights, vertex_weights=durations
    )


def shorten_lifetimes(
    graph: Graph, starts: list[Ints], budget: Budget, rng: np.random.Generator, *, peak: bool
) -> Iterator[Ints]:
    """Lower the peak of the live values; or else their sum over all accesses.

    That sum stands in for the total reuse distance: an access can only lengthen the distance
    of a value that is live.
    """
    plain = replace(graph, weight=np.ones(graph.m), vertex_weight=np.ones(graph.n), values=None)
    *_, order = (
        lower_sum(plain, starts, budget.share(Until.EDGES_BEFORE_LIFETIMES), rng)
        if graph.m
        else starts
    )
    yield order
    if budget.used >= 1:
        return
    ones = np.ones(graph.n)
    accesses = np.diff(graph.adjacency.in_start) + 1.0
    if peak and graph.values is not None:
        freed = with_value_frees(graph)
    else:
        freed = with_frees(graph, *((graph.size, ones) if peak else (ones, accesses)))
    at_once = np.full(freed.n - graph.n, -1)
    vertices = priority_order(freed.adjacency, np.append(inverse(order), at_once))
    start = np.arange(freed.n, dtype=np.int32)
    lower = lower_peak if peak else lower_sum
    for better in lower(freed.subgraph(vertices), [start], budget.share(1, freed), rng):
        yield vertices[better[vertices[better] < graph.n]]
