"""The orders that people use today: the input's own, and Dask's."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.support.arrays import Ints
from dirspec.support.errors import optional_import
from dirspec.support.stack import from_a_stack


def given_order(graph: Graph) -> Ints:
    """Keep the input's order as far as the edges allow: always take the first ready vertex."""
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


def dask_run_order(graph: Graph) -> Ints:
    """The order in which one worker of dask runs the tasks. `dask.order` only breaks its ties."""
    priority = dask_order(graph)
    start, children, in_start, _ = graph.subgraph(priority).adjacency
    lists = np.split(children, start[1:-1])
    waiting = np.diff(in_start)
    sources = np.flatnonzero(waiting == 0)[::-1].tolist()
    return priority[from_a_stack([own.tolist() for own in lists], waiting.tolist(), sources)]
