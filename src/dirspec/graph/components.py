"""Breadth-first search that ignores direction: components and distances."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Ints, starts
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import wide


class Components(NamedTuple):
    """Weakly connected components, in order of their smallest vertex.

    Component c is `vertices[start[c]:start[c + 1]]`, in breadth-first order, so that
    numbering by `vertices` puts neighbours near each other in memory.
    """

    vertices: Ints
    start: Ints

    @property
    def sizes(self) -> Ints:
        return np.diff(self.start)

    def members(self, component: int) -> Ints:
        return self.vertices[self.start[component] : self.start[component + 1]]


@helper
def _spread(adjacency: Adjacency, distance: Ints, queue: Ints, front: int, back: int) -> int:
    """Search from `queue[front:back]` through the vertices of distance −1. Return the new back."""
    out_start, children, in_start, parents = adjacency
    while front < back:
        u = queue[front]
        front += 1
        for start, ends in (out_start, children), (in_start, parents):
            for v in ends[start[u] : start[u + 1]]:
                if distance[v] < 0:
                    distance[v] = distance[u] + 1
                    queue[back] = v
                    back += 1
    return back


@kernel
def _search(adjacency: Adjacency, distance: Ints, queue: Ints, seeds: int) -> None:
    """Search from the first `seeds` of the queue, then from each vertex not yet reached."""
    back = _spread(adjacency, distance, queue, wide(0), seeds)
    for v in range(len(distance)):
        if distance[v] < 0:
            distance[v] = 0
            queue[back] = v
            back = _spread(adjacency, distance, queue, back, back + 1)


def components(graph: Graph) -> Components:
    distance = np.full(graph.n, -1, np.int32)
    queue = np.empty(graph.n, np.int32)
    _search(graph.adjacency, distance, queue, 0)
    return Components(queue, np.append(np.flatnonzero(distance[queue] == 0), graph.n))


def component_labels(graph: Graph) -> Ints:
    """The number of each vertex's component."""
    found = components(graph)
    label = np.empty(graph.n, np.int32)
    label[found.vertices] = np.repeat(np.arange(len(found.sizes)), found.sizes)
    return label


def distances(graph: Graph, seeds: Ints) -> Ints:
    """Steps from the nearest of the distinct `seeds`, or from the first vertex of a component."""
    distance = np.full(graph.n, -1, np.int32)
    queue = np.empty(graph.n, np.int32)
    distance[seeds] = 0
    queue[: len(seeds)] = seeds
    _search(graph.adjacency, distance, queue, len(seeds))
    return distance


def split_components(graph: Graph) -> Iterator[tuple[Ints, Graph]]:
    """Each component's vertices, rising, and its graph; in linear time overall."""
    label = component_labels(graph)
    vertices = np.argsort(label, kind="stable").astype(np.int32)
    grouped = graph.subgraph(vertices)
    start = starts(label, label.max(initial=-1) + 1)
    edge_start = np.searchsorted(grouped.tail, start).tolist()
    start = start.tolist()
    for c in range(len(start) - 1):
        members = slice(start[c], start[c + 1])
        edges = slice(edge_start[c], edge_start[c + 1])
        tail, head = grouped.tail[edges] - members.start, grouped.head[edges] - members.start
        work = grouped.vertex_weight[members]
        size = grouped.size[members]
        piece = Graph(len(work), tail, head, grouped.weight[edges], work, vertex_size=size)
        yield vertices[members], piece
