"""The closed sets of a DAG: those that hold all ancestors of their members."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, Ints


class Lattice(NamedTuple):
    """Closed sets, by rising size: the first is empty, and the last is the whole graph.

    Set i has the steps from `start[i]` to `start[i + 1]`. Each adds one vertex, and they rise.
    """

    start: Ints
    vertex: Ints  # that a step adds
    target: Ints  # the set that it leads to
    work: Floats  # of each set


def closed_sets(graph: Graph, most: float, band: int | None = None) -> Lattice | None:
    """List the closed sets of a topologically numbered DAG; None if there are more than `most`.

    With a `band`, a set holds no vertex that comes so many places after one that it lacks.
    """
    parents = [0] * graph.n
    children = [list[int]() for _ in range(graph.n)]
    for u, v in zip(graph.tail.tolist(), graph.head.tolist(), strict=True):
        parents[v] |= 1 << u
        children[u].append(v)
    weight = graph.vertex_weight.tolist()
    number = {0: 0}
    sets = [(0, [v for v in range(graph.n) if not parents[v]])]
    work = [0.0]
    start = [0]
    vertex = []
    target = []
    for i, (members, ready) in enumerate(sets):  # which grows meanwhile
        addable = [v for v in ready if v < ready[0] + band] if band else ready
        if len(sets) > most or 2 ** len(addable) > most:
            return None
        for v in addable:
            larger = members | 1 << v
            if larger not in number:
                freed = [w for w in children[v] if not parents[w] & ~larger]
                number[larger] = len(sets)
                sets.append((larger, sorted([u for u in ready if u != v] + freed)))
                work.append(work[i] + weight[v])
            target.append(number[larger])
        vertex += addable
        start.append(len(vertex))
    indices = (np.array(numbers, np.int32) for numbers in (start, vertex, target))
    return Lattice(next(indices), next(indices), next(indices), np.array(work))
