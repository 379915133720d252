"""The breadth-first topological order."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints
from dirspec.support.compile.jit import kernel


@kernel
def _bfs(start: Ints, children: Ints, waiting: Ints, queue: Ints, back: int) -> None:
    for front in range(len(queue)):
        for v in children[start[queue[front]] : start[queue[front] + 1]]:
            waiting[v] -= 1
            if waiting[v] == 0:
                queue[back] = v
                back += 1


def from_a_queue(graph: Graph, children: Ints) -> Ints:
    """Vertices join the queue as they become ready, in the order in which `children` lists them."""
    waiting = np.diff(graph.adjacency.in_start)
    sources = np.flatnonzero(waiting == 0).astype(np.int32)
    queue = np.resize(sources, graph.n)
    _bfs(graph.adjacency.out_start, children, waiting, queue, len(sources))
    return queue


def bfs_order(graph: Graph) -> Ints:
    """Take vertices from a queue, which those that become ready join by (out-degree, index)."""
    degree = np.diff(graph.adjacency.out_start)
    return from_a_queue(graph, graph.head[np.lexsort((degree[graph.head], graph.tail))])
