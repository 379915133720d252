"""NetworkX's views of a graph, which look like plain dicts and lists but mean more."""

import gc
from collections.abc import Mapping
from typing import Any

from dirspec.formats.named import NamedGraph
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError


def _kind(given: Any) -> str:
    """The name of the class of NetworkX that an object has, or else nothing."""
    return type(given).__name__ if type(given).__module__.startswith("networkx.") else ""


def is_adjacency_view(given: Any) -> bool:
    return _kind(given).endswith("AdjacencyView")


def is_edge_view(given: Any) -> bool:
    return _kind(given).endswith(("EdgeView", "EdgeDataView"))


def _is_of_predecessors(view: Any) -> bool:
    """Whether a graph keeps this view as `pred`. `succ` and `adj` have the very same type."""
    for owner in gc.get_referrers(view):
        kept = owner if isinstance(owner, dict) else getattr(owner, "__dict__", {})
        if kept.get("pred") is view and "graph" in kept:
            return True
    return False


def adjacency_view_graph(view: Any, request: Request) -> Graph:
    """Convert `G.pred`. Any other view of neighbours is refused."""
    if not _is_of_predecessors(view):
        raise InputError(
            "a dict maps each vertex to its predecessors, and this view of NetworkX may hold "
            "successors; pass G or G.pred, where a variable holds the graph G"
        )
    graph = NamedGraph(request)
    is_multigraph = "Multi" in _kind(view)
    for name in view:
        graph.vertex(name)
    for head, parents in view.items():
        for tail, data in parents.items():
            for attributes in data.values() if is_multigraph else [data]:
                graph.edge(graph.vertex(tail), graph.vertex(head), graph.weight(attributes))
    graph.weighted |= is_multigraph  # so that parallel edges add up
    return graph.finish(keep_order=True, check_names=False)


def edge_view_graph(view: Any, request: Request) -> Graph:
    """Convert `G.edges`, with or without keys and data. A multigraph's key is no weight."""
    is_multigraph = "Multi" in _kind(view)
    undirected = not _kind(view).startswith(("Out", "In"))
    has_keys = is_multigraph and (isinstance(view, Mapping) or view.keys)
    graph = NamedGraph(request)
    for tail, head, *rest in view:
        data = rest[1:] if has_keys else rest
        given = data[0] if data else None
        weight = graph.weight(given if isinstance(given, Mapping) else {"weight": given})
        graph.edge(graph.vertex(tail), graph.vertex(head), weight, undirected)
    graph.weighted |= is_multigraph
    return graph.finish(check_names=False)
