"""The graphs of NetworkX, igraph and rustworkx, none of which is imported."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

from dirspec.formats.named import Attributes, NamedGraph
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError


class _Content(NamedTuple):
    vertices: Iterable[tuple[Any, Attributes]]
    edges: Iterable[tuple[Any, Any, Attributes]]
    directed: bool


def _of_networkx(given: Any) -> _Content:
    return _Content(given.nodes(data=True), given.edges(data=True), given.is_directed())


def _of_igraph(given: Any) -> _Content:
    """Convert igraph's graph. The attribute `name` names the vertices, or else their indices."""
    names = given.vs["name"] if "name" in given.vertex_attributes() else range(given.vcount())
    if len(set(names) - {None}) < len(names):
        raise InputError("the vertices' attribute 'name' has gaps or repeats; mend or delete it")
    vertices = ((names[v.index], v.attributes()) for v in given.vs)
    edges = ((names[e.source], names[e.target], e.attributes()) for e in given.es)
    return _Content(vertices, edges, given.is_directed())


def _of_rustworkx(given: Any) -> _Content:
    """Convert rustworkx's graph. Indices name the vertices; a number on an edge is its weight."""

    def attributes(payload: Any) -> Attributes:
        return payload if isinstance(payload, Mapping) else {}

    vertices = ((v, attributes(given[v])) for v in given.node_indices())
    edges = (
        (u, v, {"weight": payload} if isinstance(payload, Real) else attributes(payload))
        for u, v, payload in given.weighted_edge_list()
    )
    return _Content(vertices, edges, hasattr(given, "predecessors"))


_READERS = {  # by a method that only that library's graphs have
    "is_multigraph": _of_networkx,
    "get_edgelist": _of_igraph,
    "weighted_edge_list": _of_rustworkx,
}


def is_library_graph(given: Any) -> bool:
    return any(hasattr(type(given), method) for method in _READERS)


def _content(given: Any) -> _Content:
    return next(read(given) for method, read in _READERS.items() if hasattr(given, method))


def library_graph(given: Any, request: Request) -> Graph:
    """Convert a graph of NetworkX, igraph or rustworkx.

    Vertices keep their order. Parallel edges add up, with weights or without.
    """
    graph = NamedGraph(request)
    vertices, edges, directed = _content(given)
    for name, attributes in vertices:
        graph.vertex(name, attributes)
    for u, v, attributes in edges:
        graph.edge(graph.index[u], graph.index[v], graph.weight(attributes), not directed)
    made = graph.finish(keep_order=True, check_names=False)
    if request.weights or graph.weighted or not made.dropped.repeats:
        return made
    counted = Graph.from_edges(made.n, graph.tails, graph.heads, graph.weights)
    return replace(made, weight=counted.weight)


def parallel_edges(given: Any) -> Mapping[tuple[Any, Any], int]:
    """How often a library's graph has each edge."""
    return Counter((u, v) for u, v, _ in _content(given).edges) if is_library_graph(given) else {}
