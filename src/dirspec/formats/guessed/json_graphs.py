"""JSON: node-link data, WfCommons' workflows, records, and maps of dependencies."""

import json
import re
from collections import Counter
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from dirspec.formats.guessed.cells import Cells
from dirspec.formats.guessed.dependence import header_roles, is_surely_a_header
from dirspec.formats.guessed.headers import known_roles
from dirspec.formats.guessed.recognition import read_cells
from dirspec.formats.guessed.records import as_text, check_cells, columns_graph
from dirspec.formats.named import MAX_NESTING
from dirspec.formats.node_link import cytoscape_elements, node_link_graph
from dirspec.formats.request import Request
from dirspec.formats.wfformat import workflow_graph
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line

_NOT_BRACKETS = re.compile(r'"(?:[^"\\]|\\.)*+"?|[^][{}"]+', re.DOTALL)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make a dict, but refuse a repeated key whose earlier list Python would lose."""
    found = dict(pairs)
    if len(found) < len(pairs):
        uses = Counter(key for key, _ in pairs)
        if lost := [key for key, value in pairs if isinstance(value, list) and uses[key] > 1]:
            raise InputError(f'the key "{as_text(lost[0])[:40]}" comes twice; join its lists')
    return found


def _load(text: str) -> Any:
    """Parse one JSON value, or JSON Lines as a list."""
    brackets = np.frombuffer(_NOT_BRACKETS.sub("", text).encode(), np.uint8)
    depths = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))
    if depths.max(initial=0) > MAX_NESTING:
        raise InputError(f"the JSON nests deeper than the limit of {MAX_NESTING}")
    if (depths == 0).sum() > 1:
        text = "[" + re.sub(r"(?<=[]}])(?=[ \t]*\n\s*+[\[{])", ",", text) + "]"
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except ValueError as error:
        commented = text.startswith(("//", "/*", "#"), getattr(error, "pos", 0))
        cause = "JSON allows no comments" if commented else getattr(error, "msg", error)
        raise at_line(getattr(error, "lineno", 0), f"broken JSON: {cause}") from None


def _all_are(kind: Any, values: Any) -> bool:
    return bool(values) and all(isinstance(value, kind) for value in values)


def _from_records(records: list[dict[str, Any]], request: Request) -> Graph:
    keys = dict.fromkeys(key for record in records for key in record)
    check_cells(len(keys) * len(records))
    return columns_graph({key: [record.get(key) for record in records] for key in keys}, request)


def _from_list(content: list[Any], request: Request) -> Graph | None:
    if _all_are(dict, content):
        return _from_records(content, request)
    if _all_are(list, content) and all(_all_are(str | int | float, row) for row in content):
        rows = [(0, tuple(map(as_text, row))) for row in content]
        return read_cells(Cells(rows, ","), request) if all(any(row) for _, row in rows) else None
    return None


def _as_columns(content: dict[str, Any], request: Request) -> dict[str, list[Any]] | None:
    """The columns of a table, as pandas writes them: lists, or maps from the rows' labels."""
    values = list(content.values())
    if _all_are(dict, values) and all(column.keys() == values[0].keys() for column in values):
        columns = {key: [column[row] for row in values[0]] for key, column in content.items()}
    elif _all_are(list, values) and len({*map(len, values)}) == 1:
        columns = content
    else:
        return None
    names = {as_text(cell) for cells in columns.values() for cell in cells}
    known = known_roles(list(content)) or is_surely_a_header(list(content))
    headed = request.columns or (names.isdisjoint(content) and known)
    return columns if headed else None


def _from_map(content: dict[str, Any], request: Request) -> Graph | None:
    """Read a map from each task to the list of what it depends on, or to a record with one."""
    values = list(content.values())
    if _all_are(dict, values):
        records = [{"key": name} | record for name, record in content.items()]
        has_lists = header_roles([*{key: None for record in records for key in record}])
        return _from_records(records, request) if has_lists else None
    if not _all_are(list | None, values) or not _all_are(
        str | int, [*chain(*filter(None, values))]
    ):
        return None
    graph = columns_graph({"task": list(content), "depends_on": values}, request)
    reading = "a map from each task to those that it depends on (for successors, see --reverse)"
    return replace(graph, reading=reading)


def _from_object(content: dict[str, Any], request: Request) -> Graph | None:
    if isinstance(content.get("workflow"), dict):
        return workflow_graph(content["workflow"], request)
    content = content | cytoscape_elements(content.get("elements"))
    links = [content[key] for key in ("links", "edges") if key in content]
    if len(links) == 1 and isinstance(content.get("nodes"), list):
        if request.columns:
            raise InputError("only a table has columns, and this is node-link data")
        return node_link_graph(content, links[0], request)
    if columns := _as_columns(content, request):
        return columns_graph(columns, request)
    lists = [(key, value) for key, value in content.items() if isinstance(value, list) and value]
    if len(lists) == 1 and _all_are(dict | list, lists[0][1]):
        graph = _from_list(lists[0][1], request)
        return graph and replace(
            graph, reading=f"the list '{as_text(lists[0][0])}': {graph.reading}"
        )
    return _from_map(content, request)


def read_json(text: str, request: Request) -> Graph:
    content = _load(text)
    graph = None
    content = (isinstance(content, list) and cytoscape_elements(content)) or content
    try:
        if isinstance(content, dict):
            graph = _from_object(content, request)
        elif isinstance(content, list):
            graph = _from_list(content, request)
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(f"an entry of the JSON is missing or of the wrong kind: {error}") from None
    if graph is None:
        raise InputError(
            'this JSON is not node-link data, with "nodes" and "links" or "edges", nor WfFormat, a '
            "list of edges or a map of dependencies; load it in Python and pass a list of pairs "
            "or a dict of predecessors"
        )
    return graph
