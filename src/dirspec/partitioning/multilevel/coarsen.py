"""Clustering that keeps a DAG acyclic.

Levels rise along every edge, and a cluster spans two adjacent ones. So a cycle of clusters stays
within one pair of levels, and a short search there finds it.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.toposort import levels
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper, kernel

_SEARCH_LIMIT = 300  # edges looked at before a merge is refused unchecked


class _Clusters(NamedTuple):
    """The clusters that one round of coarsening builds.

    One member leads each cluster, and `following` links its members into a list.
    """

    level: Ints
    leader: Ints
    following: Ints
    low: Ints  # a cluster's lower level, or −1 for a single vertex
    size: Floats
    seen_by: Ints
    stack: Ints


@helper
def _closes_cycle(start: Ints, ends: Ints, clusters: _Clusters, u: int, v: int) -> bool:
    """Whether u reaches v's cluster by way of another, on the two levels of u and v."""
    level = clusters.level
    leader = clusters.leader
    stack = clusters.stack
    low = min(level[u], level[v])
    work = 0
    top = 1
    stack[0] = u
    while top > 0:
        top -= 1
        member = stack[top]
        while member >= 0:
            if level[member] == level[u]:
                work += start[member + 1] - start[member]
                if work > _SEARCH_LIMIT:
                    return True
                for w in ends[start[member] : start[member + 1]]:
                    reached = leader[w]
                    if level[w] != level[v] or (reached == leader[v] and member == u):
                        continue
                    if reached == leader[v]:
                        return True
                    if clusters.low[reached] == low and clusters.seen_by[reached] != u:
                        clusters.seen_by[reached] = u
                        stack[top] = reached
                        top += 1
            member = clusters.following[member]
    return False


@helper
def _partner(
    start: Ints, ends: Ints, weight: Floats, clusters: _Clusters, first: Mask, u: int, limit: float
) -> tuple[int, float]:
    """Choose the neighbour whose cluster u should join, or −1, and return its rating too.

    The rating is the edge's weight over the size of the joint cluster.
    """
    best = -1
    best_rating = -1.0
    for e in range(start[u], start[u + 1]):
        v = ends[e]
        cluster = clusters.leader[ends[e]]
        size = clusters.size[cluster] + clusters.size[u]
        low = clusters.low[cluster]
        adjacent = abs(clusters.level[u] - clusters.level[v]) == 1
        fits = low < 0 or low == min(clusters.level[u], clusters.level[v])
        rating = weight[e] / (size + 1e-9)
        if first[u] == first[v] and adjacent and fits and size <= limit and rating > best_rating:
            best = v
            best_rating = rating
    return best, best_rating


@kernel
def _cluster(
    adjacency: Adjacency,
    weights: tuple[Floats, Floats],
    clusters: _Clusters,
    first: Mask,
    visits: Ints,
    limit: float,
) -> None:
    out_start, children, in_start, parents = adjacency
    for u in visits:
        if clusters.low[clusters.leader[u]] >= 0:
            continue
        child, down = _partner(out_start, children, weights[0], clusters, first, u, limit)
        parent, up = _partner(in_start, parents, weights[1], clusters, first, u, limit)
        v, start, ends = (child, out_start, children) if down >= up else (parent, in_start, parents)
        if v >= 0 and not _closes_cycle(start, ends, clusters, u, v):
            leader = clusters.leader[u] = clusters.leader[v]
            clusters.following[u] = clusters.following[leader]
            clusters.following[leader] = u
            clusters.low[leader] = min(clusters.level[u], clusters.level[v])
            clusters.size[leader] += clusters.size[u]


def acyclic_clusters(
    graph: Graph, first: Mask, limit: float, from_top: bool, rng: np.random.Generator
) -> Ints:
    """Number clusters of weight up to `limit`, each within one side, by top or bottom levels."""
    n = graph.n
    adjacency = graph.adjacency
    level = levels(adjacency if from_top else adjacency.reversed())
    leader = np.arange(n, dtype=np.int32)
    following, low, seen_by, stack = np.full((4, n), -1, np.int32)
    clusters = _Clusters(level, leader, following, low, graph.vertex_weight.copy(), seen_by, stack)
    weights = graph.weight, graph.weight[graph.by_head]
    _cluster(adjacency, weights, clusters, first, rng.permutation(n), limit)
    return (np.cumsum(leader == np.arange(n)) - 1)[leader]
