"""Bounds from flows: the least level at which a task can start is one minimum cut."""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from dirspec.graph.closure import OUTSIDE, Network, maximise_flow, new_network, open_window
from dirspec.refined.memory.tasks import Tasks
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import fill, wide

_EXACT_BITS = 48  # sums of whole numbers below this are exact in doubles, with room for the flow
_CALL = 3000  # what a call from Python costs, in visits to a task or an edge
_TOGETHER = 4, 8, 12, 18, 28  # how many of the highest tasks are ordered in all ways, by turns
_BEFORE, _AFTER = 1, 2


class _Probe(NamedTuple):
    network: Network
    rise: Floats
    side: Ints  # of the task in hand: before it, after it, or 0
    window: Ints


@helper
def _spread(probe: _Probe, seeds: Ints, side: int) -> bool:
    """Put the seeds, and their ancestors or descendants, on one side. False if one cannot be."""
    adjacency = probe.network.adjacency
    stack = probe.window
    top = 0
    start = adjacency.in_start if side == _BEFORE else adjacency.out_start
    ends = adjacency.parents if side == _BEFORE else adjacency.children
    while True:
        for v in seeds:
            if probe.side[v] == 0:
                probe.side[v] = side
                stack[top] = v
                top += 1
            elif probe.side[v] != side:
                return False
        if top == 0:
            return True
        top -= 1
        seeds = ends[start[stack[top]] : start[stack[top] + 1]]


@kernel
def _least_level(probe: _Probe, before: Ints, after: Ints, limit: int) -> tuple[float, int]:
    """Bound from below the memory that is held when the tasks `before` have run, and none `after`.

    Any flow gives such a bound, so the search may stop early. The steps taken are returned too.
    """
    network = probe.network
    count = 0
    level = 0.0
    fill(probe.side, wide(0))
    if not (_spread(probe, before, wide(_BEFORE)) and _spread(probe, after, wide(_AFTER))):
        return np.inf, len(probe.rise)
    for v in range(len(probe.rise)):
        probe.window[count] = v
        level += probe.rise[v] * (probe.side[v] == _BEFORE)
        count += probe.side[v] == 0
    window = probe.window[:count]
    open_window(network, window, probe.rise)
    steps = maximise_flow(network, window, limit)
    for v in window:
        level -= max(network.excess[v], 0.0)
        network.height[v] = OUTSIDE
    return level, steps + len(probe.rise) + len(network.credit)


class Flows:
    """Lower bounds on a peak, for as long as the steps last.

    Amounts too large for doubles are rounded down, which keeps every bound true.
    """

    def __init__(self, tasks: Tasks, allowance: float) -> None:
        self.tasks = tasks
        self.left = allowance
        graph = tasks.precedence
        self.shift = max(sum(map(abs, tasks.rise)).bit_length() - _EXACT_BITS, 0)
        rise = np.array([amount >> self.shift for amount in tasks.rise], np.float64)
        network = new_network(graph)._replace(negligible=0.5)
        self.probe = _Probe(network, rise, *np.empty((2, graph.n), np.int32))
        self.alone: dict[int, int] = {}  # the bound of each task that was tried

    def start(self, v: int, before: Sequence[int] = (), after: Sequence[int] = ()) -> int | None:
        """A lower bound on the memory held as v starts between these tasks; None if it cannot."""
        _, _, start, parents = self.tasks.precedence.adjacency
        earlier = np.array([*parents[start[v] : start[v + 1]], *before], np.int32)
        later = np.array([v, *after], np.int32)
        limit = max(int(self.left), 0)
        level, steps = _least_level(self.probe, earlier, later, limit)
        self.left -= steps + _CALL
        return None if level == np.inf else int(level) << self.shift

    def highest_task(self, floor: int, order: Sequence[int]) -> int:
        """Raise the lower bound `floor` by what each single task must reach in any order."""
        for reached, v in sorted(zip(self.tasks.steps(order), order, strict=True), reverse=True):
            if reached <= floor or self.left <= 0:
                break
            self.alone[v] = (self.start(v) or 0) + self.tasks.height[v]
            floor = max(floor, self.alone[v])
        return floor

    def _best_sequence(self, highest: list[int], floor: int, ceiling: int) -> int:
        """A lower bound from trying each order of a few tasks, with a minimum cut for each step."""
        frontier = [(floor, 0, frozenset[int](), -1)]
        seen = set()
        while frontier and self.left > 0:
            floor, depth, done, trying = heappop(frontier)
            rest = [v for v in highest if v not in done and v != trying]
            if trying >= 0 and done | {trying} not in seen:  # a step is priced only when it is due
                level = self.start(trying, list(done), rest)
                reached = ceiling if level is None else level + self.tasks.height[trying]
                if reached < ceiling:
                    heappush(frontier, (max(floor, reached), depth - 1, done | {trying}, -1))
            elif trying < 0 and done not in seen:
                if not rest:
                    return floor
                seen.add(done)
                for v in rest:
                    heappush(frontier, (floor, depth, done, v))
        return floor if frontier else ceiling

    def highest_together(self, floor: int, ceiling: int) -> int:
        """Raise the lower bound on the peak by considering a few of the largest tasks together.

        They run one after another, so not each of them can run where the least memory is held.
        """
        for v in range(self.tasks.precedence.n):
            if v not in self.alone and self.tasks.height[v] > 0 and self.left > 0:
                self.alone[v] = (self.start(v) or 0) + self.tasks.height[v]
        for merit in self.alone.__getitem__, self.tasks.height.__getitem__:
            ranked = sorted(self.alone, key=merit, reverse=True)
            share = self.left / 2
            self.left = self.left / 2
            for count in _TOGETHER:
                if floor < ceiling and self.left > 0:
                    floor = self._best_sequence(ranked[:count], floor, ceiling)
            self.left += 2 * share if merit == self.alone.__getitem__ else 0
        return floor
