"""The orders that people use today: the input's own, and Dask's."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.support.arrays import Ints, inverse
from dirspec.support.errors import optional_import


def given_order(graph: Graph) -> Ints:
    """The input's order; where that is not topological, the first vertex that is ready."""
    return priority_order(graph.adjacency, np.zeros(graph.n))


def dask_order(graph: Graph) -> Ints:
    """`dask.order`, on keys that are numbers, since it follows the hashes of strings."""
    _, _, start, parents = graph.adjacency
    spec, order = (
        optional_import(f"dask.{module}", "the method dask") for module in ("task_spec", "order")
    )
    tasks = {
        v: spec.Task(v, max, *map(spec.TaskRef, parents[start[v] : start[v + 1]].tolist()))
        for v in range(graph.n)
    }
    priority = order.order(tasks)
    return priority_order(graph.adjacency, np.array([priority[v] for v in range(graph.n)]))


def from_a_stack(graph: Graph, priority: Ints) -> Ints:
    """Order as dask's local scheduler does: the latest ready vertex first, ties by priority."""
    start, children, in_start, _ = (array.tolist() for array in graph.adjacency)
    waiting, key, order = np.diff(in_start).tolist(), priority.tolist().__getitem__, []
    stack = sorted((v for v in range(graph.n) if not waiting[v]), key=key, reverse=True)
    while stack:
        order.append(u := stack.pop())
        for v in sorted(children[start[u] : start[u + 1]], key=key, reverse=True):
            waiting[v] -= 1
            if not waiting[v]:
                stack.append(v)
    return np.array(order, np.int32)


def dask_run_order(graph: Graph) -> Ints:
    """What dask runs with one worker, which uses `dask.order` only to break ties."""
    return from_a_stack(graph, inverse(dask_order(graph)))
