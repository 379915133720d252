"""Whether rows of two or three are edges or a matrix."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from dirspec.support.errors import note

Rows = list[Sequence[Any]]


def _as_rows(items: Any) -> Rows | None:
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


def _proper_edges(rows: Rows) -> set[tuple[Any, Any]]:
    """The distinct pairs of different whole numbers among rows of numbers."""
    return {(u, v) for u, v, *_ in rows if u != v and u % 1 == v % 1 == 0}


def _note_square(rows: Rows) -> None:
    n = len(rows)
    note(
        f"these {n} rows of {n} numbers were read as an adjacency matrix, but could be {n} edges. "
        "For a matrix, pass scipy.sparse.csr_array(numpy.array(rows)); for edges, "
        "dirspec.Graph.from_edges(n, *zip(*rows))"
    )


def edges_in(items: Any, in_tuple: bool = False) -> Rows | None:
    """The edges, as pairs or weighted triples; none if the items are rather a matrix.

    A square of numbers is a matrix, except for a list of two 2-tuples.
    """
    if (rows := _as_rows(items)) is None:
        return None
    is_array, widths = hasattr(items, "__array__"), {*map(len, rows)}
    tuples = all(isinstance(row, tuple) for row in rows)
    if not rows or not all(isinstance(cell, Real) for row in rows for cell in row):
        return None if is_array and not rows else rows
    if widths == {len(rows)} and not (tuples and len(rows) == 2 and not in_tuple):
        # An array is the usual form of a matrix, so it takes a sign of edges to doubt that.
        edges = _proper_edges(rows)
        if not is_array or (len(edges) == len(rows) and edges != {(0, 1), (1, 0)}):
            _note_square(rows)
        return None
    if tuples:
        return rows
    # Other rows of numbers may be a matrix that has lost a row or a column.
    whole = all(u % 1 == v % 1 == 0 for u, v, *_ in rows)
    flags = widths == {3} and all(cell in (0, 1) for row in rows for cell in row)
    if len(widths) > 1 or flags or not whole or 2 * len(_proper_edges(rows)) <= len(rows):
        return None
    return [(int(u), int(v), *rest) for u, v, *rest in rows]
