"""Whether rows of two or three are edges or a matrix.

The type decides where it can: tuples are edges, and a square array is a matrix. Lists could be
either, or adjacency lists, so they are refused if two layouts fit.
"""

from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from dirspec.support.errors import InputError

Tuples = list[Sequence[Any]]

_AS_EDGES = "For edges, pass tuples: [tuple(row) for row in rows]"


def _as_rows(items: Any) -> Tuples | None:
    """The items as pairs and triples, if that is what they all are."""
    if hasattr(items, "tocoo") or np.ma.isMaskedArray(items) or isinstance(items, np.matrix):
        return None
    if hasattr(items, "__array__"):
        array = np.asarray(items)
        if array.shape[1:] not in ((), (2,), (3,)) or array.dtype.kind in "bc":
            return None
        items = array.tolist()
    if not isinstance(items, list):
        return None
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in items]
    for row in rows:
        if not isinstance(row, Sequence) or isinstance(row, str | bytes) or len(row) not in (2, 3):
            return None
        if len(row) == 3 and not isinstance(row[2], Real | Mapping | None):
            return None
    return rows


def _proper_edges(rows: Tuples) -> set[tuple[Any, Any]]:
    """The distinct pairs of different whole numbers among rows of numbers."""
    return {(u, v) for u, v, *_ in rows if u != v and u % 1 == v % 1 == 0}


def _refuse_square_of_edges(rows: Tuples, is_array: bool) -> None:
    """Refuse a square of numbers that makes as much sense as a list of edges."""
    n = len(rows)
    edges = _proper_edges(rows)
    flags = all(cell in (0, 1) for row in rows for cell in row)
    hollow = not any(rows[i][i] for i in range(n))
    if not flags and (len(edges) == n or (edges and not is_array and not hollow)):
        raise InputError(
            f"these {n} rows of {n} numbers could be an adjacency matrix or {n} edges. "
            f"For a matrix, pass scipy.sparse.csr_array(numpy.array(rows)). {_AS_EDGES}"
        )


def _refuse_adjacency_lists(rows: Tuples) -> None:
    """Refuse rows that list each vertex's neighbours, as pymetis takes them."""
    if not all(isinstance(cell, Integral) for row in rows for cell in row):
        return
    links = {(u, v) for u, row in enumerate(rows) for v in row if u != v}
    if len(links) == sum(map(len, rows)) and all((v, u) in links for u, v in links):
        raise InputError(
            f"these {len(rows)} lists could be edges, or the neighbours of each vertex. "
            f"{_AS_EDGES}. For adjacency lists, pass dict(enumerate(rows))"
        )


def edges_in(items: Any) -> Tuples | None:
    """The edges, as pairs or weighted triples; none if the items are rather a matrix."""
    rows = _as_rows(items)
    if rows is None:
        return None
    is_array = hasattr(items, "__array__")
    widths = {*map(len, rows)}
    if not rows or not all(isinstance(cell, Real) for row in rows for cell in row):
        return None if is_array and not rows else rows
    if all(isinstance(row, tuple) for row in rows):
        return rows
    if not is_array:
        _refuse_adjacency_lists(rows)
    if widths == {len(rows)}:
        _refuse_square_of_edges(rows, is_array)
        return None
    # Other rows of numbers may be a matrix that has lost a row or a column.
    whole = all(u % 1 == v % 1 == 0 for u, v, *_ in rows)
    flags = widths == {3} and all(cell in (0, 1) for row in rows for cell in row)
    if len(widths) > 1 or flags or not whole or 2 * len(_proper_edges(rows)) <= len(rows):
        return None
    return [(int(u), int(v), *rest) for u, v, *rest in rows]
