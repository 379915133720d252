"""A partition drawn as a graph: its parts from left to right, and the cut edges in red."""

from dataclasses import replace
from typing import Any

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import levels
from dirspec.support.arrays import Floats, Ints, inverse, sums
from dirspec.support.errors import optional_import

_MOST_DRAWN = 400  # vertices or edges; of a larger graph, each part is drawn as one vertex
_MOST_NAMED = 40
_PART_COLOURS = "#1f77b4", "#2ca02c", "#9467bd", "#e69f00", "#17becf", "#8c564b"


def layout(graph: Graph, order: Ints, part: Ints) -> tuple[Ints, Floats]:
    """Place the vertices for a drawing.

    Each level of each part gets a column, in which a vertex stands near its parents.
    """
    position = inverse(order)
    forward = graph.with_edges(position[graph.tail] < position[graph.head])
    level = levels(forward.with_edges(part[forward.tail] == part[forward.head]).adjacency)
    column = np.unique(part.astype(np.int64) * graph.n + level, return_inverse=True)[1]
    height = np.zeros(graph.n)
    tallest = np.bincount(column).max()
    for members in (np.flatnonzero(column == c) for c in range(column.max() + 1)):
        parents = np.bincount(forward.head, minlength=graph.n)[members]
        pull = sums(forward.head, height[forward.tail], graph.n)[members] / np.maximum(parents, 1)
        rank = inverse(np.lexsort((position[members], pull)))
        height[members] = (rank - (len(members) - 1) / 2) * (tallest / len(members)) ** 0.5
    return column, height


def _of_parts(graph: Graph, part: Ints) -> Graph:
    parts = graph.without_values().contract(part)
    heaviest = inverse(np.argsort(-parts.weight, kind="stable")) < _MOST_DRAWN
    return replace(parts.with_edges(heaviest), labels=[f"part {p}" for p in range(parts.n)])


def draw_partition(axes: Any, graph: Graph, order: Ints, part: Ints) -> None:
    """Draw the graph with a colour for each part. `order` lists the parts one after another."""
    arrow = optional_import("matplotlib.patches", "a plot").FancyArrowPatch
    if max(graph.n, graph.m) > _MOST_DRAWN:
        graph = _of_parts(graph, part)
        order = part = np.arange(graph.n)
    axes.set_axis_off()
    if not graph.n:
        return
    x, y = layout(graph, order, part)
    widths = 0.4 + 1.2 * graph.weight / (graph.weight.max(initial=0) or 1)
    for u, v, width in zip(graph.tail, graph.head, widths, strict=True):
        curve = 0 if x[v] - x[u] == 1 else 0.5 / max(abs(x[v] - x[u]), 3) ** 0.8
        bend = f"arc3,rad={curve if y[u] + y[v] > 0 else -curve}"  # away from the middle
        colour = "#b0b0b0" if part[u] == part[v] else "#d62728"
        style = {"arrowstyle": "-|>", "mutation_scale": 9, "shrinkA": 4, "shrinkB": 5}
        axes.add_patch(
            arrow(
                (x[u], -y[u]), (x[v], -y[v]), connectionstyle=bend, color=colour, lw=width, **style
            )
        )
    colours = [_PART_COLOURS[p % len(_PART_COLOURS)] for p in part]
    axes.scatter(x, -y, s=min(2500 / graph.n, 70), c=colours, zorder=3)
    for v in range(graph.n) if graph.n <= _MOST_NAMED else ():
        name = " ".join(str(graph.names[v]).split())[:20]
        place = {"xytext": (0, -8), "textcoords": "offset points", "ha": "center", "va": "top"}
        axes.annotate(name, (x[v], -y[v]), fontsize=8, parse_math=False, **place)
    axes.set(xlim=(-0.5, x.max() + 0.5), ylim=(-y.max() - 0.6, -y.min() + 0.6))
