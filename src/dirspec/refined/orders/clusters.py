"""A start that keeps small, tightly knit clusters together, at the price of a few long edges."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.partitioning.multilevel.coarsen import acyclic_clusters
from dirspec.refined.budget import Budget
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Floats, Ints, inverse, sums


def _leaning(graph: Graph, place: Ints) -> Floats:
    """How strongly each vertex is drawn to later clusters, rather than earlier: within ±0.5."""
    pull = graph.weight * (place[graph.head] > place[graph.tail])
    net = np.bincount(graph.tail, pull, graph.n) - np.bincount(graph.head, pull, graph.n)
    return np.asarray(net / (2 * np.abs(net).max() + 1))


def clustered_order(
    graph: Graph, guide: Ints, largest: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """Merge clusters up to the `largest` size, order them like the `guide`, and unfold them."""
    position = inverse(guide).astype(np.float64)
    hierarchy = []
    one_side = np.zeros(graph.n, np.bool_)
    for doublings in range(1, largest.bit_length()):
        for from_top in True, False:
            cluster = acyclic_clusters(graph, one_side[: graph.n], 2**doublings, from_top, rng)
            budget.spend(Cost.CLUSTERING * (graph.n + graph.m))
            hierarchy.append((graph, cluster))
            position = sums(cluster, position, cluster.max() + 1) / np.bincount(cluster)
            graph = graph.contract(cluster)
    order = priority_order(graph.adjacency, position)
    for finer, cluster in reversed(hierarchy):
        place = inverse(order)[cluster]
        order = priority_order(finer.adjacency, place + _leaning(finer, place))
    return order
