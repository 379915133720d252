"""Annealing for many short reuse distances, by exchanging two neighbouring blocks of the order.

A short distance depends only on the accesses just before it. So a move is priced by playing the
accesses around it through a small least-recently-used cache, before and after.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.refined.budget import Budget
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Floats, Ints, inverse
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, unsigned, wide

_SHORT_BLOCK, _LONG_BLOCK = 4, 16  # the most vertices of the two; a move's price grows with them
LONGEST_AIM = 100  # a move's price also grows with the square of this distance
_MOVE_STEPS = 30  # for drawing a move, and seeing whether it is allowed


class _Walk(NamedTuple):
    order: Ints
    position: Ints
    in_start: Ints
    parents: Ints  # those of each vertex are sorted by position whenever they are read
    worth: Floats  # of a read at each distance; longer ones are worth nothing
    cache: Ints  # the vertices that were accessed last, the latest first


@helper
def _access(walk: _Walk, v: int) -> float:
    """Move the vertex to the front of the cache, and return what the access is worth."""
    displaced = v
    for depth in range(len(walk.cache)):
        walk.cache[depth], displaced = displaced, walk.cache[depth]
        if displaced == v:
            return walk.worth[depth]
    return 0.0


@helper
def _play(walk: _Walk, start: int, stop: int) -> tuple[float, int]:
    """Replay a stretch of the order from an empty cache. Return its score and its accesses."""
    parents = walk.parents
    worth = 0.0
    accesses = stop - start
    for depth in range(len(walk.cache)):
        walk.cache[depth] = -1
    for i in range(start, stop):
        v = walk.order[unsigned(i)]
        first, last = walk.in_start[unsigned(v)], walk.in_start[unsigned(v + 1)]
        for e in range(first + 1, last):  # insertion sort: a move disturbs few
            while e > first and walk.position[parents[e - 1]] > walk.position[parents[e]]:
                parents[e - 1], parents[e] = parents[e], parents[e - 1]
                e -= 1
        for e in range(first, last):
            worth += _access(walk, parents[unsigned(e)])
        _access(walk, v)
        accesses += last - first
    return worth, accesses


@helper
def _margin(walk: _Walk, i: int, step: int) -> int:
    """Walk from position i, by `step`, past enough accesses to fill the cache, and return where."""
    accesses = 0
    while 0 <= i < len(walk.order) and accesses < 1.5 * len(walk.cache):
        accesses += 1 + walk.in_start[walk.order[i] + 1] - walk.in_start[walk.order[i]]
        i += step
    return i


@helper
def _independent_until(walk: _Walk, start: int, middle: int, stop: int) -> int:
    """The first position from `middle` on with a parent between `start` and it, or else `stop`."""
    for i in range(middle, stop):
        v = walk.order[i]
        for e in range(walk.in_start[v], walk.in_start[v + 1]):
            if start <= walk.position[walk.parents[e]] < middle:
                return i
    return stop


@helper
def _reverse(walk: _Walk, start: int, stop: int) -> None:
    for i in range((stop - start + 1) // 2):
        u, v = walk.order[start + i], walk.order[stop - 1 - i]
        walk.order[start + i] = v
        walk.order[stop - 1 - i] = u
        walk.position[v] = start + i
        walk.position[u] = stop - 1 - i


@helper
def _exchange(walk: _Walk, start: int, middle: int, stop: int) -> None:
    _reverse(walk, start, middle)
    _reverse(walk, middle, stop)
    _reverse(walk, start, stop)


@kernel
def _sweep(walk: _Walk, temperature: float, seed: int, most_steps: float) -> int:
    """Try an exchange at each position, and return the steps taken."""
    n = len(walk.order)
    steps = 0
    for turn in range(n):
        middle = (seed + turn) % n
        before = _SHORT_BLOCK if noise(seed, 4 * turn) < 0.5 else _LONG_BLOCK
        after = _SHORT_BLOCK + _LONG_BLOCK - before
        start = max(middle - 1 - wide(before * noise(seed, 4 * turn + 1) ** 2), 0)
        stop = min(middle + 1 + wide(after * noise(seed, 4 * turn + 2) ** 2), n)
        stop = _independent_until(walk, start, middle, stop)
        steps += _MOVE_STEPS
        if start < middle < stop and steps < most_steps:
            first = _margin(walk, start - 1, -1) + 1
            last = _margin(walk, stop, 1)
            old, accesses = _play(walk, first, last)
            _exchange(walk, start, middle, stop)
            slack = -temperature * math.log(1 - noise(seed, 4 * turn + 3))
            if _play(walk, first, last)[0] < old - slack:
                _exchange(walk, start, start + stop - middle, stop)
            steps += accesses * (len(walk.cache) + 8)
    return steps


def shorten_reuses(
    graph: Graph, order: Ints, aim: float, temperature: float, seed: int, budget: Budget
) -> Ints:
    """Anneal an order by one sweep, which favours reuse distances of at most `aim`.

    Each read within that distance lowers the cost by about 1.
    """
    distance = np.arange(int(1.3 * aim) + 3)
    position = inverse(order)
    worth = 1 / (1 + np.exp((distance - aim - 0.5) / (0.4 + 0.08 * aim)))  # a softened step
    parents = graph.tail[np.lexsort((position[graph.tail], graph.head))]
    cache = np.empty(len(worth), np.int32)
    walk = _Walk(order.copy(), position, graph.adjacency.in_start, parents, worth, cache)
    budget.spend(_sweep(walk, temperature, seed, float(budget.left)), sweeps=Cost.SORT)
    return walk.order
