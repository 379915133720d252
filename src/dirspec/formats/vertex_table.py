"""A table of vertices, with a name, work and size for each."""

from dataclasses import replace

import numpy as np

from dirspec.formats.guessed.cells import Cells, note_row, split_cells
from dirspec.formats.guessed.edge_list import as_table, with_row_names
from dirspec.formats.guessed.headers import find_column
from dirspec.formats.guessed.table import Table
from dirspec.formats.request import Request
from dirspec.formats.source import Source, decode, read_bytes, zipped_format
from dirspec.formats.workbooks import workbook_cells
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line

_ROLES = {
    "name": ["name", "id", "vertex", "node", "task"],
    "work": ["work", "weight", "runtime", "duration"],
    "size": ["size", "bytes", "memory"],
}


def _table(cells: Cells) -> tuple[Table, dict[str, int]]:
    """The table, and the column of each role that it has."""
    rows, separator = cells
    for i, (_, header) in enumerate(rows[:10]):
        found = {
            role: [c for name in names if (c := find_column(header, name)) is not None]
            for role, names in _ROLES.items()
        }
        if found["name"] and (found["work"] or found["size"]):
            for title in rows[:i]:
                note_row(title, "is above the header, and was skipped as a title")
            full, body = with_row_names(header, rows[i + 1 :]), rows[i + 1 :]
            if long := [line for line, cells in body if any(cells[len(full) :])]:
                raise at_line(
                    long[0], "more cells than the header has; quote those with a separator"
                )
            columns = {
                role: matches[0] + len(full) - len(header)
                for role, matches in found.items()
                if matches
            }
            return as_table(full, body, separator), columns
    listed = ", ".join(rows[0][1])[:200]
    raise InputError(f"expected a header with name, and work or size or both; found {listed}")


def with_vertices(graph: Graph, text: str | Cells) -> Graph:
    """The graph with the table's weights, in the table's order, and with its lone vertices."""
    table, roles = _table(split_cells(text) if isinstance(text, str) else text)
    by_text, names = {str(name): name for name in graph.names}, table.columns[roles.pop("name")]
    rows = [
        row for row, name in enumerate(names) if name in by_text or not table.is_total(row, name)
    ]
    index: dict[str, int] = {}
    for row in rows:
        if not names[row] or names[row] in index:
            raise at_line(
                table.lines[row], f"the name '{names[row][:60]}' is empty or listed twice"
            )
        index[names[row]] = len(index)
    if missing := [name for name in by_text if name not in index]:
        raise InputError(f"vertex {missing[0]} of the graph has no row; list each vertex once")
    number = np.array([index[name] for name in by_text], np.int64)
    amounts = {
        "work": np.ones(len(index)),
        "size": None if graph.vertex_size is None else np.ones(len(index)),
    }
    for role, known in ("work", graph.vertex_weight), ("size", graph.vertex_size):
        if role in roles:
            cells = table.columns[roles[role]]
            amounts[role] = np.array([table.number(cells[row], table.lines[row]) for row in rows])
        elif (amount := amounts[role]) is not None:
            amount[number] = known
    same = np.array_equal(number, np.arange(len(index)))
    captions = dict(zip(by_text, graph.captions or [], strict=False))
    made = Graph.from_edges(
        len(index),
        number[graph.tail],
        number[graph.head],
        graph.weight,
        names=graph.labels if same else [by_text.get(name, name) for name in index],
        vertex_weights=amounts["work"],
        vertex_sizes=amounts["size"],
    )
    if graph.values is not None:
        sizes, made = made.size, made.with_values(graph.values.relabel(number))
        made = made.with_one_result_each(sizes) if "size" in roles else made
    given = {"size": ("no_sizes", "rough_sizes"), "work": ("no_work", "rough_work")}
    doubts = graph.doubts._replace(**{doubt: "" for role in roles for doubt in given[role]})
    made = replace(made, doubts=doubts, drawn_sizes=graph.drawn_sizes and "size" not in roles)
    shown = [captions.get(name, name) for name in index] if captions else None
    return replace(made, dropped=graph.dropped, undirected=graph.undirected, captions=shown)


def with_vertex_file(graph: Graph, path: Source, encoding: str | None) -> Graph:
    """The graph with the work and sizes that a CSV file or a workbook gives its vertices."""
    data = read_bytes(path)
    if zipped_format(data) == "xlsx":
        return with_vertices(graph, workbook_cells(data, Request())[0])
    return with_vertices(graph, split_cells(decode(data, encoding)))
