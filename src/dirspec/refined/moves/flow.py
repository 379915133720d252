"""A balanced acyclic bisection by minimum cuts between growing terminals.

The cut of a set closed under ancestors is the sum of d over it, so the best cut within a window of
a topological order is one closure problem. While that cut is out of balance, the lighter side takes
more vertices from its end of the window, and the flow carries on, much as in FlowCutter (Hamann
and Strasser 2018).
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.closure import (
    CUT_OFF,
    OUTSIDE,
    Network,
    fix,
    mark_reached,
    maximise_flow,
    new_network,
    open_window,
)
from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Bounds
from dirspec.partitioning.kway import prefix
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import wide

_GROWTH = 0.33  # the share of its missing weight that the lighter side takes at once


class _Cutter(NamedTuple):
    """A flow between two terminals, and the bisection that it stands for."""

    network: Network
    surplus: Floats
    work: Floats
    first: Mask  # the first terminal, and within the window the smallest cheapest set


@helper
def _grow(cutter: _Cutter, window: Ints, to_first: bool, amount: float) -> int:
    """Grow one side of a minimum cut: fix all that its terminal reaches, and `amount` more work.

    Returns the window's new length. Vertices that neither terminal reaches cost nothing, so they go
    first and alone.
    """
    network = cutter.network
    first = cutter.first
    k = len(window)
    undecided = False
    for v in window:
        if first[v] if to_first else network.height[v] != CUT_OFF:
            fix(network, wide(v), to_first)
        else:
            undecided |= network.height[v] == CUT_OFF and not first[v]
    for i in range(k):
        v = window[i if to_first else k - 1 - i]
        free = network.height[v] == CUT_OFF and not first[v]
        if network.height[v] != OUTSIDE and (free or not undecided):
            fix(network, wide(v), to_first)
            first[v] = to_first
            amount -= cutter.work[v]
            if amount <= 0:
                break
    kept = 0
    for v in window:
        window[kept] = v
        kept += network.height[v] != OUTSIDE
    return kept


@helper
def _measure(cutter: _Cutter, window: Ints) -> tuple[float, float, float]:
    """The cut, and the least and greatest weight that a first side with this cut has."""
    cut = least = undecided = 0.0
    for v in range(len(cutter.first)):
        cut += cutter.surplus[v] * cutter.first[v]
        least += cutter.work[v] * cutter.first[v]
    for v in window:
        undecided += cutter.work[v] * (cutter.network.height[v] == CUT_OFF and not cutter.first[v])
    return cut, least, least + undecided


@kernel
def _balance(cutter: _Cutter, window: Ints, bounds: Bounds, ceiling: float, limit: int) -> int:
    """Move the minimum cut in `cutter.first` until it is balanced. Returns the steps taken."""
    network = cutter.network
    steps = 0
    open_window(network, window, cutter.surplus)
    while True:
        steps += maximise_flow(network, window, limit - steps) + len(cutter.first)
        mark_reached(network, window, cutter.first)
        cut, least, most = _measure(cutter, window)
        if bounds.low <= least <= bounds.high or cut > ceiling or steps > limit or not len(window):
            return steps
        if bounds.low <= most <= bounds.high:
            for v in window:
                cutter.first[v] = network.height[v] == CUT_OFF
            return steps
        to_first = bounds.low - least > most - bounds.high
        missing = bounds.low - least if to_first else most - bounds.high
        window = window[: _grow(cutter, window, to_first, _GROWTH * missing)]


def cut_window(
    graph: Graph, order: Ints, start: int, stop: int, bounds: Bounds, ceiling: float, limit: int
) -> tuple[Mask, int]:
    """A first side that holds `order[:start]` and nothing of `order[stop:]`, and the steps taken.

    It is acyclic, but may be out of bounds if the cut passes `ceiling` or the steps pass `limit`.
    """
    cutter = _Cutter(new_network(graph), graph.surplus, graph.vertex_weight, prefix(order, start))
    window = order[start:stop].astype(np.int32)
    return cutter.first, _balance(cutter, window, bounds, ceiling, limit)
