"""The acyclic adaptation of the Cuthill–McKee order."""

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.heap import Heap, new_heap, pop, push
from dirspec.support.arrays import Ints
from dirspec.support.compile.jit import kernel
from dirspec.support.compile.loops import fill, wide


@kernel
def _waves(adjacency: Adjacency, sources: Ints, waiting: Ints, order: Ints, wave: Heap) -> None:
    earliest_parent = np.empty(len(order))
    fill(earliest_parent, np.inf)
    expanded = placed = size = wide(0)
    for source in sources:
        size = push(wave, size, 0.0, wide(source))
        while size > 0:
            while size > 0:
                order[placed] = wave.items[0]
                placed += 1
                size = pop(wave, size)
            for position in range(expanded, placed):
                u = order[position]
                for v in adjacency.children[adjacency.out_start[u] : adjacency.out_start[u + 1]]:
                    earliest_parent[v] = min(earliest_parent[v], position)
                    waiting[v] -= 1
                    if waiting[v] == 0:
                        size = push(wave, size, earliest_parent[v], wide(v))
            expanded = placed


def cuthill_mckee_order(graph: Graph) -> Ints:
    """From each source in turn, place waves of ready vertices, sorted by their earliest parent."""
    waiting = np.diff(graph.adjacency.in_start)
    out_degree = np.diff(graph.adjacency.out_start)
    sources = np.flatnonzero(waiting == 0)
    sources = sources[np.argsort(out_degree[sources], kind="stable")]
    order = np.empty(graph.n, np.int32)
    _waves(graph.adjacency, sources, waiting, order, new_heap(graph.n))
    return order
