"""Sort keys: how to smooth one along the edges, and how to sort by one in linear time.

A flow starts from an order. If the order follows a smooth key, its two ends are solid regions, and
the flow is free to find the neck between them. A ragged key scatters fixed vertices all over.
"""

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.refined.moves.multilevel.links import Links
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import kernel
from dirspec.support.compile.loops import unsigned

_PULL = 0.7  # how far one round moves a key towards the mean of its neighbours' keys
_VERTICES_PER_BUCKET = 4


@kernel
def _smooth(links: Links, key: Floats, rounds: int) -> None:
    n = len(key)
    for turn in range(rounds):
        for i in range(n):
            v = unsigned(i if turn % 2 else n - 1 - i)
            weighted = 0.0
            total = 0.0
            for e in range(unsigned(links.start[v]), unsigned(links.start[v + 1])):
                weighted += links.weight[e] * key[unsigned(links.neighbours[e])]
                total += links.weight[e]
            if total > 0:
                key[v] += _PULL * (weighted / total - key[v])


def smooth(links: Links, key: Floats | Ints, rounds: int) -> Floats:
    """Move each vertex's key towards those of its neighbours, for so many rounds."""
    smoothed = key.astype(np.float64)
    _smooth(links, smoothed, rounds)
    return smoothed


@kernel
def _sort(adjacency: Adjacency, bucket: Ints, top: Ints, waiting: Ints, order: Ints) -> None:
    """Empty the buckets in turn. Each is a stack of ready vertices, which starts at its `top`.

    Once a vertex is ready, its entry in `waiting` names the vertex below it on the stack.
    """
    out_start, children, in_start, _ = adjacency
    for v in range(len(order) - 1, -1, -1):
        waiting[v] = in_start[v + 1] - in_start[v]
        if waiting[v] == 0:
            waiting[v] = top[bucket[v]]
            top[bucket[v]] = v
    placed = 0
    for current in range(len(top)):
        while top[current] >= 0:
            u = unsigned(top[current])
            top[current] = waiting[u]
            order[placed] = u
            placed += 1
            for e in range(unsigned(out_start[u]), unsigned(out_start[u + 1])):
                v = unsigned(children[e])
                waiting[v] -= 1
                if waiting[v] == 0:
                    stack = max(bucket[v], current)
                    waiting[v] = top[stack]
                    top[stack] = v


def bucket_order(adjacency: Adjacency, key: Floats, backwards: bool = False) -> Ints:
    """Sort a DAG topologically, and roughly by a key.

    Vertices with nearly equal keys go depth first, and so do those that had to wait for a parent.
    With `backwards`, the order is built from its end.
    """
    if backwards:
        return bucket_order(adjacency.reversed(), -key)[::-1].copy()
    n = len(key)
    buckets = n // _VERTICES_PER_BUCKET + 2
    share = (key - key.min()) / (np.ptp(key) or 1)
    bucket = (share * (buckets - 1)).astype(np.int32)
    top = np.full(buckets, -1, np.int32)
    order = np.empty(n, np.int32)
    _sort(adjacency, bucket, top, np.empty(n, np.int32), order)
    return order
