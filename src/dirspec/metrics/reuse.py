"""Algorithms 5 and 6, the access pattern and its reuse distances; and cache misses."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints, inverse
from dirspec.support.compile.jit import kernel


def access_pattern(graph: Graph, order: Ints) -> Ints:
    """Algorithm 5, naming vertices by position: each one's parents in order, then itself."""
    position = inverse(order).astype(np.int64)
    reads = position[graph.head] << 32 | position[graph.tail]
    return np.sort(np.concatenate([reads, position << 32 | position])) & 0xFFFFFFFF


@kernel
def _distances(accesses: Ints, last_access: Ints, superseded: Ints, distance: Ints) -> None:
    """Compute the reuse distance of each access.

    `superseded` is a Fenwick tree of the accesses whose vertex has been accessed again since.

    The distinct vertices between two accesses are the accesses there that are not superseded.
    """
    count = 0
    for now in range(len(accesses)):
        then = last_access[accesses[now]]
        last_access[accesses[now]] = now
        if then < 0:
            continue
        repeats = count
        node = then + 1
        while node > 0:
            repeats -= superseded[node]
            node &= node - 1
        distance[count] = now - then - 1 - repeats
        count += 1
        node = then + 1
        while node < len(superseded):
            superseded[node] += 1
            node += node & -node


def reuse_distances(graph: Graph, order: Ints) -> Ints:
    """Algorithm 6 in O((n + m) log n): one distance for each edge."""
    accesses = access_pattern(graph, order)
    distance = np.empty(graph.m, np.int32)
    _distances(accesses, np.full(graph.n, -1), np.zeros(len(accesses) + 1, np.int32), distance)
    return distance


def cache_misses(reuse: Ints, capacities: Ints) -> Ints:
    """The reads that miss a least-recently-used cache of each capacity, counted in values."""
    return len(reuse) - np.searchsorted(np.sort(reuse), capacities)
