"""Exact reductions. A least feedback set is what runs backward in the best order of the vertices.

Each rule gives a smaller graph, any order of which extends to one with the same excess.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dirspec.graph.components import component_labels
from dirspec.graph.cycles.strong import strong_components, within
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import levels, priority_order
from dirspec.support.arrays import Ints, inverse

_WORTHWHILE = 0.97  # another round follows while two leave at most this share of the edges
_CHEAP = 20_000  # edges up to which any gain is worth another round


class _Round(NamedTuple):
    rank: Ints  # of each vertex's strong component, in a topological order of those
    cluster: Ints  # its vertex in the smaller graph, or −1 if it is on no cycle
    depth: Ints  # how many vertices of its cluster it follows


def _cancel_opposites(graph: Graph) -> Graph:
    """Replace two opposite edges by their difference, since one runs backward in every order."""
    forward = graph.tail.astype(np.int64) << 32 | graph.head
    turned = graph.reversed()
    backward = turned.tail.astype(np.int64) << 32 | turned.head
    match = np.minimum(np.searchsorted(backward, forward), graph.m - 1)
    weight = graph.weight - np.where(backward[match] == forward, turned.weight[match], 0)
    return replace(graph, weight=weight).with_edges(weight > 0)


def _followers(graph: Graph, label: Ints) -> Graph:
    """The edges whose head can follow its tail directly in some best order.

    Such a head has one parent, and that edge weighs at least as much as all that it sends.
    """
    follows = (np.bincount(graph.head, minlength=graph.n) == 1) & (graph.surplus <= 0)
    components, first = np.unique(label, return_index=True)
    follows[first[~np.isin(components, label[~follows])]] = False  # a ring needs a leader
    return graph.with_edges(follows[graph.head])


def _simplify(graph: Graph) -> tuple[Graph, _Round]:
    graph = _cancel_opposites(graph)
    label = strong_components(graph)
    between = graph.with_edges(~within(graph, label)).contract(label)
    rank = inverse(priority_order(between.adjacency, np.zeros(between.n)))[label]
    graph = graph.with_edges(within(graph, label))
    forest = _followers(graph, label)
    cluster = component_labels(forest)
    smaller = graph.contract(cluster)
    kept = np.flatnonzero(np.bincount(smaller.tail, minlength=smaller.n))
    number = np.full(smaller.n, -1, np.int32)
    number[kept] = np.arange(len(kept))
    return smaller.subgraph(kept), _Round(rank, number[cluster], levels(forest.adjacency))


def reduce(graph: Graph) -> tuple[Graph, Callable[[Ints], Ints]]:
    """A graph whose components are strong, and the map from its positions to those of `graph`.

    Every round turns the graph round, so that a vertex also comes to precede its only child.
    """
    rounds: list[_Round] = []
    edges = [np.inf, np.inf, graph.m]
    while graph.m and graph.m < edges[-3] * (1 if graph.m <= _CHEAP else _WORTHWHILE):
        graph, done = _simplify(graph)
        graph = graph.reversed()
        rounds.append(done)
        edges.append(graph.m)

    def extend(position: Ints) -> Ints:
        for rank, cluster, depth in reversed(rounds):
            position = inverse(np.lexsort((depth, -np.append(position, 0)[cluster], rank)))
        return position

    return graph, extend
