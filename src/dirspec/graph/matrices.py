"""Graphs from matrices."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph, check_size
from dirspec.support.arrays import Floats, Ints
from dirspec.support.errors import InputError, counted, note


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
        edges = ". Edges go in a list of 2-tuples or a table" * (shape[-1:] in ((2,), (3,)))
        raise InputError(
            f"{found} is not square; a graph has a row and a column for each vertex{edges}"
        )
    check_size(shape[0], 0)
    return int(shape[0])


def from_entries(entries: Entries, weights: bool, names: Sequence[Hashable] | None = None) -> Graph:
    """The graph in which each entry (i, j) is the edge i → j, but for zeros and the diagonal."""
    stored = entries.values != 0
    rows, columns, values = entries.rows[stored], entries.columns[stored], entries.values[stored]
    if entries.mirror:
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, entries.mirror * values[off])
    graph = Graph.from_edges(entries.size, rows, columns, values if weights else None, names=names)
    zeros = ~stored & (entries.rows != entries.columns)
    if zeros.any():
        note(f"dropped {counted(int(zeros.sum()), 'stored zero')}: an entry of 0 is no edge")
    return replace(graph, dropped=graph.dropped._replace(zeros=int((~stored).sum())))


def _dense(matrix: Any) -> Any:
    if np.ma.is_masked(matrix):
        raise InputError("the matrix has masked entries; say what they are, such as with filled(0)")
    try:
        return np.asarray(matrix)
    except ValueError:
        raise InputError(
            "the rows are ragged: they differ in length. Give a square matrix, a list of "
            "2-tuples, or a dict of predecessors"
        ) from None


def from_matrix(matrix: Any, weights: bool, names: Sequence[Hashable] | None = None) -> Graph:
    sparse = hasattr(matrix, "tocoo")
    matrix = matrix if sparse else _dense(matrix)
    if matrix.dtype.kind not in "biufc" or not matrix.shape:
        raise InputError(
            "a matrix must hold numbers, and edges are a list of 2-tuples. A dirspec.Graph, a "
            "NetworkX graph, a dict of predecessors and a DataFrame work too"
        )
    n = check_shape(matrix.shape)
    if sparse:
        padded, matrix = getattr(matrix, "format", "") == "bsr", matrix.tocoo()
        rows, columns, values = (
            a[matrix.data != 0] if padded else a for a in (matrix.row, matrix.col, matrix.data)
        )
    else:
        rows, columns = matrix.nonzero()
        values = matrix[rows, columns]
    values = (np.abs(values) if values.dtype.kind == "c" else values).astype(np.float64)
    if not np.isfinite(values).all():
        e = int(np.isfinite(values).argmin())
        row, column = ((names or range(n))[ends[e]] for ends in (rows, columns))
        raise InputError(
            f"entry ({row}, {column}) is {'NaN' if np.isnan(values[e]) else 'infinite'}, which "
            "could mean an edge or none; write 0 where there is none"
        )
    return from_entries(Entries(n, rows, columns, values), weights, names)
