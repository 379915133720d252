"""The depth-first topological order."""

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Ints
from dirspec.support.compile.jit import kernel


@kernel
def _dfs(adjacency: Adjacency, waiting: Ints, stack: Ints, top: int, order: Ints) -> None:
    for position in range(len(order)):
        top -= 1
        order[position] = u = stack[top]
        for v in adjacency.children[adjacency.out_start[u] : adjacency.out_start[u + 1]]:
            waiting[v] -= 1
            if waiting[v] == 0:
                stack[top] = v
                top += 1


def dfs_order(graph: Graph) -> Ints:
    """Take vertices from a stack, on which those that become ready are pushed by rising index."""
    waiting = np.diff(graph.adjacency.in_start)
    sources = np.flatnonzero(waiting == 0).astype(np.int32)
    order = np.empty(graph.n, np.int32)
    _dfs(graph.adjacency, waiting, np.resize(sources, graph.n), len(sources), order)
    return order
