"""Strongly connected components, and a shortest cycle in each."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Ints, Mask, by_first_member, starts
from dirspec.support.compile.jit import helper, kernel


def strong_components(graph: Graph) -> Ints:
    """The number of each vertex's component, in order of their smallest vertex."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    pattern = np.ones(graph.m), graph.head, starts(graph.tail, graph.n)
    _, label = connected_components(csr_array(pattern, (graph.n, graph.n)), connection="strong")
    return by_first_member(label)


def within(graph: Graph, label: Ints) -> Mask:
    """The edges whose two ends have the same label."""
    return np.asarray(label[graph.tail] == label[graph.head])


class _Search(NamedTuple):
    queue: Ints
    parent: Ints
    depth: Ints  # 0 where the search has not been


@helper
def _close(adjacency: Adjacency, search: _Search, root: int, longest: int) -> int:
    """The last vertex of a shortest cycle through `root` of under `longest` edges; or −1."""
    queue, parent, depth = search
    queue[0] = root
    depth[root] = 1
    front = 0
    back = 1
    last = -1
    while front < back and last < 0 and depth[queue[front]] < longest:
        u = queue[front]
        front += 1
        for v in adjacency.children[adjacency.out_start[u] : adjacency.out_start[u + 1]]:
            if v == root:
                last = u
            elif depth[v] == 0:
                queue[back] = v
                parent[v] = u
                depth[v] = depth[u] + 1
                back += 1
    for v in queue[1:back]:
        depth[v] = 0
    return last  # the root stays marked: no later search needs to pass through it


@kernel
def _shortest(
    adjacency: Adjacency, search: _Search, roots: Ints, label: Ints, length: Ints, cycles: Ints
) -> None:
    """Find a shortest cycle in each component c, and write it backwards into `cycles`.

    It begins at `length[1, c]`, and has `length[0, c]` vertices.
    """
    for root in roots:
        c = label[root]
        v = _close(adjacency, search, root, length[0, c])
        if v >= 0:
            count = 0
            search.parent[root] = -1
            while v >= 0:
                cycles[length[1, c] + count] = v
                v = search.parent[v]
                count += 1
            length[0, c] = count


def shortest_cycles(graph: Graph, label: Ints, roots: Ints) -> dict[int, list[int]]:
    """Find a shortest cycle in each strong component.

    Each cycle of the graph must pass through one of the `roots`.
    """
    start = starts(label, int(label.max(initial=-1)) + 1)
    length = np.array([np.diff(start) + 1, start[:-1]])
    cycles, *room = np.zeros((4, graph.n), np.int32)
    adjacency = graph.with_edges(within(graph, label)).adjacency
    _shortest(adjacency, _Search(*room), np.unique(roots), label, length, cycles)
    found = {}
    for c in np.unique(label[roots]).tolist():
        cycle = cycles[start[c] :][: length[0, c]][::-1]
        found[c] = np.roll(cycle, -cycle.argmin()).tolist()
    return found
