"""A directed bisection as an undirected one, and the coarsening of that.

With a penalty p, forward + p · backward = (p + 1)/2 · cut − (p − 1)/2 · Σ d over the first side.
So the directions leave only a bias on each vertex, and biases add up under contraction.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, unsigned

_SHUFFLE = 512  # a vertex is visited within this many of its turn, which keeps the visits in cache


class Links(NamedTuple):
    """Both ends of every edge in CSR form. A neighbour may be listed twice."""

    start: Ints
    neighbours: Ints
    weight: Floats
    work: Floats  # of each vertex
    bias: Floats  # what it costs on the first side, over the second


def links_of(graph: Graph, penalty: float = 1.0) -> Links:
    out_start, _, in_start, parents = graph.adjacency
    as_tail = np.arange(graph.m) + in_start[graph.tail]
    as_head = np.arange(graph.m) + out_start[1:][graph.head[graph.by_head]]
    neighbours = np.empty(2 * graph.m, np.int32)
    weight = np.empty(2 * graph.m)
    neighbours[as_tail] = graph.head
    weight[as_tail] = graph.weight
    neighbours[as_head] = parents
    weight[as_head] = graph.weight[graph.by_head]
    weight *= (penalty + 1) / 2
    bias = (1 - penalty) / 2 * graph.surplus
    return Links(out_start + in_start, neighbours, weight, graph.vertex_weight, bias)


class _Clusters(NamedTuple):
    """The clusters that one round of coarsening builds.

    One member leads each cluster, and `following` links its members into a list.
    """

    leader: Ints
    following: Ints
    work: Floats
    tie: Floats  # to the vertex in hand; 0 between vertices


@helper
def _favourites(
    links: Links, clusters: _Clusters, side: Ints, v: int, limit: float
) -> tuple[int, int]:
    """Find the cluster that v should best join, and the one with the most edge weight to v.

    The first must have room for v, and the second need not. Either may be −1.
    """
    edges = range(unsigned(links.start[v]), unsigned(links.start[v + 1]))
    for e in edges:
        clusters.tie[unsigned(clusters.leader[unsigned(links.neighbours[e])])] += links.weight[e]
    best = favourite = -1
    best_rating = most = 0.0
    for e in edges:
        c = unsigned(clusters.leader[unsigned(links.neighbours[e])])
        tie = clusters.tie[c]
        clusters.tie[c] = 0.0
        rating = tie * tie / (clusters.work[c] + 1e-9 * limit + 1e-300)
        if side[c] == side[v] and tie > most:
            favourite = c
            most = tie
        if (
            side[c] == side[v]
            and rating > best_rating
            and clusters.work[c] + links.work[v] <= limit
        ):
            best = c
            best_rating = rating
    return best, favourite


@helper
def _gather(
    links: Links, clusters: _Clusters, side: Ints, limit: float, visits: Ints, unmatched: Ints
) -> None:
    """Join each single vertex to a neighbour; failing that, to one with the same favourite."""
    n = len(side)
    leader, following, work, _ = clusters
    for v in visits:
        if leader[v] != v or following[v] >= 0:
            continue
        c, favourite = _favourites(links, clusters, side, v, limit)
        if c < 0:
            wanted = favourite if favourite >= 0 else n
            c = leader[unmatched[wanted]] if unmatched[wanted] >= 0 else -1
            if c < 0 or side[c] != side[v] or work[c] + work[v] > limit:
                unmatched[wanted] = v
                continue
        leader[v] = c
        following[v] = following[c]
        following[c] = v
        work[c] += work[v]


@helper
def _contract(links: Links, clusters: _Clusters, number: Ints, slot: Ints, coarse: Links) -> None:
    """Write the links of the coarse graph. `slot` has where a neighbour was last listed."""
    end = 0
    for leader in range(len(number)):
        if clusters.leader[leader] != leader:
            continue
        c = number[leader]
        v = leader
        coarse.start[c] = end
        coarse.work[c] = clusters.work[leader]
        coarse.bias[c] = 0.0
        while v >= 0:
            coarse.bias[c] += links.bias[v]
            for e in range(unsigned(links.start[v]), unsigned(links.start[v + 1])):
                other = unsigned(number[unsigned(links.neighbours[e])])
                if other == c:
                    continue
                if slot[other] < coarse.start[c]:
                    slot[other] = end
                    coarse.neighbours[end] = other
                    coarse.weight[end] = 0.0
                    end += 1
                coarse.weight[unsigned(slot[other])] += links.weight[e]
            v = clusters.following[v]
        coarse.start[c + 1] = end


@kernel
def _coarsen(
    links: Links,
    clusters: _Clusters,
    side: Ints,
    limit: float,
    seed: int,
    room: Ints,
    coarse: Links,
) -> int:
    """Cluster the vertices, leave each one's cluster in `room[0]`, and return their number."""
    n = len(side)
    number = room[0]
    spare = room[1]
    for v in range(n):
        other = v - int(noise(seed, v) * min(v + 1, _SHUFFLE))
        number[v] = number[other]
        number[other] = v
        clusters.leader[v] = v
        clusters.work[v] = links.work[v]
    _gather(links, clusters, side, limit, number[:n], spare)
    count = 0
    for v in range(n):
        number[v] = count
        spare[v] = -1
        count += clusters.leader[v] == v
    for v in range(n):
        number[v] = number[clusters.leader[v]]
    _contract(links, clusters, number[:n], spare, coarse)
    return count


def coarsen(links: Links, side: Ints, limit: float, seed: int) -> tuple[Links, Ints]:
    """Merge vertices of the same `side` into clusters of work up to `limit`.

    Returns the coarse graph, and the cluster of each vertex.
    """
    n, m = len(side), len(links.weight)
    room = np.full((4, n + 1), -1, np.int32)
    work, tie, *totals = np.zeros((4, n))
    coarse = Links(np.empty(n + 1, np.int32), np.empty(m, np.int32), np.empty(m), *totals)
    count = _coarsen(links, _Clusters(room[2], room[3], work, tie), side, limit, seed, room, coarse)
    start, neighbours, weight, work, bias = coarse
    end = start[count]
    kept = Links(start[: count + 1], neighbours[:end], weight[:end], work[:count], bias[:count])
    return kept, room[0, :n]


@kernel
def cost_of(links: Links, first: Mask) -> tuple[float, float]:
    """The work of the first side, and the cost of the bisection."""
    work = cost = 0.0
    for v in range(len(first)):
        if first[v]:
            work += links.work[v]
            cost += links.bias[v]
            for e in range(unsigned(links.start[v]), unsigned(links.start[v + 1])):
                cost += links.weight[e] * (not first[unsigned(links.neighbours[e])])
    return work, cost
