"""From the state of dask's scheduler to an order for the tasks that are left."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from dirspec.api import topological_order
from dirspec.dask.sizes import Estimate, Key
from dirspec.datasets.generated import generate
from dirspec.graph.digraph import Graph
from dirspec.graph.values import Value
from dirspec.metrics.memory import peak_memory
from dirspec.ordering.rivals import from_a_stack

State = Mapping[str, Any]

_MOST_BASES = 16  # whose bytes a view is taken to share; views of views could have very many
_LEAST_GAIN = 0.95  # estimates are rough, so a plan must beat dask's peak by this factor


class Plan(NamedTuple):
    position: dict[Key, int]  # of each task that is left; empty if dask does as well
    peak: float  # in bytes


def _values(
    sizes: Mapping[Key, Estimate], state: State, vertex: Mapping[Key, int], kept: Set[Key]
) -> list[Value]:
    """Whoever reads a view reads its bases."""
    bases, readers = dict[Key, list[Key]](), defaultdict[Key, set[int]](set)
    for key, (size, is_view) in sizes.items():
        inputs = sorted(state["dependencies"][key], key=lambda own: vertex.get(own, 0))
        read = list(dict.fromkeys(base for own in inputs for base in bases.get(own, ())))
        bases[key] = [key] * (size > 0) + read[:_MOST_BASES] * is_view
        for base in read if key in vertex else ():
            readers[base].add(vertex[key])
    stay = {base for key in kept for base in bases.get(key, ())}
    return [
        Value(vertex.get(key, 0), size, sorted(readers[key]), key in stay)
        for key, (size, _) in sizes.items()
        if size and (readers[key] or key in vertex or key in stay)
    ]


def remaining_graph(sizes: Mapping[Key, Estimate], state: State, kept: Set[Key]) -> Graph:
    """The tasks that have not begun, in the topological order of `sizes`.

    Vertex 0 stands for the past, and produces what is held from it.
    """
    left = {*state["waiting"], *state["ready"]}
    vertex = {key: v for v, key in enumerate((key for key in sizes if key in left), 1)}
    edges = [
        (u, v)
        for key, v in vertex.items()
        for u in {vertex.get(own, 0) for own in state["dependencies"][key]} or [0]
    ]
    tails, heads = np.array(edges, np.int64).reshape(-1, 2).T
    values = _values(sizes, state, vertex, kept)
    return Graph.from_edges(len(vertex) + 1, tails, heads, names=[None, *vertex], values=values)


def load_planner() -> None:
    """Load the compiled code, whose memory and time would otherwise fall on a computation."""
    grid = generate("stencil-2d", 400)
    make_plan(grid.with_values(grid.results), [], {})


def make_plan(graph: Graph, stack: Sequence[Key], current: Mapping[Key, int]) -> Plan:
    """The best of a new order, the `current` one, and what dask would do with its `stack`."""
    priority = np.arange(graph.n)
    priority[np.array([graph.index_of[key] for key in stack], int)] = -np.arange(len(stack))
    dasks = peak_memory(graph, from_a_stack(graph, priority))
    # The exact stages of the objective peak_memory gain little here, and take far longer.
    orders = [topological_order(graph, objective="peak_live", threads=1)]
    if current:
        orders.insert(0, np.argsort([current.get(key, -1) for key in graph.names]))
    peak, order = min(((peak_memory(graph, own), own) for own in orders), key=lambda own: own[0])
    if peak > _LEAST_GAIN * dasks:
        return Plan({}, dasks)
    return Plan({graph.names[v]: place for place, v in enumerate(order.tolist())}, peak)
