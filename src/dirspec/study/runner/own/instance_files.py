"""An instance as a file for another program. Its vertices are numbers, which any language reads."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dirspec.formats.dot_writing import format_dot
from dirspec.formats.results import format_matrix
from dirspec.graph.digraph import Graph
from dirspec.ordering.rivals import given_order
from dirspec.partitioning.undirected import symmetrise
from dirspec.support.arrays import Ints


def _edges(graph: Graph, plain: str, weighted: str) -> str:
    line = plain if (graph.weight == 1).all() else weighted
    edges = zip(graph.tail.tolist(), graph.head.tolist(), graph.weight.tolist(), strict=True)
    return "".join(line.format(*edge) for edge in edges)


def _edge_list(graph: Graph) -> str:
    return _edges(graph, "{} {}\n", "{} {} {:.17g}\n")


def _dot(graph: Graph) -> str:
    """DOT with spaces around the arrows, so that a script can split a line into its words."""
    return (
        format_dot(replace(graph, vertex_size=None), np.arange(graph.n))
        .replace("->", " -> ")
        .replace(" ;", ";")
    )


def _metis(graph: Graph) -> str:
    start, neighbours, weight, work = symmetrise(graph)
    has_work, has_weights = bool((work != 1).any()), bool((weight != 1).any())
    entries = np.column_stack([neighbours + 1, weight])[:, : 1 + has_weights]
    code = f" 0{has_work:d}{has_weights:d}" * (has_work or has_weights)
    lines = [f"{graph.n} {len(neighbours) // 2}{code}"]
    for v in range(graph.n):
        numbers = [work[v]] * has_work + entries[start[v] : start[v + 1]].ravel().tolist()
        lines.append(" ".join(map(str, numbers)))
    return "\n".join(lines) + "\n"


class _Format(NamedTuple):
    write: Callable[[Graph], str]
    first: int  # the number of the first vertex
    suffix: str


_FORMATS = {
    "mtx": _Format(lambda graph: format_matrix(graph, np.arange(graph.n)), 1, "mtx"),
    "edgelist": _Format(_edge_list, 0, "edges"),
    "dot": _Format(_dot, 0, "dot"),
    "metis": _Format(_metis, 1, "graph"),
}


class InstanceFile(NamedTuple):
    name: str
    text: str
    graph: Graph  # as the file has it
    members: Ints  # the vertex of the instance for each of the file's


def instance_file(graph: Graph, format: str, acyclic: bool) -> InstanceFile:
    """Write the instance in the format that a command asks for.

    An edge list cannot hold a vertex without edges. METIS's format has no directions, so there
    the edges of a DAG run from the smaller number to the larger.
    """
    members: Ints = np.arange(graph.n)
    if format == "edgelist":
        members = np.union1d(graph.tail, graph.head)
    elif format == "metis" and acyclic:
        members = given_order(graph)
    write, first, suffix = _FORMATS[format]
    numbered = replace(graph.subgraph(members), labels=range(first, first + len(members)))
    return InstanceFile(f"instance.{suffix}", write(numbered), numbered, members)
