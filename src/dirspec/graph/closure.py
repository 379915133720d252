"""The cheapest set of vertices that holds all ancestors of its members, as a maximum flow.

Such a set is called closed. It is sought within a *window*: a stretch of a topological order,
before which all vertices are in the set and after which none is.

A vertex of negative cost starts with an excess of flow, and one of positive cost with a deficit.
Excess may flow to a parent without limit. It may flow to a child as far as the edge has *credit*,
which is the flow that has gone the other way. Once no excess can reach a deficit, the vertices that
it does reach are the smallest cheapest set, and those that reach no deficit are the largest. The
solver is push–relabel (Goldberg and Tarjan 1988).
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Floats, Ints, Mask
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import copy_into, unsigned, wide

CUT_OFF = 2**30  # the height of a vertex that reaches no deficit
OUTSIDE = CUT_OFF + 1  # the height of a vertex that is not in the window


class Network(NamedTuple):
    """A flow on a whole graph, of which a call touches only its window."""

    adjacency: Adjacency
    by_head: Ints
    credit: Floats
    excess: Floats
    height: Ints  # at most the distance to a deficit
    queue: Ints
    negligible: float


def new_network(graph: Graph) -> Network:
    """Allocate the flow network of a graph.

    Edges start with their weight as credit, so that only a window's ends have excess.
    """
    height = np.full(graph.n, OUTSIDE, np.int32)
    queue = np.empty(graph.n + 1, np.int32)
    negligible = 1e-7 * float(graph.weight.sum()) / max(graph.m, 1)
    flow = graph.weight.copy(), np.zeros(graph.n)
    return Network(graph.adjacency, graph.by_head, *flow, height, queue, negligible)


@helper
def open_window(network: Network, window: Ints, cost: Floats) -> None:
    """Begin a flow among the vertices of `window`, from their costs and the flow on their edges."""
    out_start, children, _, _ = network.adjacency
    for v in window:
        network.height[v] = 0
        network.excess[v] = -cost[v]
    for u in window:
        for e in range(out_start[u], out_start[u + 1]):
            if network.height[children[e]] != OUTSIDE:
                network.excess[u] += network.credit[e]
                network.excess[children[e]] -= network.credit[e]


@helper
def _measure_heights(network: Network, window: Ints) -> tuple[int, int]:
    """Set each height to the distance from a deficit. Return how many have one, and the steps.

    The search takes no branch on what it finds, since no processor could predict it.
    """
    (out_start, children, in_start, parents), by_head, credit, excess, height, queue, tiny = network
    front = back = steps = 0
    for v in window:
        height[v] = 0 if excess[v] < -tiny else CUT_OFF
        queue[back] = v
        back += excess[v] < -tiny
    while front < back:
        v = unsigned(queue[unsigned(front)])
        front += 1
        above = height[v] + 1
        steps += 4 + out_start[v + 1] - out_start[v] + in_start[v + 1] - in_start[v]
        for e in range(unsigned(out_start[v]), unsigned(out_start[v + 1])):
            u = unsigned(children[e])
            new = height[u] == CUT_OFF
            height[u] -= new * (CUT_OFF - above)
            queue[unsigned(back)] = u
            back += new
        for e in range(unsigned(in_start[v]), unsigned(in_start[v + 1])):
            u = unsigned(parents[e])
            new = (height[u] == CUT_OFF) & (credit[unsigned(by_head[e])] > tiny)
            height[u] -= new * (CUT_OFF - above)
            queue[unsigned(back)] = u
            back += new
    return back, steps + len(window)


@helper
def _send(network: Network, u: int, v: int, amount: float, back: int) -> int:
    """Move excess from u to v, and queue v if it had none. Returns the queue's new back."""
    had = network.excess[v]
    network.excess[u] -= amount
    network.excess[v] = had + amount
    if had <= network.negligible < had + amount:
        network.queue[back] = v
        return back + 1 if back + 1 < len(network.queue) else 0
    return back


@helper
def _discharge(network: Network, u: int, back: int) -> int:
    """Send u's excess downhill, lifting u as needed. Returns the queue's new back."""
    (out_start, children, in_start, parents), by_head, credit, excess, height, _, tiny = network
    while True:
        lowest = CUT_OFF
        for e in range(unsigned(out_start[u]), unsigned(out_start[u + 1])):
            v = unsigned(children[e])
            if height[v] < lowest and credit[e] > tiny:
                if height[v] >= height[u]:
                    lowest = height[v]
                    continue
                amount = min(excess[u], credit[e])
                credit[e] -= amount
                back = _send(network, u, v, amount, back)
                if excess[u] <= tiny:
                    return back
        for e in range(unsigned(in_start[u]), unsigned(in_start[u + 1])):
            v = unsigned(parents[e])
            if height[v] < height[u]:
                credit[by_head[e]] += excess[u]
                return _send(network, u, v, excess[u], back)
            lowest = min(lowest, height[v])
        height[u] = min(lowest + 1, CUT_OFF)
        if height[u] == CUT_OFF:
            return back


@helper
def maximise_flow(network: Network, window: Ints, limit: int) -> int:
    """Find the largest closed set of least cost, by a maximum flow. Returns the steps taken.

    The set is left at the height CUT_OFF. If the steps pass `limit`, it is still closed and costs
    at most 0, but may not be best.
    """
    (out_start, _, in_start, _), _, _, excess, _, queue, tiny = network
    steps = 0
    while True:
        count, search = _measure_heights(network, window)
        steps += search
        front = back = wide(0)
        for i in range(count):  # the furthest come first, so that their excess joins the others'
            queue[back] = queue[i]
            back += excess[unsigned(queue[i])] > tiny
        for i in range(back // 2):
            queue[i], queue[back - 1 - i] = queue[back - 1 - i], queue[i]
        if back == 0 or steps > limit:
            return steps
        until = steps + search
        while front != back and steps < until:
            u = unsigned(queue[front])
            front = front + 1 if front + 1 < len(queue) else 0
            back = _discharge(network, u, back)
            steps += 4 + out_start[u + 1] - out_start[u] + in_start[u + 1] - in_start[u]


@helper
def mark_reached(network: Network, window: Ints, reached: Mask) -> None:
    """Mark the smallest closed set of least cost: all that the flow's leftover excess reaches."""
    (out_start, children, in_start, parents), _, credit, excess, height, stack, tiny = network
    top = 0
    for v in window:
        reached[v] = excess[v] > tiny and height[v] == CUT_OFF
        stack[top] = v
        top += reached[v]
    while top > 0:
        top -= 1
        u = stack[top]
        for e in range(out_start[u], out_start[u + 1]):
            if height[children[e]] == CUT_OFF and credit[e] > tiny and not reached[children[e]]:
                reached[children[e]] = True
                stack[top] = children[e]
                top += 1
        for v in parents[in_start[u] : in_start[u + 1]]:
            if height[v] == CUT_OFF and not reached[v]:
                reached[v] = True
                stack[top] = v
                top += 1


@helper
def fix(network: Network, v: int, inside: bool) -> None:
    """Decide whether v is `inside` the closed set, and take it out of the flow's window.

    Its parents must be decided first if it is inside, and its children if it is not.
    """
    (out_start, children, in_start, parents), by_head, credit, excess, height, _, _ = network
    height[v] = OUTSIDE
    if inside:
        for e in range(out_start[v], out_start[v + 1]):
            excess[children[e]] += credit[e]
    else:
        for e in range(in_start[v], in_start[v + 1]):
            excess[parents[e]] -= credit[by_head[e]]


@kernel
def _solve(network: Network, window: Ints, cost: Floats, limit: int) -> None:
    open_window(network, window, cost)
    maximise_flow(network, window, limit)


def cheapest_closed_set(graph: Graph, cost: Floats, limit: int) -> Mask:
    """Find the largest closed set of least cost, by a maximum flow.

    If that takes more than `limit` steps, the result is only some closed set of cost at most 0.
    """
    network = new_network(graph)
    _solve(network, np.arange(graph.n, dtype=np.int32), cost, limit)
    return np.asarray(network.height == CUT_OFF)


@helper
def close_window(network: Network, window: Ints) -> int:
    """Move the vertices that the flow has cut off to the window's front, and return their number.

    Both sides keep their order, and the network is left ready for another window.
    """
    early = late = 0
    for v in window:
        if network.height[v] == CUT_OFF:
            window[early] = v
            early += 1
        else:
            network.queue[late] = v
            late += 1
        network.height[v] = OUTSIDE
    copy_into(window[early:], network.queue[:late])
    return early
