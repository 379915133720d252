"""What must be untangled, by the graph's own names."""

from typing import Any

import numpy as np

from dirspec.graph.cycles.feedback import least_feedback
from dirspec.graph.cycles.strong import shortest_cycles, strong_components, within
from dirspec.graph.digraph import Graph


def describe_cycles(graph: Graph, effort: float = 1.0) -> dict[str, Any]:
    """Each strong component with a cycle, the largest first, and all the edges to remove."""
    names = graph.names
    label = strong_components(graph)
    found = least_feedback(graph, effort)
    tails, heads = graph.tail[found.removed], graph.head[found.removed]
    edges = np.bincount(label[graph.tail[within(graph, label)]])
    components: dict[int, dict[str, Any]] = {
        c: {
            "vertices": [],
            "edges": int(edges[c]),
            "shortest_cycle": [names[v] for v in cycle],
            "remove": [],
        }
        for c, cycle in shortest_cycles(graph, label, heads).items()
    }
    for v in np.flatnonzero(np.isin(label, list(components))).tolist():
        components[label[v]]["vertices"].append(names[v])
    for u, v in zip(tails.tolist(), heads.tolist(), strict=True):
        components[label[u]]["remove"].append([names[u], names[v]])
    ranked = sorted(components.values(), key=lambda component: -len(component["vertices"]))
    return {
        "acyclic": not ranked,
        "components": ranked,
        "remove": [edge for component in ranked for edge in component["remove"]],
        "weight": float(graph.weight[found.removed].sum()),
        "proved_least": found.proved,
        "bound": found.bound,
        "loops": graph.dropped.loops if graph.named else 0,
    }
