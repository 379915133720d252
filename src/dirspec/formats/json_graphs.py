"""JSON: the node-link form of NetworkX and D3, and the workflows of WfCommons."""

import json
import re
from typing import Any

import numpy as np

from dirspec.formats.named import MAX_NESTING, NamedGraph
from dirspec.formats.request import Request
from dirspec.formats.wfformat import workflow_graph
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, at_line, note

OPENING = re.compile(r"""\s*(\{\s*["}]|\[\s*["\[{\]])""")
_NOT_BRACKETS = re.compile(r'"(?:[^"\\]|\\.)*+"?|[^][{}"]+', re.DOTALL)


def _load(text: str) -> Any:
    brackets = np.frombuffer(_NOT_BRACKETS.sub("", text).encode(), np.uint8)
    if np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > MAX_NESTING:
        raise InputError(f"the JSON nests deeper than the limit of {MAX_NESTING}")
    try:
        return json.loads(text)
    except ValueError as error:
        raise at_line(
            getattr(error, "lineno", 0), f"broken JSON: {getattr(error, 'msg', error)}"
        ) from None


def _name(value: Any) -> str:
    name = value if isinstance(value, str) else json.dumps(value)
    return name.encode(errors="backslashreplace").decode()  # JSON can spell half a character


def _node_link(content: dict[str, Any], links: list[Any], request: Request) -> Graph:
    graph, nodes = NamedGraph(request), content["nodes"]
    for position, node in enumerate(nodes):
        own = dict(node) if isinstance(node, dict) else {"id": node}
        name = _name(own.pop("id", own.get("name", position)))
        label = own.get("label", own.get("name"))
        if graph.vertex(name, own | {"label": label and _name(label)}) != position:
            raise InputError(f"two nodes have the id {name[:40]}")
    ends = [link[end] for link in links for end in ("source", "target")]
    by_position = not any(isinstance(node, dict) and "id" in node for node in nodes)
    by_position |= not any(_name(end) in graph.index for end in ends)
    if not (by_position and all(type(end) is int and 0 <= end < len(nodes) for end in ends)):
        for end in (end for end in ends if _name(end) not in graph.index):
            raise InputError(f"a link ends at {_name(end)[:40]}, which is the id of no node")
        ends = [graph.index[_name(end)] for end in ends]
    if links and "directed" not in content:
        note('the file does not say "directed"; each link is read as running from source to target')
    for link, tail, head in zip(links, ends[::2], ends[1::2], strict=True):
        own = {key: value for key, value in link.items() if key not in ("source", "target")}
        graph.edge(tail, head, graph.weight(own), not content.get("directed", True))
    return graph.finish()


def read_json(text: str, request: Request) -> Graph:
    content = _load(text)
    keys = set(content) if isinstance(content, dict) else set()
    lists = [key for key in ("links", "edges") if key in keys]
    try:
        if "workflow" in keys:
            return workflow_graph(content["workflow"], request)
        if len(lists) == 1 and isinstance(content.get("nodes"), list):
            return _node_link(content, content[lists[0]], request)
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(f"an entry of the JSON is missing or of the wrong kind: {error}") from None
    raise InputError(
        'this JSON is neither node-link data, with "nodes" and "links" or "edges", nor WfFormat; '
        "load it in Python and pass a list of pairs or a dict of predecessors"
    )
