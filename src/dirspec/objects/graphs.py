"""Graphs from the objects that Python programs hold."""

import math
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from dirspec.formats.amounts import has_header, require_picks
from dirspec.formats.guessed.dependence import header_roles
from dirspec.formats.guessed.edge_list import picked_roles
from dirspec.formats.guessed.guessing import guess_ends
from dirspec.formats.guessed.headers import Ends, Plan, chosen_roles, known_roles
from dirspec.formats.guessed.matrix import is_matrix
from dirspec.formats.guessed.roles import by_the_cells, table_graph
from dirspec.formats.guessed.sequences import edges_in
from dirspec.formats.guessed.table import Table
from dirspec.formats.name_checks import check_names, warn_of_loops
from dirspec.formats.named import NamedGraph
from dirspec.formats.request import (
    Request,
    Weights,
    check_columns,
    check_picks,
    check_weights,
    offering_no_weights,
)
from dirspec.graph.digraph import Graph
from dirspec.graph.matrices import from_matrix
from dirspec.objects.libraries import is_library_graph, library_graph
from dirspec.objects.networkx_views import (
    adjacency_view_graph,
    edge_view_graph,
    is_adjacency_view,
    is_edge_view,
)
from dirspec.support.errors import InputError, warn


def _settled(items: Iterable[Any]) -> list[Any]:
    """List the items, and sort those of a set, whose order changes from run to run."""
    unordered = isinstance(items, set | frozenset)
    return sorted(items, key=repr) if unordered else list(items)


def _vertex(graph: NamedGraph, name: Any) -> int:
    try:
        if name is None or name != name or name in (np.inf, -np.inf):
            raise InputError(f"{name} cannot be a vertex; remove the edges that lack an end")
        return graph.vertex(name)
    except TypeError:
        raise InputError(
            f"{repr(name)[:60]} cannot be a vertex, since it is not hashable"
        ) from None


def _refuse_keys(edges: list[Sequence[Any]]) -> None:
    """Refuse triples whose third members count each edge's copies from 0, as keys do."""
    copies: Counter[tuple[str, str]] = Counter()
    for tail, head, *rest in edges:
        pair = repr(tail), repr(head)
        if not rest or type(rest[0]) is not int or rest[0] != copies[pair]:
            return
        copies[pair] += 1
    if copies:
        raise InputError(
            "the third members of these edges look like a multigraph's keys, and as weights they "
            "would make the edges free; pass the graph itself, or pairs. For weights, write 0.0"
        )


def _from_edges(edges: list[Sequence[Any]], request: Request) -> Graph:
    if request.weights is None:
        _refuse_keys(edges)
    graph = NamedGraph(request)
    for tail, head, *rest in edges:
        given = rest[0] if rest else None
        weight = graph.weight(given if isinstance(given, Mapping) else {"weight": given})
        graph.edge(_vertex(graph, tail), _vertex(graph, head), weight)
    return graph.finish(check_names=False)


def _from_predecessors(given: Mapping[Any, Any], request: Request) -> Graph:
    """The graph of a dict from each vertex to its predecessors.

    This is the form that `graphlib` takes. Predecessors in a dict have its values as weights.
    """
    graph = NamedGraph(request)
    heads = [_vertex(graph, name) for name in given]
    for head, (name, parents) in zip(heads, given.items(), strict=True):
        if isinstance(parents, str | bytes) or not isinstance(parents, Iterable):
            raise InputError(f"{name!r} maps to {parents!r}; give a list of its predecessors")
        for parent in _settled(parents):
            value = parents[parent] if isinstance(parents, Mapping) else None
            if isinstance(value, Mapping):
                raise InputError(
                    "a dict maps each vertex to its predecessors, but this one looks like "
                    "NetworkX's successors; pass the graph itself, or networkx.DiGraph(it)"
                )
            graph.edge(_vertex(graph, parent), head, graph.weight({"weight": value}))
    return graph.finish(keep_order=True, check_names=False)


def _is_square_frame(frame: Any) -> bool:
    """Whether a DataFrame is an adjacency matrix, with the same labels on rows and columns.

    The default labels 0, 1, 2 prove nothing, so then the values decide.
    """
    labels = frame.index.tolist()
    n = len(frame)
    if frame.shape != (n, n) or not n or len(set(labels)) < n or set(labels) != set(frame.columns):
        return False
    if labels != list(range(n)) or n == 1:
        return True
    if any(kind.kind not in "biuf" for kind in frame.dtypes):
        return False
    verdict = is_matrix(frame.to_numpy(float))
    if verdict is None:
        raise InputError(
            "this DataFrame could be an adjacency matrix or a table of edges; pass "
            "it.to_numpy() for a matrix, or head its columns source and target"
        )
    return verdict


def _from_frame(frame: Any, request: Request) -> Graph:
    if not request.columns and _is_square_frame(frame):
        values = np.array(frame[list(frame.index)].to_numpy().tolist())
        return from_matrix(values, request.plain_weights(), frame.index.tolist())
    header = list(frame.columns)
    roles = chosen_roles(header, request.columns) if request.columns else known_roles(header)
    if any(frame.index.names) and not roles:
        return _from_columns(*_columns_of(frame.reset_index(allow_duplicates=True)), request)
    header, columns = _columns_of(frame)
    return _from_columns(header, columns, request, frame.index)


def _columns_of(frame: Any) -> tuple[list[Any], list[list[Any]]]:
    cells = frame.astype(object).where(frame.notna(), "")
    return list(frame.columns), [cells.iloc[:, i].tolist() for i in range(frame.shape[1])]


def _field_names(rows: Any) -> Sequence[str] | None:
    """The names of the fields of named tuples or of NumPy's records, if the rows are such."""
    first = rows[0] if isinstance(rows, list) and rows else rows
    names = getattr(first, "_fields", None) or getattr(getattr(first, "dtype", None), "names", None)
    if not names:
        return None
    if all(re.fullmatch(f"[_f]{i}", name) for i, name in enumerate(names)):
        return None  # these only count the positions
    if lost := [name for name in names if re.fullmatch(r"_\d+", name)]:
        raise InputError(
            f"the field {lost[0]} has lost its header, as in itertuples(); pass the frame itself"
        )
    return list(names)


def _from_records(rows: Any, header: Sequence[str], request: Request) -> Graph:
    """Read rows with named fields as the table that they are."""
    rows = [row.tolist() if isinstance(row, np.void) else row for row in rows]
    if any(not isinstance(row, Sequence) or len(row) != len(header) for row in rows):
        raise InputError("the first row has named fields, and another does not have the same")
    columns = [[_cell(row[i]) for row in rows] for i in range(len(header))]
    header = ["" if name in ("Index", "index") else name for name in header]
    graph = _from_columns(header, columns, request)
    if len(header) == 3 and "" not in header and request.weights is None and not graph.weighted:
        is_named = has_header(["weight", *(request.columns or ())], header[2])
        if not is_named and all(isinstance(cell, Real) for cell in columns[2]):
            warn(f"the field '{header[2]}' is no weight, unless weights='{header[2]}' says so")
    return graph


def _cell(value: Any) -> Any:
    """A table's cell, which is the empty text for a missing value."""
    missing = value is None or type(value).__name__ in ("NAType", "NaTType")
    return "" if missing or (isinstance(value, float) and math.isnan(value)) else value


def _from_polars(frame: Any, request: Request) -> Graph:
    frame = frame.collect() if hasattr(frame, "collect") else frame
    named = frame.to_dict(as_series=False)
    columns = [[*map(_cell, cells)] for cells in named.values()]
    return _from_columns(list(named), columns, request)


def _from_columns(
    header: list[Any], columns: list[list[Any]], request: Request, index: Any = None
) -> Graph:
    """Read a table in memory. A plan's dependencies may be labels of its pandas `index`."""
    rows = len(columns[0]) if columns else 0
    table = Table(header, [*columns], [0] * rows, complete=True)
    roles = picked_roles(table, request.columns) if request.columns else header_roles(header)
    roles = roles or (guess_ends(table) if rows else Ends(0, 1))
    roles = by_the_cells(table, roles, chosen=bool(request.columns)) if rows else roles
    for column in roles if isinstance(roles, Ends) else ():
        if column >= len(columns) or any(c in ("", np.inf, -np.inf) for c in columns[column]):
            raise InputError("an end of an edge is missing, NaN or infinite; drop such rows")
    if isinstance(roles, Plan) and index is not None:
        title = "ID" if has_header(["id"], str(index.name)) else ""
        table = table._replace(header=[*header, title], columns=[*columns, index.tolist()])
    graph = table_graph(table, roles, request)
    check_names(graph, named=True)
    return graph


def _with_weights(graph: Graph, weights: Weights) -> Graph:
    """Apply the option `weights` to a `Graph`, which brings its own."""
    if isinstance(weights, str):
        raise InputError(f"a Graph has its weights; pass weights={weights!r} to read_graph")
    if weights and graph.m and not graph.weighted:
        raise InputError(
            "this Graph has no weights other than 1; pass weights=True to read_graph, give them to "
            "Graph.from_edges, or leave weights out"
        )
    return graph.unweighted() if weights is False else graph


def _convert(given: Any, request: Request) -> tuple[Graph, bool]:
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        return _from_frame(given, request), True
    if hasattr(given, "collect_schema") or hasattr(given, "get_columns"):
        return _from_polars(given, request), True
    is_array = hasattr(given, "tocoo") or hasattr(given, "__array__")
    if isinstance(given, Iterator | set | frozenset | tuple):
        given = _settled(given)
    if header := _field_names(given):
        return _from_records(given, header, request), True
    if request.columns:
        raise InputError("only a DataFrame has columns; to turn the edges round, use reverse=True")
    if isinstance(given, Graph):
        return _with_weights(given, request.weights), False
    if is_library_graph(given):
        return library_graph(given, request), True
    if hasattr(given, "columns") or isinstance(given, str | bytes | os.PathLike):
        raise InputError(
            "give a dirspec.Graph, a matrix, a graph of NetworkX, igraph or rustworkx, a list of "
            "pairs, a dict of predecessors or a DataFrame; dirspec.read_graph reads a file"
        )
    if is_adjacency_view(given):
        return adjacency_view_graph(given, request), True
    if is_edge_view(given):
        return edge_view_graph(given, request), True
    if isinstance(given, Mapping) and not hasattr(given, "tocoo"):
        return _from_predecessors(given, request), True
    items = list(given) if isinstance(given, Iterable) and not is_array else given
    edges = edges_in(items)
    if edges is not None:
        return _from_edges(edges, request), True
    return from_matrix(items, request.plain_weights()), False


def as_graph(given: Any, request: Request) -> tuple[Graph, bool]:
    """Convert the caller's object to a `Graph`, and say whether results should go by name."""
    check_columns(request.columns)
    check_picks(request.work, request.size)
    request = request._replace(weights=check_weights(request.weights))
    with offering_no_weights():
        graph, by_name = _convert(given, request)
    require_picks(graph, request)
    if by_name:
        warn_of_loops(graph)
    return graph, by_name
