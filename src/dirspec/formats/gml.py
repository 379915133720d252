"""The Graph Modelling Language: nested lists of keys and values.

NetworkX's reader refuses Gephi's files, and labels that repeat.
"""

import html
import re
from html.entities import html5
from typing import Any

from dirspec.formats.named import MAX_NESTING, NamedGraph
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]]|[^\s\[\]]+')
_ENTITY = re.compile(r"&(#\d{1,7}|#x[\da-fA-F]{1,6}|\w+);")
Pairs = list[tuple[str, Any]]


def _unescape(entity: re.Match[str]) -> str:
    """The character of an entity. HTML would also find `&not` at the start of `&notes;`."""
    return (
        html.unescape(entity[0]) if entity[1][0] == "#" or f"{entity[1]};" in html5 else entity[0]
    )


def _parse(text: str) -> Pairs:
    def error(at: int, problem: str) -> InputError:
        return at_line(text.count("\n", 0, at) + 1, problem)

    open_lists: list[Pairs] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and token.isidentifier():
            key = token
        elif key is None or token == "]" or token.count('"') == 1:
            raise error(match.start(), f"a key and its value expected, found '{token[:40]}'")
        elif token == "[":
            if len(open_lists) > MAX_NESTING:
                raise error(match.start(), f"lists nest deeper than the limit of {MAX_NESTING}")
            open_lists.append([])
            open_lists[-2].append((key, open_lists[-1]))
            key = None
        else:
            open_lists[-1].append((key, _ENTITY.sub(_unescape, token.strip('"'))))
            key = None
    if len(open_lists) > 1 or key:
        raise error(len(text), "a list is never closed; the file is cut short")
    return open_lists[0]


def _records(pairs: Pairs, kind: str, *needed: str) -> list[dict[str, str]]:
    lists = (value if isinstance(value, list) else [] for key, value in pairs if key == kind)
    records = [{key: value for key, value in pairs if isinstance(value, str)} for pairs in lists]
    for number, record in enumerate(records, 1):
        if missing := set(needed) - record.keys():
            raise InputError(f"{kind} number {number} has no {min(missing)}")
    return records


def read_gml(text: str, request: Request) -> Graph:
    """Read GML. The labels are the names, if they tell all vertices apart."""
    graphs = [value for key, value in _parse(text) if key.lower() == "graph"]
    if len(graphs) != 1 or not isinstance(graphs[0], list):
        raise InputError("expected one graph [ ... ] in the file; save it on its own")
    graph = NamedGraph(request)
    nodes = _records(graphs[0], "node", "id")
    labelled = len({node.get("label") for node in nodes} - {None}) == len(nodes)
    index = {n["id"]: graph.vertex(n["label" if labelled else "id"], n) for n in nodes}
    if len(index) < len(nodes):
        raise InputError("two nodes have the same id")
    usual = "1" if ("directed", "1") in graphs[0] else "0"
    groups = {node.get("gid") for node in nodes}  # as yEd writes them
    graph.groups.update(name for name, v in graph.index.items() if nodes[v]["id"] in groups)
    for edge in _records(graphs[0], "edge", "source", "target"):
        ends = edge.pop("source"), edge.pop("target")
        if strangers := set(ends) - index.keys():
            raise InputError(f"an edge ends at the id {min(strangers)[:40]}, which no node has")
        if request.weights is True and "weight" not in edge and "value" in edge:
            edge["weight"] = edge["value"]  # as Newman's collection and Gephi call it
        both_ways = edge.pop("directed", usual) != "1"
        graph.edge(index[ends[0]], index[ends[1]], graph.weight(edge), both_ways)
    return graph.finish()
