"""Sidney's decomposition (1975), applied to windows of an order.

The sum of the cuts is the cost of a schedule with precedence constraints. Within a window, take the
set closed under ancestors whose d falls furthest short of the window's mean. Moving that set to
the front lowers the sum.
"""

from typing import NamedTuple

import numpy as np

from dirspec.graph.closure import (
    OUTSIDE,
    Network,
    close_window,
    maximise_flow,
    new_network,
    open_window,
)
from dirspec.graph.digraph import Graph
from dirspec.refined.budget import Budget
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.threads import work_off

_SEARCHES = 8, 30  # the limit on one flow, in searches of its window; it follows the budget
_FLOWS = 25  # for which a budget should last, even if each reaches that limit
_STRIDE = 2_000_000  # steps between returns to Python, for Ctrl-C and for idle threads


class Splitter(NamedTuple):
    """A graph's flow, which each window takes over from the last, and room to work."""

    network: Network
    d: Floats
    duration: Floats
    cost: Floats
    ends: Ints  # a stack of the windows left to do, with the start of the next on top


def new_splitter(graph: Graph) -> Splitter:
    room = np.empty(graph.n), np.empty(graph.n + 2, np.int64)
    return Splitter(new_network(graph), graph.surplus, graph.vertex_weight, *room)


@helper
def _split(splitter: Splitter, window: Ints, searches: int) -> tuple[int, int]:
    """Move the cheapest closed set to the front. Returns its size, or 0, and the steps."""
    network, d, duration, cost, _ = splitter
    out_start, _, in_start, _ = network.adjacency
    rise = length = 0.0
    search = 0
    for v in window:
        rise += d[v]
        length += duration[v]
        search += 5 + out_start[v + 1] - out_start[v] + in_start[v + 1] - in_start[v]
    if length == 0:
        return 0, search
    for v in window:
        cost[v] = d[v] - rise / length * duration[v]
    open_window(network, window, cost)
    steps = search + maximise_flow(network, window, searches * search)
    early = close_window(network, window)
    return early if early < len(window) else 0, steps


@kernel
def _decompose(
    splitter: Splitter, order: Ints, top: int, smallest: int, searches: int
) -> tuple[int, int]:
    ends = splitter.ends
    steps = 0
    while top > 0 and steps < _STRIDE:
        start, stop = ends[top], ends[top - 1]
        early, done = (
            _split(splitter, order[start:stop], searches) if stop - start >= smallest else (0, 0)
        )
        steps += done
        if early:
            ends[top] = start + early
            ends[top + 1] = start
        top += 1 if early else -1
    return top, steps


def _own_room(splitter: Splitter) -> Splitter:
    """A copy of the splitter with its own scratch arrays, for one more thread.

    All else that a window writes belongs to its own vertices and edges.
    """
    network = splitter.network
    height = np.full_like(network.height, OUTSIDE)
    queue = np.empty_like(network.queue)
    private = network._replace(height=height, queue=queue)
    return splitter._replace(network=private, ends=np.empty_like(splitter.ends))


def _halves(ends: Ints) -> list[Ints]:
    """Divide a run of windows into two runs of about equal length, if it has several."""
    middle = int(np.clip(np.searchsorted(ends, (ends[0] + ends[-1]) / 2), 1, len(ends) - 2))
    return [ends[: middle + 1], ends[middle:]] if len(ends) > 2 else [ends]


def decompose(splitter: Splitter, order: Ints, ends: Ints, smallest: int, budget: Budget) -> None:
    """Split, in place, each window between two `ends`, then its pieces down to the `smallest`."""
    searches = int(np.clip(budget.sweeps / _FLOWS, *_SEARCHES))
    idle = [splitter, *(_own_room(splitter) for _ in range(budget.workers - 1))]

    def step(stretch: Ints) -> tuple[list[Ints], int]:
        private = idle.pop()
        private.ends[: len(stretch)] = stretch[::-1]
        top, steps = _decompose(private, order, len(stretch) - 1, max(smallest, 2), searches)
        left = _halves(private.ends[top::-1].copy()) if top else []
        idle.append(private)
        return left, steps

    budget.spend(sweeps=Cost.SIDNEY)
    for steps in work_off(step, _halves(ends) if budget.workers > 1 else [ends], budget.workers):
        budget.spend(steps)
