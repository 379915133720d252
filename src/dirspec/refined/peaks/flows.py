"""A bound on the peak: the least level at which a task can start is one minimum cut."""

from typing import NamedTuple

import numpy as np

from dirspec.graph.closure import OUTSIDE, Network, maximise_flow, new_network, open_window
from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Floats, Ints
from dirspec.support.jit import helper, kernel

EXACT_BITS = 46  # sums of whole numbers below this are exact in doubles, with room for the flow


class _Probe(NamedTuple):
    network: Network
    rise: Floats
    related: Ints  # the last task that this one is an ancestor or a descendant of
    window: Ints


@helper
def _mark(adjacency: Adjacency, probe: _Probe, v: int, backward: int) -> float:
    """Mark v's ancestors or descendants, and return the sum of their rises."""
    start = adjacency.in_start if backward else adjacency.out_start
    ends = adjacency.parents if backward else adjacency.children
    stack, top, total = probe.window, 1, 0.0
    stack[0] = v
    while top > 0:
        top -= 1
        u = stack[top]
        for w in ends[start[u] : start[u + 1]]:
            if probe.related[w] != v:
                probe.related[w], stack[top], total = v, w, total + probe.rise[w]
                top += 1
    return total


@kernel
def _least_level(probe: _Probe, v: int, limit: int) -> tuple[float, int]:
    """A level that v cannot start below, and the work. Any flow gives one; a maximum, the best."""
    network, count = probe.network, 0
    probe.related[v] = v
    for backward in range(2):
        level = _mark(network.adjacency, probe, v, backward)
    for u in range(len(probe.rise)):
        probe.window[count] = u
        count += probe.related[u] != v
    window = probe.window[:count]
    open_window(network, window, probe.rise)
    work = maximise_flow(network, window, limit)
    for u in window:
        level -= max(network.excess[u], 0.0)
        network.height[u] = OUTSIDE
    return level, work + len(probe.rise) + len(network.credit)


def flow_bound(
    graph: Graph, rise: Floats, height: Floats, reached: Floats, floor: float, allowance: float
) -> float:
    """The highest that some task must reach, if that is above `floor`. All amounts are whole.

    No task needs more than it `reached` in some order, so the tasks are tried from the highest.
    """
    network = new_network(graph)._replace(negligible=0.5)
    probe = _Probe(network, rise, *np.full((2, graph.n), -1, np.int32))
    for v in np.argsort(-reached, kind="stable").tolist():
        if reached[v] <= floor or allowance <= 0:
            break
        level, work = _least_level(probe, v, int(allowance))
        floor, allowance = max(floor, level + height[v]), allowance - work
    return floor
