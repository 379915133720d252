"""Spans: pairs of vertices that an order should keep near each other, and how far apart they are.

Edge lengths and reuse distances are both such spans, so one search serves for either.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.metrics.reuse import reuse_distances
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Ints
from dirspec.support.compile.jit import kernel


class Spans(NamedTuple):
    early: Ints
    late: Ints
    length: Ints
    sweeps: float  # that it takes to find them, and to pull on them


# From a graph, an order and the position of each vertex in it.
Measure = Callable[[Graph, Ints, Ints], Spans]


def edge_spans(graph: Graph, order: Ints, position: Ints) -> Spans:
    """For each edge: its ends and its length."""
    length = position[graph.head] - position[graph.tail]
    return Spans(graph.tail, graph.head, length, Cost.SQUEEZING)


def reuse_spans(graph: Graph, order: Ints, position: Ints) -> Spans:
    """For each read of a value: the vertex that accessed it last, the reader, and the distance."""
    reads = np.sort(position[graph.head].astype(np.int64) << 32 | position[graph.tail])
    reader = (reads >> 32).astype(np.int32)
    value = (reads & 0xFFFFFFFF).astype(np.int32)
    before = np.empty(len(reader), np.int32)
    _find_last_accesses(reader, value, np.arange(graph.n, dtype=np.int32), before)
    return Spans(order[before], order[reader], reuse_distances(graph, order), Cost.SQUEEZING_REUSE)


@kernel
def _find_last_accesses(reader: Ints, value: Ints, last_access: Ints, before: Ints) -> None:
    for read in range(len(reader)):
        before[read] = last_access[value[read]]
        last_access[value[read]] = reader[read]
