"""When the vertices of a DAG can start, if each takes some time and any number can run at once."""

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.graph.toposort import levels
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import kernel


@kernel
def _propagate(adjacency: Adjacency, order: Ints, time: Floats, start: Floats) -> None:
    for u in order:
        for e in range(adjacency.out_start[u], adjacency.out_start[u + 1]):
            v = adjacency.children[e]
            start[v] = max(start[v], start[u] + time[u])


def earliest_starts(adjacency: Adjacency, time: Floats) -> Floats:
    """For each vertex, the greatest sum of `time` along a path that leads to it."""
    start = np.zeros(len(time))
    _propagate(adjacency, np.argsort(levels(adjacency)), time, start)
    return start
