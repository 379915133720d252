"""Graphs from the objects that Python users have: SciPy, NumPy and NetworkX."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph, check_size
from dirspec.support.arrays import Floats, Ints
from dirspec.support.errors import InputError


class Entries(NamedTuple):
    """A square matrix as stored. With `mirror` ±1, entry (i, j) also stands for ±(j, i)."""

    size: int
    rows: Ints
    columns: Ints
    values: Floats
    mirror: int = 0


def check_shape(shape: tuple[int, ...]) -> int:
    """The size of a square matrix within the limits."""
    if len(shape) != 2 or shape[0] != shape[1]:
        found = " by ".join(map(str, shape))
        raise InputError(f"{found} is not square; a graph has a row and a column for each vertex")
    check_size(shape[0], 0)
    return int(shape[0])


def from_entries(entries: Entries, weights: bool, names: Sequence[Hashable] | None = None) -> Graph:
    """Entry (i, j) is the edge i → j, unless it is zero or on the diagonal."""
    stored = entries.values != 0
    rows, columns, values = entries.rows[stored], entries.columns[stored], entries.values[stored]
    if entries.mirror:
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, entries.mirror * values[off])
    graph = Graph.from_edges(entries.size, rows, columns, values if weights else None, names=names)
    return replace(graph, dropped=graph.dropped._replace(zeros=int((~stored).sum())))


def from_matrix(matrix: Any, weights: bool) -> Graph:
    sparse = hasattr(matrix, "tocoo")
    if not sparse:
        matrix = np.asarray(matrix)
    if matrix.dtype.kind not in "biufc" or not matrix.shape:
        raise InputError(
            "give a dirspec.Graph, a SciPy or NumPy matrix of numbers, or a NetworkX graph; "
            "dirspec.read_graph reads a file"
        )
    n = check_shape(matrix.shape)
    if sparse:
        matrix = matrix.tocoo()
        rows, columns, values = matrix.row, matrix.col, matrix.data
    else:
        rows, columns = matrix.nonzero()
        values = matrix[rows, columns]
    values = np.abs(values) if values.dtype.kind == "c" else values
    return from_entries(Entries(n, rows, columns, values.astype(np.float64)), weights)


def is_networkx(graph: object) -> bool:
    return hasattr(graph, "is_multigraph")


def from_networkx(graph: Any, weights: bool) -> Graph:
    """Vertices keep the order of `graph.nodes`. Weights come from the attribute "weight"."""
    index = {node: i for i, node in enumerate(graph)}
    edges = [(index[u], index[v], w) for u, v, w in graph.edges(data="weight", default=1)]
    if not graph.is_directed():
        edges += [(v, u, w) for u, v, w in edges if u != v]
    tails, heads, values = zip(*edges, strict=True) if edges else ((), (), ())
    sizes = [w for _, w in graph.nodes(data="weight", default=1)] if weights else None
    return Graph.from_edges(
        len(index),
        tails,
        heads,
        values if weights else None,
        names=list(index),
        vertex_weights=sizes,
    )


def as_graph(graph: Any, weights: Any = False) -> Graph:
    """Convert any supported input. A `Graph` keeps the weights that it has."""
    if isinstance(graph, Graph):
        return graph
    return from_networkx(graph, weights) if is_networkx(graph) else from_matrix(graph, weights)
