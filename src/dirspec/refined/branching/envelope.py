"""A lower bound on the cuts within one node of the search, by Lagrangian relaxation.

The least of cut − λ · work over the closed sets is one closure problem, and all λ together give the
lower convex envelope of the least cut for each amount of work. Only the envelope's lowest point
within the bounds is needed, so Sidney's decomposition follows one branch.

The flows use floating point, and may stop early. That cannot make a bound false, since the bound is
computed afresh from the flow as a dual solution, less all that rounding could add to it.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.closure import (
    Network,
    close_window,
    maximise_flow,
    new_network,
    open_window,
)
from dirspec.graph.digraph import Graph
from dirspec.partitioning.balance import Bounds
from dirspec.refined.branching.nodes import FREE, IN, OUT
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import unsigned

_EPSILON = 2.0**-52
_NEGLIGIBLE = 1e-9  # of the lightest edge: an excess that a flow leaves where it is


class Relaxation(NamedTuple):
    """The flow network of the relaxation. Each node of the search starts from the last flow."""

    network: Network
    weight: Floats
    d: Floats
    work: Floats
    cost: Floats


def new_relaxation(graph: Graph) -> Relaxation:
    lightest = float(graph.weight[graph.weight > 0].min(initial=np.inf))
    network = new_network(graph)._replace(negligible=_NEGLIGIBLE * min(lightest, 1e300))
    return Relaxation(network, graph.weight, graph.surplus, graph.vertex_weight, np.empty(graph.n))


@helper
def _cheapest_first(
    relaxation: Relaxation, window: Ints, slope: float, limit: int
) -> tuple[int, int]:
    """Move the largest cheapest closed set to the front. Returns its size, and the steps taken."""
    network = relaxation.network
    for v in window:
        relaxation.cost[v] = relaxation.d[v] - slope * relaxation.work[v]
    open_window(network, window, relaxation.cost)
    steps = maximise_flow(network, window, limit)
    return close_window(network, window), steps + 4 * len(window)


@helper
def _totals(relaxation: Relaxation, vertices: Ints) -> tuple[float, float]:
    """What the vertices add to the cut, and their work."""
    rise = work = 0.0
    for v in vertices:
        rise += relaxation.d[v]
        work += relaxation.work[v]
    return rise, work


@kernel
def find_layer(
    relaxation: Relaxation, free: Ints, bounds: Bounds, enough: float, limit: int
) -> tuple[int, int, float, int]:
    """Sort the free vertices by the envelope's layers, as far as it takes to find its lowest point.

    `bounds` and `enough` count from the fixed vertices. It ends once the cut must rise by `enough`.
    Returns the start, the stop and the slope of the layer with that point, and the steps taken.
    """
    start = 0
    stop = len(free)
    steps = 0
    rise = work = slope = 0.0  # the first two at the start of the window
    while steps < limit:
        window = free[start:stop]
        whole_rise, whole_work = _totals(relaxation, window)
        slope = whole_rise / whole_work if whole_work > 0 else 0.0
        size, done = _cheapest_first(relaxation, window, slope, limit - steps)
        steps += done
        early_rise, early_work = _totals(relaxation, window[:size])
        corner = work + early_work
        lowest = rise + early_rise + slope * ((bounds.low if slope > 0 else bounds.high) - corner)
        if size == 0 or size == len(window) or lowest >= enough:
            break
        if corner < bounds.low or (corner <= bounds.high and slope < 0):
            start = start + size
            rise = rise + early_rise
            work = corner
        else:
            stop = start + size
    return start, stop, slope, steps


@helper
def _add(total: float, lost: float, term: float) -> tuple[float, float]:
    """One step of Neumaier's compensated summation: the sum, and what rounding took from it."""
    new = total + term
    return new, lost + ((total - new) + term if abs(total) >= abs(term) else (term - new) + total)


@kernel
def intercept(relaxation: Relaxation, side: Ints, slope: float) -> float:
    """A number b such that cut ≥ b + slope · work holds for every first side of the node.

    Taking any credit y ≥ 0 off each edge between free vertices cannot raise a cut. What is left is
    a sum over the first side, and is at least that over its negative terms.
    """
    (out_start, children, in_start, parents), by_head, credit = relaxation.network[:3]
    total = lost = error = 0.0
    for v in range(len(side)):
        if side[v] == OUT:
            continue
        term = -slope * relaxation.work[v]
        size = abs(term)
        count = 4
        for e in range(unsigned(out_start[v]), unsigned(out_start[v + 1])):
            other = side[unsigned(children[e])]
            if other != IN:
                amount = relaxation.weight[e] - credit[e] * (side[v] == FREE and other == FREE)
                term = term + amount
                size = size + abs(amount)
                count = count + 1
        for i in range(unsigned(in_start[v]), unsigned(in_start[v + 1] if side[v] == FREE else 0)):
            e = unsigned(by_head[i])
            amount = relaxation.weight[e] - credit[e] * (side[unsigned(parents[i])] == FREE)
            term = term - amount
            size = size + abs(amount)
            count = count + 1
        rounding = _EPSILON * count * size
        if side[v] == IN or term < rounding:
            total, lost = _add(total, lost, term if side[v] == IN else min(term, 0.0))
            error += rounding
    return total + lost - 2 * error
