"""Running an ordering method on each weakly connected component."""

from collections.abc import Iterator

import numpy as np

from dirspec.arrays import Ints
from dirspec.graph.components import components
from dirspec.graph.digraph import Graph


def split_components(graph: Graph) -> Iterator[tuple[Ints, Graph]]:
    """Each component's vertices, rising, and its graph; in linear time overall."""
    found = components(graph)
    label = np.empty(graph.n, np.int32)
    label[found.vertices] = np.repeat(np.arange(len(found.sizes)), found.sizes)
    vertices = np.argsort(label, kind="stable").astype(np.int32)
    grouped = graph.subgraph(vertices)
    start = found.start.tolist()
    edge_start = np.searchsorted(grouped.tail, found.start).tolist()
    for c in range(len(start) - 1):
        own, edges = slice(start[c], start[c + 1]), slice(edge_start[c], edge_start[c + 1])
        tail, head = grouped.tail[edges] - own.start, grouped.head[edges] - own.start
        size = grouped.vertex_weight[own]
        yield vertices[own], Graph(len(size), tail, head, grouped.weight[edges], size)
