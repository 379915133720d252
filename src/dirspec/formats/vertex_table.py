"""A table of vertices, with a name, work and size for each."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dirspec.formats.amounts import (
    ROLES,
    Column,
    could_count,
    find_amounts,
    has_header,
    with_amounts,
)
from dirspec.formats.guessed.cells import Cells, split_cells, warn_of_row
from dirspec.formats.guessed.edge_list import as_table, with_row_names
from dirspec.formats.guessed.headers import find_column, index_columns, task_columns
from dirspec.formats.guessed.table import Table
from dirspec.formats.request import Request
from dirspec.formats.source import Source, decode, read_bytes, zipped_format
from dirspec.formats.workbooks import workbook_cells
from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints
from dirspec.support.errors import InputError, at_line, warn

_NAMES = (
    "name",
    "id",
    "vertex",
    "node",
    "task",
)  # the first of these that a table has names its rows
_TITLES = 10  # rows among which the header may be


class VertexTable(NamedTuple):
    table: Table
    name_column: int

    def has(self, header: str | None) -> bool:
        return header is not None and has_header(self.table.header, header)


def _name_column(header: tuple[str, ...]) -> int | None:
    usual = [find_column(header, name) for name in _NAMES]
    return next((i for i in [*usual, *task_columns(header)] if i is not None), None)


def _find_table(cells: Cells, request: Request) -> VertexTable:
    rows, separator = cells
    for i, (_, header) in enumerate(rows[:_TITLES]):
        name_column = _name_column(header)
        if name_column is None or not any(could_count(name, request) for name in header):
            continue
        for title in rows[:i]:
            warn_of_row(title, "is above the header, and was skipped as a title")
        body = rows[i + 1 :]
        full = with_row_names(header, body)
        if long := [line for line, cells in body if any(cells[len(full) :])]:
            raise at_line(long[0], "more cells than the header has; quote those with a separator")
        return VertexTable(as_table(full, body, separator), name_column + len(full) - len(header))
    listed = ", ".join(rows[0][1])[:200]
    raise InputError(
        f"expected a header with name, and work or size or both; found {listed}. --work and "
        "--size pick other columns"
    )


def read_vertex_table(path: Source, encoding: str | None, request: Request) -> VertexTable:
    """Read a CSV file or a workbook that lists the vertices."""
    data = read_bytes(path)
    if zipped_format(data) == "xlsx":
        return _find_table(workbook_cells(data, Request())[0], request)
    return _find_table(split_cells(decode(data, encoding)), request)


def _renumbered(graph: Graph, names: list[str], number: Ints) -> Graph:
    """The graph in the table's order, with the vertices that only the table has."""
    n = len(names)
    by_text = {str(name): name for name in graph.names}
    work = np.ones(n)
    work[number] = graph.vertex_weight
    sizes = None
    if graph.vertex_size is not None:
        sizes = np.ones(n)
        sizes[number] = graph.vertex_size
    unchanged = np.array_equal(number, np.arange(n))
    made = Graph.from_edges(
        n,
        number[graph.tail],
        number[graph.head],
        graph.weight,
        names=graph.labels if unchanged else [by_text.get(name, name) for name in names],
        vertex_weights=work,
        vertex_sizes=sizes,
    )
    if graph.values is not None:
        made = made.with_values(graph.values.relabel(number))
    captions = dict(zip(by_text, graph.captions or [], strict=False))
    return replace(
        made,
        captions=[captions.get(name, name) for name in names] if captions else None,
        doubts=graph.doubts,
        dropped=graph.dropped,
        headers=graph.headers,
        incidental_sizes=graph.incidental_sizes,
        undirected=graph.undirected,
    )


def _warn_of_unused_numbers(vertices: VertexTable, used: list[str]) -> None:
    """Point out a column of numbers under a header that is not in the vocabulary."""
    table = vertices.table
    skipped = {vertices.name_column, *index_columns(table.header)}
    for i, header in enumerate(table.header):
        if i not in skipped and header not in used and table.is_numeric(i):
            warn(f"{table.title(i)} was ignored; --work or --size makes it count")
            return


def with_vertices(graph: Graph, vertices: VertexTable, request: Request) -> Graph:
    """The graph with the table's amounts, in the table's order, and with its lone vertices."""
    table = vertices.table
    names = table.columns[vertices.name_column]
    in_graph = [str(name) for name in graph.names]
    known = set(in_graph)
    rows = [row for row, name in enumerate(names) if name in known or not table.is_total(row, name)]
    index: dict[str, int] = {}
    for row in rows:
        if not names[row] or names[row] in index:
            raise at_line(
                table.lines[row], f"the name '{names[row][:60]}' is empty or listed twice"
            )
        index[names[row]] = len(index)
    if missing := [name for name in in_graph if name not in index]:
        raise InputError(f"vertex {missing[0]} of the graph has no row; list each vertex once")

    lines = [table.lines[row] for row in rows]
    columns = [
        Column(header, [table.columns[i][row] for row in rows], lines)
        for i, header in enumerate(table.header)
        if i != vertices.name_column and could_count(header, request)
    ]
    amounts = find_amounts(columns, request, table.number)
    if not amounts and not (request.work or request.size):
        raise InputError("no column holds numbers for work or size; pick one with --work or --size")
    if not all(role in amounts or request.pick(role) for role in ROLES):
        _warn_of_unused_numbers(vertices, [amount.header for amount in amounts.values()])
    number = np.array([index[name] for name in in_graph], np.int64)
    graph = _renumbered(graph, list(index), number)
    if "work" in amounts and graph.incidental_sizes and (graph.size == 1).all():
        graph = replace(graph, vertex_size=None)  # so that a weight can stand in for them
    return with_amounts(graph, amounts)
