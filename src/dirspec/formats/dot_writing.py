"""Writing a graph as Graphviz DOT."""

import re
from collections.abc import Hashable

import numpy as np

from dirspec.formats.named import Markup
from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Ints

_FILLS = ["#a6cee3", "#fdbf6f", "#b2df8a", "#fb9a99", "#cab2d6", "#ffff99", "#8dd3c7", "#d9d9d9"]


def _quoted(name: Hashable) -> str:
    """Quote a name, unless it is an index.

    In quotes, a backslash would escape a quote or a line's end. There it goes in <>.
    """
    if isinstance(name, int):
        return str(name)
    pieces = re.split(r'(?<!\\)(\\++)(?=["\n]|$)', str(name))
    quoted = ('"' + piece.replace('"', '\\"') + '"' for piece in pieces)
    return " + ".join(f"<{pieces[i]}>" if i % 2 else text for i, text in enumerate(quoted))


def _weight(weight: float) -> str:
    return "" if weight == 1 else f'[weight="{weight!r}"]'


def _vertex(graph: Graph, v: int) -> str:
    attributes = [_weight(float(graph.vertex_weight[v]))]
    if graph.vertex_size is not None:
        attributes.append(f'[size="{float(graph.vertex_size[v])!r}"]')
    label = graph.captions[v] if graph.captions else str(graph.names[v])
    if label != str(graph.names[v]):
        attributes.append(
            f"[label={f'<{label}>' if isinstance(label, Markup) else _quoted(label)}]"
        )
    return " ".join(filter(None, [_quoted(graph.names[v]), *attributes])) + ";"


def format_dot(graph: Graph, order: Ints, part: Ints | None = None) -> str:
    """The graph with its vertices in `order`, and a coloured cluster for each part.

    Without names and weights, this is exactly the narrow dialect that dagP reads.
    """
    lines = ["digraph G {"]
    groups = [order] if part is None else np.split(order, np.flatnonzero(np.diff(part[order])) + 1)
    for members in filter(len, groups):
        vertices = [_vertex(graph, v) for v in members.tolist()]
        if part is None:
            lines += vertices
            continue
        number = part[members[0]]
        style = f'node [part={number}, style=filled, fillcolor="{_FILLS[number % len(_FILLS)]}"];'
        lines.append(f'subgraph cluster_{number} {{ label="part {number}"; {style}')
        lines += [*(f"  {vertex}" for vertex in vertices), "}"]
    names = [_quoted(name) for name in graph.names]
    edges = zip(graph.tail.tolist(), graph.head.tolist(), graph.weight.tolist(), strict=True)
    lines += [f"{names[u]}->{names[v]} {_weight(weight)};" for u, v, weight in edges]
    return "\n".join([*lines, "}\n"])
