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


def bfs_order(graph: Graph) -> Ints:
    """Take vertices from a queue, which those that become ready join by (out-degree, index)."""
    start, waiting = graph.adjacency.out_start, np.diff(graph.adjacency.in_start)
    children = graph.head[np.lexsort((np.diff(start)[graph.head], graph.tail))]
    sources = np.flatnonzero(waiting == 0).astype(np.int32)
    queue = np.resize(sources, graph.n)
    _bfs(start, children, waiting, queue, len(sources))
    return queue
