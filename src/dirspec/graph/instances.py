"""The rules that turn a matrix into the graph of one of the paper's experiments."""

from collections.abc import Callable

import numpy as np

from dirspec.graph.components import components
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import is_acyclic
from dirspec.support.arrays import Ints


def largest_members(graph: Graph) -> Ints:
    """The vertices of the largest weakly connected component, rising."""
    found = components(graph)
    return np.sort(found.members(int(found.sizes.argmax()))) if graph.n else found.vertices


def largest_component(graph: Graph) -> Graph:
    """The largest weakly connected component, on which the paper's section 2 works."""
    return graph.select(largest_members(graph))


def upper_triangle(graph: Graph) -> Graph:
    return graph.with_edges(graph.tail < graph.head)


def lower_triangle(graph: Graph) -> Graph:
    """The lower triangle, in which entry (i, j) gives j → i as in a triangular solve."""
    return graph.with_edges(graph.tail > graph.head).reversed()


def _candidates(graph: Graph) -> list[tuple[Graph, bool]]:
    """List the DAGs that a triangle rule may choose from, and whether each has turned edges.

    They are both triangles; or the graph alone, if it is a DAG whose numbering is not triangular.
    """
    upper = upper_triangle(graph)
    # Turning is for matrices: in a graph with names, the numbering is only our own.
    if (upper.m or graph.named) and is_acyclic(graph):
        return [(graph, False)]
    return [(upper, False), (lower_triangle(graph), True)]


def choose_triangle(graph: Graph, rule: str) -> tuple[Graph, bool]:
    """The triangle that a rule starts from, and whether its edges are turned."""
    if rule in ("upper", "lower"):
        return (upper_triangle(graph), False) if rule == "upper" else (lower_triangle(graph), True)

    def merit(candidate: tuple[Graph, bool]) -> tuple[bool, int]:
        return rule == "connected" and len(components(candidate[0]).sizes) == 1, candidate[0].m

    return max(_candidates(graph), key=merit)


def denser_triangle(graph: Graph) -> Graph:
    """The matrix's triangle with more edges, on which the paper's section 4 works."""
    return choose_triangle(graph, "denser")[0]


def connected_triangle(graph: Graph) -> Graph:
    """The DAG of the paper's section 3: the matrix's connected triangle, else its denser one."""
    return largest_component(choose_triangle(graph, "connected")[0])


INSTANCES: dict[str, Callable[[Graph], Graph]] = {
    "directed": largest_component,  # for the paper's section 2
    "acyclic": connected_triangle,  # section 3
    "layout": denser_triangle,  # section 4
}
TRIANGLES = "upper", "lower", "denser", "connected"
