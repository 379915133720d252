"""JSON with a list of nodes and one of links: NetworkX, D3, vis.js, graphology and Cytoscape."""

import json
from typing import Any

from dirspec.formats.guessed.records import as_text
from dirspec.formats.named import NamedGraph
from dirspec.formats.request import Request
from dirspec.graph.digraph import Graph
from dirspec.support.errors import InputError, warn

_ENDS = ("source", "target"), ("from", "to"), ("u", "v")  # the last is Snakemake's --d3dag
_NESTED = "attributes", "data", "value"  # under which a node or a link may keep its attributes


def _name(value: Any) -> str:
    return as_text(value if isinstance(value, str) else json.dumps(value))


def _flat(entry: dict[str, Any]) -> dict[str, Any]:
    nested = [key for key in _NESTED if isinstance(entry.get(key), dict)]
    inner = {name: value for key in nested for name, value in entry[key].items()}
    return inner | {key: value for key, value in entry.items() if key not in nested}


def _end_keys(link: dict[str, Any]) -> tuple[str, str]:
    for keys in _ENDS:
        if link.keys() >= set(keys):
            return keys
    raise InputError('each link needs "source" and "target", or "from" and "to"')


def _is_directed(content: dict[str, Any]) -> bool | None:
    options = content.get("options")
    if "directed" not in content and isinstance(options, dict) and "type" in options:
        return bool(options["type"] != "undirected")
    return bool(content["directed"]) if "directed" in content else None


def _add_nodes(nodes: list[Any], graph: NamedGraph) -> list[Any] | None:
    """Add the nodes as vertices. Unless they have ids, return their names as they are given."""
    flat = [_flat(node) if isinstance(node, dict) else {"name": node} for node in nodes]
    # graphology's key is the id, even where an attribute is called id.
    keyed = all(isinstance(node, dict) and "key" in node and "id" not in node for node in nodes)
    key = "key" if keyed else "id"
    has_ids = any(key in fields for fields in flat)
    names = [fields.pop(key, fields.get("name", position)) for position, fields in enumerate(flat)]
    if not has_ids and len(set(map(_name, names))) < len(names):  # so the links give positions
        names = list(range(len(names)))
    for position, (name, fields) in enumerate(zip(map(_name, names), flat, strict=True)):
        label = fields.get("label", fields.get("name"))
        if graph.vertex(name, fields | {"label": label and _name(label)}) != position:
            raise InputError(f"two nodes have the id {name[:40]}")
    in_cytoscape = (
        f for f, node in zip(flat, nodes, strict=True) if isinstance(node, dict) and "data" in node
    )
    graph.groups.update(_name(fields["parent"]) for fields in in_cytoscape if "parent" in fields)
    return None if has_ids else names


def _are_positions(
    ends: list[Any], names: list[Any] | None, graph: NamedGraph, content: dict[str, Any]
) -> bool:
    """Whether the links give the positions of their nodes, as in D3, and not their names."""
    if not all(type(end) is int and 0 <= end < len(graph.index) for end in ends):
        return False
    if names is None:
        return not any(_name(end) in graph.index for end in ends)
    if not {name for name in names if type(name) is int}.issuperset(ends):
        return True
    if "multigraph" not in content and any(names[end] != end for end in ends):  # NetworkX's key
        raise InputError('the links could give the nodes\' names or positions; give each an "id"')
    return False


def cytoscape_elements(elements: Any) -> dict[str, Any]:
    """Cytoscape's nodes and edges, which come apart or in one list; empty for anything else."""
    if not isinstance(elements, list):
        return elements if isinstance(elements, dict) else {}
    if not all(isinstance(item, dict) and isinstance(item.get("data"), dict) for item in elements):
        return {}
    edges = [item for item in elements if "source" in item["data"]]
    nodes = [item for item in elements if "source" not in item["data"]]
    return {"nodes": nodes, "edges": edges} if nodes and edges else {}


def node_link_graph(content: dict[str, Any], links: list[Any], request: Request) -> Graph:
    graph = NamedGraph(request)
    directed = _is_directed(content)
    names = _add_nodes(content["nodes"], graph)
    listed = "source", "target", "weight"
    links = [
        _flat(entry) if isinstance(entry, dict) else dict(zip(listed, entry, strict=False))
        for entry in links
    ]
    keys = _end_keys(links[0]) if links else _ENDS[0]
    ends = [link.pop(key) for link in links for key in keys]
    if not _are_positions(ends, names, graph, content):
        if strangers := [end for end in ends if _name(end) not in graph.index]:
            raise InputError(
                f"a link ends at {_name(strangers[0])[:40]}, which is the id of no node"
            )
        ends = [graph.index[_name(end)] for end in ends]
    if links and directed is None and keys == _ENDS[0]:
        warn('the file does not say "directed"; each link is read as running from source to target')
    if any(link.get("arrows") == "from" for link in links):
        warn("links with their arrow at 'from' are read as written; --reverse turns all edges")
    for link, tail, head in zip(links, ends[::2], ends[1::2], strict=True):
        arrows = link.get("arrows")  # of vis.js
        two_arrows = isinstance(arrows, str) and "to" in arrows and "from" in arrows
        both_ways = directed is False or link.get("undirected") is True or two_arrows
        graph.edge(tail, head, graph.weight(link), both_ways)
    return graph.finish()
