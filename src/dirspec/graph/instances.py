"""The rules that turn a matrix into the graph of one of the paper's experiments."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic
from dirspec.support.errors import unknown


def largest_component(graph: Graph) -> Graph:
    """Section 2's instance."""
    found = components(graph)
    if len(found.sizes) <= 1:
        return graph
    kept = np.sort(found.members(int(found.sizes.argmax())))
    names = [graph.names[v] for v in kept.tolist()]
    return replace(graph.subgraph(kept), labels=names, dropped=graph.dropped)


def upper_triangle(graph: Graph) -> Graph:
    return graph.with_edges(graph.tail < graph.head)


def lower_triangle(graph: Graph) -> Graph:
    """Entry (i, j) gives j → i, as in a triangular solve."""
    return graph.with_edges(graph.tail > graph.head).reversed()


def _candidates(graph: Graph) -> list[Graph]:
    """Both triangles; or the graph itself if it is a DAG whose numbering is not triangular."""
    upper, lower = upper_triangle(graph), lower_triangle(graph)
    named = graph.labels is not None and not isinstance(graph.labels, range)
    # Turning is for matrices: in a graph with names, the numbering is only our own.
    if (upper.m or named) and is_acyclic(graph):
        return [graph]
    return [upper, lower]


def denser_triangle(graph: Graph) -> Graph:
    """Section 4's instance."""
    return max(_candidates(graph), key=lambda triangle: triangle.m)


def connected_triangle(graph: Graph) -> Graph:
    """Section 3's instance: a connected triangle first, a denser one second."""

    def merit(triangle: Graph) -> tuple[bool, int]:
        return len(components(triangle).sizes) == 1, triangle.m

    return largest_component(max(_candidates(graph), key=merit))


DAG_RULES: dict[str, Callable[[Graph], Graph]] = {
    "upper": upper_triangle,
    "lower": lower_triangle,
    "denser": denser_triangle,
    "connected": connected_triangle,
}
INSTANCES: dict[str, Callable[[Graph], Graph]] = {
    "directed": largest_component,
    "acyclic": connected_triangle,
    "layout": denser_triangle,
}


def make_dag(graph: Graph, rule: str) -> Graph:
    if rule not in DAG_RULES:
        raise unknown("DAG rule", rule, DAG_RULES)
    return DAG_RULES[rule](graph)
