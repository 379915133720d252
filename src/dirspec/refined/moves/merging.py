"""Merging two topological orders into one whose cuts are lower in sum.

The union of a prefix of one order and a prefix of the other is closed under ancestors. So each
path through the grid of those unions is an order, and the best one is a shortest path.
"""

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, Ints, inverse, sums

_BLOCKS = 64  # of each order; the merged order takes one block at a time from either


def _in_unions(amount: Floats, row: Ints, column: Ints) -> Floats:
    """Entry (i, j) is the sum of an amount over the first i rows and the first j columns."""
    cells = sums(row * _BLOCKS + column, amount, _BLOCKS**2).reshape(_BLOCKS, _BLOCKS)
    outside = cells[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1]
    return np.asarray(outside[0, 0] - np.pad(outside, (0, 1)))


def _shortest_path(cut: Floats, length: Floats) -> Ints:
    """For each row of the grid, the column at which the best path leaves it downwards.

    A step costs the mean of the cuts at its two ends, times the length that it adds to the order.
    """
    down = (cut[1:] + cut[:-1]) * np.diff(length, axis=0)
    across = (cut[:, 1:] + cut[:, :-1]) * np.diff(length, axis=1)
    along = np.pad(across.cumsum(axis=1), ((0, 0), (1, 0)))
    cost = along[0]
    entering = []  # for each further row, what entering it costs, less the way to that column
    for i in range(_BLOCKS):
        entering.append(cost + down[i] - along[i + 1])
        cost = np.minimum.accumulate(entering[i]) + along[i + 1]
    columns = [_BLOCKS]
    for costs in reversed(entering):
        columns.append(int(costs[: columns[-1] + 1].argmin()))
    return np.array(columns[:0:-1])


def _by_unions(surplus: Floats, duration: Floats, one: Ints, other: Ints) -> Ints:
    n = len(one)
    in_one = inverse(one).astype(np.int64)
    in_other = inverse(other).astype(np.int64)
    row = in_one * _BLOCKS // n
    column = in_other * _BLOCKS // n
    leaving = _shortest_path(_in_unions(surplus, row, column), _in_unions(duration, row, column))
    # A vertex is placed by the first step of the path that takes its row or its column.
    row_step = row + leaving[row]
    column_step = column + np.searchsorted(leaving, np.arange(_BLOCKS), "right")[column]
    key = np.minimum(row_step * n + in_one, column_step * n + in_other)
    return np.argsort(key).astype(np.int32)


def merges(graph: Graph, one: Ints, other: Ints) -> tuple[Ints, Ints]:
    """Merge two orders in two ways: by the unions of their prefixes, and of their suffixes."""
    forwards = _by_unions(graph.surplus, graph.vertex_weight, one, other)
    backwards = _by_unions(-graph.surplus, graph.vertex_weight, one[::-1], other[::-1])
    return forwards, backwards[::-1].copy()
