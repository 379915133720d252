"""Starts that follow a graph's shape: straight fronts that sweep it along or across an axis.

An axis runs between two vertices that lie far apart, ignoring directions. A vertex's place on it is
the difference of its distances from them. In a regular graph such a sweep is often the best order
of all, and local moves cannot straighten a long front that starts out bent.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, product

import numpy as np

from dirspec.graph.components import component_labels, components, distances
from dirspec.graph.digraph import Graph
from dirspec.graph.toposort import priority_order
from dirspec.support.arrays import Ints
from dirspec.support.threads import spread

_AXES = 3  # as many as a space has


def _axes(graph: Graph) -> Iterator[Ints]:
    """Yield coordinates for the vertices, each a difference of distances from two far ends.

    Each pair of ends is chosen far from the pairs before it.
    """
    label = component_labels(graph)

    def from_the_farthest(distance: Ints) -> Ints:
        farthest = np.zeros(label.max() + 1, np.int64)
        np.maximum.at(farthest, label, distance.astype(np.int64) << 32 | np.arange(graph.n))
        return distances(graph, farthest & 0xFFFFFFFF)

    nearest_end = distances(graph, np.zeros(0, int))
    for axis in range(_AXES):
        other = from_the_farthest(from_the_farthest(nearest_end))
        one = from_the_farthest(other)
        nearest_end = np.minimum.reduce([one, other, *([nearest_end] if axis > 0 else [])])
        yield one - other


def sweep_keys(graph: Graph) -> list[Ints]:
    """The sort keys of the sweeps: along each axis, and along the diagonals between two."""
    axes: list[Ints] = []
    for new in _axes(graph):
        axes += [] if any(np.array_equal(abs(new), abs(old)) for old in axes) else [new]
    diagonals = [
        diagonal for one, other in combinations(axes, 2) for diagonal in (one + other, one - other)
    ]
    return axes + diagonals


def best_sweep(graph: Graph, score: Callable[[Ints], float], threads: int = 1) -> Ints:
    """Sort the vertices along each axis and diagonal, and return the order of least `score`."""
    nearby = components(graph).vertices  # numbered so, ties go to neighbours, and sorts are quick
    local = graph.subgraph(nearby)
    label = component_labels(graph)[nearby]

    def sweep(key: Ints, backwards: bool = False) -> Ints:
        apart = key + 8.0 * graph.n * label
        return nearby[priority_order(local.adjacency, apart, backwards=backwards)]

    ways = list(product(sweep_keys(local), (1, -1)))
    scores = spread(lambda way: score(sweep(way[0] * way[1])), ways, threads)
    key, sign = ways[int(np.argmin(scores))]
    return min(sweep(sign * key), sweep(sign * key, backwards=True), key=score)
