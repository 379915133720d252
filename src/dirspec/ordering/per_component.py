"""Running an ordering method on each weakly connected component."""

from collections.abc import Callable, Iterator

import numpy as np

from dirspec.graph.components import component_labels
from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints, starts


def split_components(graph: Graph) -> Iterator[tuple[Ints, Graph]]:
    """Each component's vertices, rising, and its graph; in linear time overall."""
    label = component_labels(graph)
    vertices = np.argsort(label, kind="stable").astype(np.int32)
    grouped, start = graph.subgraph(vertices), starts(label, label.max(initial=-1) + 1)
    start, edge_start = start.tolist(), np.searchsorted(grouped.tail, start).tolist()
    for c in range(len(start) - 1):
        own, edges = slice(start[c], start[c + 1]), slice(edge_start[c], edge_start[c + 1])
        tail, head = grouped.tail[edges] - own.start, grouped.head[edges] - own.start
        size = grouped.vertex_weight[own]
        yield vertices[own], Graph(len(size), tail, head, grouped.weight[edges], size)


def order_components(graph: Graph, order: Callable[[Graph], Ints]) -> Ints:
    """Each component in its own order, and the components by their smallest vertex."""
    if not component_labels(graph).any():
        return order(graph)
    pieces = split_components(graph)
    return np.concatenate([own[order(piece)] if piece.m else own for own, piece in pieces])
