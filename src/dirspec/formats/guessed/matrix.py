"""Adjacency matrices as text, with or without the names of their rows and columns."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dirspec.formats.guessed.cells import Cells, NumberedRow, split_cells, warn_of_row
from dirspec.formats.guessed.guessing import counts_rows
from dirspec.formats.guessed.headers import known_roles
from dirspec.formats.named import warn_of_twins
from dirspec.formats.numbers import NUMBER
from dirspec.formats.refusals import ambiguous
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import from_matrix
from dirspec.support.arrays import Floats
from dirspec.support.errors import InputError

_WORDS = {"": "0", "-": "0", "false": "0", "true": "1", "x": "1"}
_TITLES = 5  # rows that may stand above a matrix
_WIDEST = 4  # columns in a usual edge list: the ends, a weight and a time


class Square(NamedTuple):
    values: Floats
    names: Sequence[str] | None
    certain: bool  # since its rows and its columns bear the same names
    bare: bool  # with no names at all
    titles: list[NumberedRow]


def _values(rows: Sequence[Sequence[str]]) -> Floats | None:
    try:
        return np.array(rows, float)
    except ValueError:
        pass
    try:
        return np.array(
            [[_WORDS.get(c.lower(), c.replace(",", ".")) for c in r] for r in rows], float
        )
    except ValueError:
        return None


def _is_counter(names: Sequence[str]) -> bool:
    numbers = [name.removeprefix("V") for name in names]  # R's V1, V2, ...
    return counts_rows(numbers) or counts_rows(numbers, 1)


def _bare(name: str) -> str:
    """Strip a name of case and punctuation, which spreadsheets and R change in a header."""
    return re.sub(r"^X(?=\d)|[\W_]", "", name).casefold()


def _square(rows: list[NumberedRow], n: int, labelled: bool) -> Square | None:
    """Read the last n rows as a matrix, with its header if it has one; None if they are none."""
    above = rows[:-n]
    body = [cells[: n + labelled] for _, cells in rows[-n:]]
    if any(len(cells) < n + labelled or any(cells[n + labelled :]) for _, cells in rows[-n:]):
        return None
    top = above[-1][1] if above else ()
    header: Sequence[str] | None = top[: n + labelled][-n:]
    corner = labelled and len(top) > n and NUMBER.fullmatch(top[0])
    if len(set(header or ()) - {""}) == n and not any(top[n + labelled :]) and not corner:
        above = above[:-1]
    else:
        header = None
    left = [cells[0] for cells in body] if labelled else None
    values = _values([cells[labelled:] for cells in body])
    if values is None or any(sum(bool(NUMBER.fullmatch(c)) for c in row) > 1 for _, row in above):
        return None
    if left and header and set(left) != set(header) and len({*map(_bare, left)}) == n:
        spelling = {_bare(name): name for name in left}
        header = [spelling.get(_bare(name), name) for name in header]
    if left and header and set(left) == set(header):
        values = values[:, np.argsort(header)[np.argsort(np.argsort(left))]]
        return Square(values, left, n > _WIDEST or not counts_rows(left), False, above)
    is_table = any(known_roles(cells) for _, cells in rows[:-n])
    if is_table or (left and header and not _is_counter(left)):
        return None
    for labels in filter(None, [left, header]):
        is_data = all(map(NUMBER.fullmatch, labels)) and not _is_counter(labels)
        if is_data or len(set(labels) - {""}) < n:
            return None
    names = left if left and (not header or _is_counter(header)) else header
    return Square(values, names, False, not names, above)


def find_square(rows: list[NumberedRow]) -> Square | None:
    width = len(rows[-1][1])
    filled = max(
        (i + 1 for _, cells in rows[-width - 1 :] for i, c in enumerate(cells) if c), default=0
    )
    found = [
        _square(rows, n, labelled)
        for n, labelled in ((filled - 1, True), (filled, False))
        if 2 <= n <= len(rows) <= n + _TITLES
    ]
    squares = (square for square in found if square is not None)
    return max(squares, key=lambda s: (s.certain, not s.values.diagonal().any()), default=None)


def is_matrix(values: Floats, bare: bool = True) -> bool | None:
    """Whether square numbers are a matrix rather than edges; none if they could be either.

    A matrix of a graph tends to have zeros, above all on its diagonal. Edges have whole numbers
    for ends, and tend to have neither loops nor repeats.
    """
    n = len(values)
    ends = values[:, :2]
    edges = {(u, v) for u, v in ends.tolist() if u != v}
    hollow = not values.diagonal().any()
    tidy = len(edges) == n
    if not np.isfinite(values).all() or (ends % 1).any() or (ends < 0).any():
        return hollow or n > _WIDEST or (bare and not values.all())
    if n == 2 and edges == {(0, 1), (1, 0)} and values[0, 1] and values[1, 0]:
        return not bare  # both layouts give the same graph
    if tidy and not (hollow and n >= _WIDEST):
        return None if hollow or n > _WIDEST else False
    if n > 2 and (hollow or n > _WIDEST or np.isin(values, [0, 1]).all()):
        return True
    return None if hollow or (bare and not values.all()) else False


def _graph(square: Square, request: Request) -> Graph:
    for title in square.titles:
        warn_of_row(title, "was skipped as a title")
    warn_of_twins(square.names or [])
    graph = from_matrix(square.values, request.plain_weights(), square.names and list(square.names))
    return replace(graph, reading="an adjacency matrix, with an edge from a row to a column")


def matrix_if_so(cells: Cells, request: Request) -> Graph | None:
    square = find_square(cells.rows)
    if not square:
        return None
    verdict = square.certain or is_matrix(square.values, square.bare)
    pairs = len(square.values) == 2 and len(cells.rows[-1][1]) == 2
    pairs = pairs and all(cell.isdigit() for _, row in cells.rows[-3:] for cell in row)
    if verdict is None and pairs and len(cells.rows) > 2 and square.values.any(axis=1).all():
        return None  # three edges, of which the first looks like a header
    if verdict is None:
        raise ambiguous(matrix="an adjacency matrix", edgelist="a list of edges")
    return _graph(square, request) if verdict else None


def read_matrix(text: str, request: Request) -> Graph:
    square = find_square(split_cells(text).rows)
    if not square:
        raise InputError("this is no square of numbers, with or without names above and beside it")
    return _graph(square, request)
