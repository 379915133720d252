"""Annealing that moves one vertex at a time to a place where few of its edges run backward.

Places are real numbers, so a move costs only the sorting of the vertex's neighbours.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Graph
from dirspec.support.arrays import Floats, Ints, inverse, starts, sums
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, unsigned

_HOT, _COLD = 0.45, 0.12  # in edge weights: above, the order melts, and below, nothing moves
_SPAN = 1e-3  # the least share of the mean weight that the cooling still heeds
_RERANK = 4  # sweeps after which places are spread out again, long before they could collide


class _Walk(NamedTuple):
    start: Ints
    neighbours: Ints
    toll: Floats  # for passing a neighbour: the edge's weight for a child, less it for a parent
    place: Floats
    sorted_place: Floats
    sorted_toll: Floats


@helper
def _sort_neighbours(walk: _Walk, v: int) -> int:
    """Sort a vertex's neighbours by their places, by Shell sort. Return the degree."""
    place = walk.sorted_place
    toll = walk.sorted_toll
    first = walk.start[v]
    degree = stride = walk.start[v + 1] - first
    for i in range(degree):
        place[i] = walk.place[unsigned(walk.neighbours[unsigned(first + i)])]
        toll[i] = walk.toll[unsigned(first + i)]
    while stride > 1:
        stride = stride // 3 | 1 if stride > 15 else 1
        for i in range(stride, degree):
            own_place = place[i]
            own_toll = toll[i]
            j = i
            while j >= stride and place[unsigned(j - stride)] > own_place:
                place[unsigned(j)] = place[unsigned(j - stride)]
                toll[unsigned(j)] = toll[unsigned(j - stride)]
                j -= stride
            place[unsigned(j)] = own_place
            toll[unsigned(j)] = own_toll
    return degree


@helper
def _choose_gap(toll: Floats, slack: float, draw: float) -> int:
    """Draw a new place for a vertex among its neighbours, within `slack` of the cheapest one."""
    least = cost = 0.0
    for i in range(len(toll)):
        cost += toll[i]
        toll[i] = cost
        least = min(least, cost)
    count = int(least + slack >= 0)
    for cost in toll:
        count += cost <= least + slack
    skip = int(draw * count) - int(least + slack >= 0)
    gap = 0
    while skip >= 0:
        skip -= toll[gap] <= least + slack
        gap += 1
    return gap


@kernel
def _sweep(walk: _Walk, temperature: Floats, seed: int) -> None:
    n = len(walk.place)
    place = walk.sorted_place
    for v in range(n):
        degree = _sort_neighbours(walk, v)
        slack = -temperature[v] * math.log(1 - noise(seed, 3 * v))
        gap = _choose_gap(walk.sorted_toll[:degree], slack, noise(seed, 3 * v + 1))
        low, high = place[gap - 1] if gap else -1.0, place[gap] if gap < degree else float(n)
        walk.place[v] = low + (high - low) * (0.05 + 0.9 * noise(seed, 3 * v + 2))


def anneal(
    graph: Graph,
    label: Ints,
    position: Ints,
    sweeps: int,
    rng: np.random.Generator,
    warmth: float = 1.0,
) -> Ints:
    """Lower the backward weight by simulated annealing, and return the new positions.

    A `warmth` below 1 scales all temperatures down, and so keeps the shape of a good start.
    """
    ends = np.concatenate([graph.tail, graph.head])
    by_end = np.argsort(ends, kind="stable")
    start = starts(ends, graph.n)
    neighbours = np.concatenate([graph.head, graph.tail])[by_end]
    toll = np.concatenate([graph.weight, -graph.weight])[by_end]
    room = np.empty((2, np.diff(start).max()))
    walk = _Walk(start, neighbours, toll, position.astype(np.float64), *room)

    owner = label[graph.tail]
    count = np.bincount(label[graph.tail])
    mean = sums(owner, graph.weight, 0) / count
    light = count / sums(owner, 1 / np.maximum(graph.weight, _SPAN * mean[owner]), 0)
    for sweep in range(sweeps):
        cooling = warmth * (_COLD * light / (_HOT * mean)) ** (sweep / sweeps)
        frozen = sweep >= sweeps - 2
        _sweep(walk, (_HOT * mean * cooling * (not frozen))[label], int(rng.integers(2**27)))
        if sweep % _RERANK == _RERANK - 1:
            walk.place[:] = inverse(np.argsort(walk.place, kind="stable"))
    return inverse(np.argsort(walk.place, kind="stable"))
