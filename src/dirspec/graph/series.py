"""Where a DAG leaves no choice of order."""

import numpy as np

from dirspec.graph.components import component_labels
from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints, Mask


def bottlenecks(graph: Graph, component: Ints | None = None) -> Mask:
    """Mark the vertices of which every other is an ancestor or a descendant.

    With `component`, only the others of the same component count. The numbering is topological, and
    has each component in one stretch.
    """
    vertices = np.arange(graph.n)
    label = np.zeros(graph.n, int) if component is None else component
    size = np.bincount(label)
    first_child = np.cumsum(size)[label]
    last_parent = first_child - size[label] - 1
    np.minimum.at(first_child, graph.tail, graph.head.astype(np.int64))
    np.maximum.at(last_parent, graph.head, graph.tail.astype(np.int64))
    after_all = np.maximum.accumulate(np.append(0, first_child[:-1])) <= vertices
    before_all = np.minimum.accumulate(np.append(last_parent[1:], graph.n)[::-1])[::-1] >= vertices
    return np.asarray(after_all & before_all)


def in_series(graph: Graph, order: Ints) -> tuple[Ints, Graph, Ints]:
    """Divide a DAG into blocks that follow one another, at its components and bottlenecks.

    Returns the order with each component in one stretch, the graph numbered by it, and the blocks.
    A block is a label for each position. All such orders only permute the vertices within blocks.
    """
    label = component_labels(graph)
    order = order[np.argsort(label[order], kind="stable")]
    local = graph.subgraph(order)
    narrow = bottlenecks(local, label[order])
    return (
        order,
        local,
        np.append(0, np.cumsum(narrow[1:] | narrow[:-1] | (np.diff(label[order]) != 0))),
    )


def leaves_no_choice(graph: Graph, block: Ints) -> bool:
    """Whether the vertices of each block are alike in neighbours, weights and sizes."""
    paired = np.append(np.diff(block) == 0, False)  # with the next vertex
    if np.diff(graph.size)[paired[:-1]].any():
        return False
    for side in graph, graph.reversed():
        degree = np.bincount(side.tail, minlength=graph.n)
        edges = np.flatnonzero(paired[side.tail])
        if np.diff(degree)[paired[:-1]].any():
            return False
        twins = edges + degree[side.tail[edges]]
        if any((column[edges] != column[twins]).any() for column in (side.head, side.weight)):
            return False
    return True
