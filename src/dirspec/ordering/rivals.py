"""The orders that people use today: the input's own, and Dask's."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.support.arrays import Ints
from dirspec.support.errors import optional_import


def given_order(graph: Graph) -> Ints:
    """The input's order; where that is not topological, the first vertex that is ready."""
    return priority_order(graph.adjacency, np.zeros(graph.n))


def dask_order(graph: Graph) -> Ints:
    """`dask.order`, on keys that are numbers, since it follows the hashes of strings."""
    _, _, start, parents = graph.adjacency
    needs = {v: set(parents[start[v] : start[v + 1]].tolist()) for v in range(graph.n)}
    tasks = dict.fromkeys(needs, (max,))
    priority = optional_import("dask.order", "the method dask").order(tasks, dependencies=needs)
    return priority_order(graph.adjacency, np.array([priority[v] for v in range(graph.n)]))
