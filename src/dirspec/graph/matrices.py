"""Graphs from matrices."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph, StoredMatrix, check_size
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, counted, warn


class Entries(NamedTuple):
    """A square matrix as stored. With `mirror` ±1, entry (i, j) also stands for ±(j, i)."""

    size: int
    rows: Ints
    columns: Ints
    values: np.ndarray  # real or complex
    mirror: int = 0
    hermitian: bool = False  # the mirrored entry is the conjugate


def check_shape(shape: tuple[int, ...]) -> int:
    """The size of a square matrix within the limits."""
    if len(shape) != 2 or shape[0] != shape[1]:
        found = " by ".join(map(str, shape))
        edges = ". Edges go in a list of 2-tuples or a table" if shape[-1:] in ((2,), (3,)) else ""
        raise InputError(
            f"{found} is not square; a graph has a row and a column for each vertex{edges}"
        )
    check_size(shape[0], 0)
    return int(shape[0])


def _mirrored(entries: Entries) -> tuple[Ints, Ints, np.ndarray]:
    """List all nonzero entries, and add the mirror images that a symmetric file leaves out."""
    stored = entries.values != 0
    rows = entries.rows[stored]
    columns = entries.columns[stored]
    values = entries.values[stored]
    if not entries.mirror:
        return rows, columns, values
    opposite = entries.mirror * (values.conj() if entries.hermitian else values)
    absent = rows != columns
    if (rows < columns).any() and (rows > columns).any():  # it stores entries of both triangles
        keys = rows * entries.size + columns
        turned = columns * entries.size + rows
        order = np.argsort(keys)
        partner = order[np.minimum(np.searchsorted(keys, turned, sorter=order), len(keys) - 1)]
        twice = absent & (keys[partner] == turned)
        wrong = twice & (values[partner] != opposite)
        if wrong.any():
            i, j = rows[wrong.argmax()] + 1, columns[wrong.argmax()] + 1
            raise InputError(
                f"the entries ({i}, {j}) and ({j}, {i}) do not have the symmetry that the file "
                "declares; declare it general, or keep one triangle"
            )
        absent &= ~twice
    return (
        np.append(rows, columns[absent]),
        np.append(columns, rows[absent]),
        np.append(values, opposite[absent]),
    )


def from_entries(entries: Entries, weights: bool, names: Sequence[Hashable] | None = None) -> Graph:
    """The graph in which each entry (i, j) is the edge i → j, but for zeros and the diagonal.

    The weight of a complex entry is its modulus.
    """
    rows, columns, values = _mirrored(entries)
    weight = (np.abs(values) if values.dtype.kind == "c" else values) if weights else None
    graph = Graph.from_edges(entries.size, rows, columns, weight, names=names)
    zeros = entries.values == 0
    if off_diagonal := int((zeros & (entries.rows != entries.columns)).sum()):
        warn(f"dropped {counted(off_diagonal, 'stored zero')}: an entry of 0 is no edge")
    matrix = StoredMatrix(rows.astype(np.int32), columns.astype(np.int32), values, graph.names)
    return replace(graph, dropped=graph.dropped._replace(zeros=int(zeros.sum())), matrix=matrix)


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
        padded = getattr(matrix, "format", "") == "bsr"
        matrix = matrix.tocoo()
        if not matrix.has_canonical_format:
            matrix = matrix.tocsr().tocoo()  # which adds up repeated entries, in a copy
        rows, columns, values = (
            a[matrix.data != 0] if padded else a for a in (matrix.row, matrix.col, matrix.data)
        )
    else:
        rows, columns = matrix.nonzero()
        values = matrix[rows, columns]
    values = values.astype(complex if values.dtype.kind == "c" else float)
    if not np.isfinite(values).all():
        e = int(np.isfinite(values).argmin())
        row, column = ((names or range(n))[ends[e]] for ends in (rows, columns))
        raise InputError(
            f"entry ({row}, {column}) is {'NaN' if np.isnan(values[e]) else 'infinite'}, which "
            "could mean an edge or none; write 0 where there is none"
        )
    return from_entries(Entries(n, rows, columns, values), weights, names)
