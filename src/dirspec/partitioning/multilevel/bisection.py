"""The multilevel acyclic partitioner: an initial bisection, coarsening within it, and FM."""

from functools import partial

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Balance, Bounds, excess_and_cut
from dirspec.partitioning.fm import refine_fm
from dirspec.partitioning.multilevel.coarsen import acyclic_clusters
from dirspec.partitioning.multilevel.initial import repairs, undirected_side
from dirspec.partitioning.recursion import bisect_recursively
from dirspec.partitioning.undirected import symmetrise
from dirspec.support.arrays import Ints, Mask

_COARSEST = 50  # vertices; with fewer, FM has no move left that keeps the balance
_CLUSTER_SHARE = 0.05  # of the weight, so that a cluster can still change sides
_LEAST_SHRINKING = 0.95  # a level that keeps more of the vertices is not worth refining


def _refine(graph: Graph, first: Mask, bounds: Bounds, seed: int) -> Mask:
    """Refine a bisection by FM, which may pass the bounds by one vertex in order to swap two."""
    slack = float(graph.vertex_weight.max())
    patience = 100 + graph.n // 10
    return refine_fm(graph, first, bounds, patience=patience, slack=slack, seed=seed)


def v_cycle(graph: Graph, first: Mask, bounds: Bounds, rng: np.random.Generator) -> Mask:
    """Coarsen within the two sides, then refine at each level on the way back."""
    limit = _CLUSTER_SHARE * float(graph.vertex_weight.sum())
    hierarchy: list[tuple[Graph, Ints]] = []
    from_top = bool(rng.integers(2))
    stalled = 0
    while graph.n > _COARSEST and stalled < 2:
        cluster = acyclic_clusters(graph, first, limit, from_top, rng)
        from_top = not from_top
        stalled = stalled + 1 if cluster.max() >= _LEAST_SHRINKING * graph.n else 0
        if not stalled:
            hierarchy.append((graph, cluster))
            graph = graph.contract(cluster)
            first = np.bincount(cluster, first) > 0
    for finer, cluster in reversed(hierarchy):
        first = _refine(graph, first, bounds, int(rng.integers(1, 2**20)))[cluster]
        graph = finer
    return _refine(graph, first, bounds, int(rng.integers(1, 2**20)))


def multilevel_bisect(graph: Graph, bounds: Bounds, seed: int) -> Mask:
    candidates = repairs(graph, undirected_side(graph, symmetrise(graph), bounds, seed))
    refined = (_refine(graph, first, bounds, seed) for first in candidates)
    best = min(refined, key=partial(excess_and_cut, graph, bounds))
    return v_cycle(graph, best, bounds, np.random.default_rng(seed))


def multilevel_partition(graph: Graph, *, balance: Balance, seed: int = 1) -> Ints:
    """Our implementation of dagP's method, by recursive bisection for more than two parts."""
    return bisect_recursively(graph, balance, partial(multilevel_bisect, seed=seed))
