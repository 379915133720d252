"""Partitions from an order."""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Bounds
from dirspec.support.arrays import Floats, Ints, Mask, inverse


def prefix(order: Ints, size: int) -> Mask:
    """Mark the first `size` vertices of an order."""
    first = np.zeros(len(order), bool)
    first[order[:size]] = True
    return first


def sides(first: Mask) -> Ints:
    """Part 0 for the marked vertices, part 1 for the rest."""
    return (~first).astype(np.int32)


def best_prefix(graph: Graph, order: Ints, bounds: Bounds) -> Mask:
    """Choose the prefix of an order with the least cut within `bounds`, or else nearest to them."""
    weight = np.cumsum(graph.vertex_weight[order])[:-1]
    violation = np.maximum(np.maximum(bounds.low - weight, weight - bounds.high), 0)
    cut = np.where(violation == violation.min(), np.cumsum(graph.surplus[order])[:-1], np.inf)
    return prefix(order, int(cut.argmin()) + 1)


def cut_order(graph: Graph, order: Ints, targets: Floats) -> Ints:
    """Cut an order into stretches of the target weights, none of them empty."""
    weight = graph.vertex_weight[order]
    steps = np.arange(1, len(targets))
    ends = np.searchsorted(np.cumsum(weight) - weight / 2, np.cumsum(targets)[:-1])
    ends = np.maximum.accumulate(np.clip(ends - steps, 0, graph.n - len(targets))) + steps
    return np.searchsorted(ends, inverse(order), side="right").astype(np.int32)
