"""What a partition pays for, as sets of vertices: a net costs its size for each part but one.

For the cut, each edge is a net. For the volume, each value is one, of its producer and readers.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, Ints, distinct, sums


class Nets(NamedTuple):
    """The values as sets of vertices, sorted by net. Each has its producer first, and a reader."""

    net: Ints  # of each member
    vertex: Ints
    size: Floats  # of each net
    producer: Ints  # or −1, if it lies outside

    def relabel(self, number: Ints) -> "Nets":
        """The nets under new numbers, which may merge vertices; −1 leaves one out."""
        vertex = number[self.vertex]
        key = distinct((self.net.astype(np.int64) << 32 | vertex)[vertex >= 0])
        net = key >> 32
        vertex = (key & 0xFFFFFFFF).astype(np.int32)
        kept = np.bincount(net, minlength=len(self.size)) > 1
        producer = np.append(number, np.int32(-1))[self.producer[kept]]
        renumbered = (np.cumsum(kept, dtype=np.int32) - 1)[net[kept[net]]]
        return Nets(renumbered, vertex[kept[net]], self.size[kept], producer)

    def cost(self, part: Ints) -> float:
        touched = distinct(self.net.astype(np.int64) << 32 | part[self.vertex]) >> 32
        return float((self.size * (np.bincount(touched, minlength=len(self.size)) - 1)).sum())

    def as_cuts(self, graph: Graph) -> tuple[Graph, Graph]:
        """Add vertices to a DAG so that the volume of a bisection becomes an edge cut.

        The two are equal when the added vertices lie on their best sides. It has the vertices of
        `graph`, then for each net one that follows its members, unless there are only two, and one
        that precedes them, unless its producer does. Between those two runs the net's size. The
        second graph spreads that size over the members, to guide a first bisection.
        """
        count = np.bincount(self.net)
        made = self.producer >= 0
        plain = made & (count == 2)
        first = np.where(made, self.producer, graph.n + np.cumsum(~made) - 1)
        n = graph.n + int((~made).sum())
        last = np.where(plain, 0, n + np.cumsum(~plain) - 1)
        net, reader = (
            column[self.vertex != self.producer[self.net]] for column in (self.net, self.vertex)
        )
        last[net[plain[net]]] = reader[plain[net]]
        wide = ~plain[net]
        tails = np.concatenate([first, first[net[wide]], reader[wide], graph.tail])
        heads = np.concatenate([last, reader[wide], last[net[wide]], graph.head])
        work = np.append(graph.vertex_weight, np.zeros(n - graph.n + int((~plain).sum())))
        share = (self.size / count)[net[wide]]
        rest = np.zeros(graph.m)
        weights = [self.size, 0 * share, 0 * share], [self.size * plain, share, share]
        exact, guide = (
            Graph.from_edges(
                len(work), tails, heads, np.concatenate([*weight, rest]), vertex_weights=work
            )
            for weight in weights
        )
        return exact, guide


def edge_nets(graph: Graph) -> Nets:
    vertex = np.column_stack([graph.tail, graph.head]).ravel()
    return Nets(np.arange(2 * graph.m, dtype=np.int32) // 2, vertex, graph.weight, graph.tail)


def value_nets(graph: Graph) -> Nets:
    results = graph.results
    net = np.append(np.arange(len(results.size), dtype=np.int32), results.value)
    vertex = np.append(results.producer, results.reader)
    same = np.arange(graph.n, dtype=np.int32)
    return Nets(net, vertex, results.size, results.producer).relabel(same)


def value_shares(graph: Graph) -> Floats:
    """For each edge, its share of the values that pass along it, evenly among their readers."""
    results = graph.results
    share = results.size[results.value] / np.bincount(results.value)[results.value]
    if graph.values is None:
        return share
    reads = results.producer[results.value].astype(np.int64) << 32 | results.reader
    edge = np.searchsorted(graph.tail.astype(np.int64) << 32 | graph.head, reads)
    return sums(edge, share, graph.m)
