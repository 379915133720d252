"""The priority topological sort behind Algorithms 2 and 3, and the check for cycles."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.graph.heap import VERTEX_BITS, Heap, new_heap, pop, push
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import wide
from dirspec.support.errors import CycleError, UndirectedError


class Precedence(NamedTuple):
    """A DAG to be sorted: children in CSR form, and each vertex's key and tie-breaker."""

    start: Ints
    children: Ints
    key: Floats
    tie: Ints


@helper
def sort_by_priority(dag: Precedence, order: Ints, waiting: Ints, heap: Heap) -> int:
    """Fill `order` by always taking the least ready vertex. Return how many were placed."""
    n = len(dag.key)
    for v in range(n):
        waiting[v] = 0
    for e in range(dag.start[n]):
        waiting[dag.children[e]] += 1
    ready = placed = wide(0)
    for v in range(n):
        if waiting[v] == 0:
            ready = push(heap, ready, dag.key[v], wide(dag.tie[v]) << 32 | v)
    while ready > 0 and placed < len(order):
        u = heap.items[0] & VERTEX_BITS
        ready = pop(heap, ready)
        order[placed] = u
        placed += 1
        for v in dag.children[dag.start[u] : dag.start[u + 1]]:
            waiting[v] -= 1
            if waiting[v] == 0:
                ready = push(heap, ready, dag.key[v], wide(dag.tie[v]) << 32 | v)
    return placed


@kernel
def _sort(dag: Precedence, order: Ints, waiting: Ints, heap: Heap) -> int:
    return sort_by_priority(dag, order, waiting, heap)


def priority_order(adjacency: Adjacency, key: Floats | Ints, *, backwards: bool = False) -> Ints:
    """The topological order that takes the ready vertex of least (key, index) each time.

    With `backwards` it is built from the end, greatest key first. A cycle, and all that waits
    for it, is left out.
    """
    if backwards:
        return priority_order(adjacency.reversed(), -key)[::-1].copy()
    n = len(key)
    tie = np.arange(n, dtype=np.int32)
    order = np.empty(n, np.int32)
    dag = Precedence(adjacency.out_start, adjacency.children, key.astype(np.float64), tie)
    return order[: _sort(dag, order, np.empty(n, np.int32), new_heap(n))]


@kernel
def _find_levels(adjacency: Adjacency, level: Ints, waiting: Ints, queue: Ints) -> None:
    n = len(level)
    front = back = 0
    for v in range(n):
        waiting[v] = adjacency.in_start[v + 1] - adjacency.in_start[v]
        level[v] = 0 if waiting[v] == 0 else -1
        queue[back] = v
        back += waiting[v] == 0
    while front < back:
        u = queue[front]
        front += 1
        for e in range(adjacency.out_start[u], adjacency.out_start[u + 1]):
            v = adjacency.children[e]
            waiting[v] -= 1
            if waiting[v] == 0:
                level[v] = level[u] + 1
                queue[back] = v
                back += 1


def levels(adjacency: Adjacency) -> Ints:
    """The length of the longest path into each vertex; −1 on and behind a cycle."""
    level, waiting, queue = (np.empty(len(adjacency.in_start) - 1, np.int32) for _ in range(3))
    _find_levels(adjacency, level, waiting, queue)
    return level


def is_acyclic(graph: Graph) -> bool:
    return bool((graph.tail < graph.head).all() or (levels(graph.adjacency) >= 0).all())


def require_acyclic(graph: Graph) -> None:
    """Raise a `CycleError` that names one cycle, if there is any."""
    if is_acyclic(graph):
        return
    if graph.undirected:
        raise UndirectedError([graph.names[graph.tail[0]], graph.names[graph.head[0]]])
    stuck = levels(graph.adjacency) < 0
    _, _, start, parents = graph.adjacency
    step_of: dict[int, int] = {}
    v = int(stuck.argmax())
    while v not in step_of:  # every stuck vertex has a stuck parent
        step_of[v] = len(step_of)
        candidates = parents[start[v] : start[v + 1]]
        v = int(candidates[stuck[candidates].argmax()])
    cycle = list(step_of)[step_of[v] :][::-1]
    first = cycle.index(min(cycle))
    raise CycleError([graph.names[v] for v in cycle[first:] + cycle[:first]])
