"""Annealing that delays a vertex together with the descendants in its way.

The cost is the sum of exp(β · cut) over the order: the linear arrangement as β nears 0, and the cut
width as it grows. A vertex multiplies that term by exp(β d), so one scan prices every place where a
move could end, in constant time each.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.refined.budget import Budget
from dirspec.refined.tuning import Cost
from dirspec.support.arrays import Floats, Ints
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, unsigned, wide

_REACH = 50  # mean edge lengths: a few far moves gain more than many near ones
_LONGEST_SCAN = 3000  # vertices; longer moves are left to Sidney's decomposition
_LOAD = 300  # vertices of mean degree that a move may carry; heavier blocks rarely gain
_STRETCH = 4 * _LONGEST_SCAN  # of the order, for one thread: most moves are far shorter
_MOST_STRETCHES = 32  # each needs a mark for every vertex


class Heat(NamedTuple):
    temperature: float
    reach: float  # the longest scan
    load: int  # the most edges that a move may carry
    seed: int


class _Walk(NamedTuple):
    start: Ints
    children: Ints
    factor: Floats  # exp(β d)
    term: Floats  # a vertex's cost, for each unit of exp(β · cut) before it
    order: Ints
    follows: Ints  # the last move that had to carry the vertex
    carried: Ints


@helper
def _carry(walk: _Walk, v: int, move: int) -> int:
    for e in range(unsigned(walk.start[v]), unsigned(walk.start[v + 1])):
        walk.follows[unsigned(walk.children[e])] = move
    return 1 + walk.start[v + 1] - walk.start[v]


@helper
def _scan(walk: _Walk, i: int, stop: int, slack: float, load: int) -> tuple[int, int]:
    """Find how far to move the vertex at i, with the descendants that it carries along.

    Returns the furthest place whose cost is within `slack` of the best, and the steps taken.
    """
    u = walk.order[i]
    factor, term = walk.factor[u], walk.term[u]  # of the carried block
    steps = _carry(walk, u, i)
    level = 1.0
    change = 0.0
    bar = slack
    end = i
    j = i
    for j in range(i + 1, stop):
        v = unsigned(walk.order[unsigned(j)])
        if walk.follows[v] == i:
            term += factor * walk.term[v]
            factor *= walk.factor[v]
            steps += _carry(walk, v, i)
            if steps > load:
                break
        else:
            change += level * (term * (walk.factor[v] - 1) - walk.term[v] * (factor - 1))
            level *= walk.factor[v]
            if change <= bar:
                end = j
                bar = min(bar, change + slack)
    return end, 4 * steps + (j - i) // 2


@helper
def _apply(walk: _Walk, i: int, end: int) -> None:
    count = 0
    free = i
    for j in range(i, end + 1):
        v = walk.order[j]
        if j == i or walk.follows[v] == i:
            walk.carried[count] = v
            count += 1
        else:
            walk.order[free] = v
            free += 1
    for c in range(count):
        walk.order[free + c] = walk.carried[c]


@kernel
def _sweep(walk: _Walk, heat: Heat, level: float) -> int:
    """Try a move from each position. Far below the peak of the cuts, moves are freer."""
    n = len(walk.order)
    steps = 0
    for i in range(n - 1):
        length = 2 + wide(heat.reach * noise(heat.seed, 2 * i) ** 2)
        slack = -heat.temperature * math.log(1 - noise(heat.seed, 2 * i + 1)) / math.sqrt(level)
        end, done = _scan(walk, i, min(n, i + length), slack, heat.load)
        steps += done + 20
        if end > i:
            _apply(walk, i, end)
        level *= walk.factor[walk.order[i]]
    return steps


def sweep(
    adjacency: Adjacency, order: Ints, factor: Floats, term: Floats, heat: Heat, level: float
) -> tuple[Ints, int]:
    """The order after one sweep, which starts at this `level` of the cost; and the steps taken."""
    follows = np.full(len(factor), -1, np.int32)
    carried = np.empty(len(order), np.int32)
    walk = _Walk(
        adjacency.out_start, adjacency.children, factor, term, order.copy(), follows, carried
    )
    return walk.order, _sweep(walk, heat, level)


def _sweep_stretches(
    adjacency: Adjacency,
    order: Ints,
    factor: Floats,
    term: Floats,
    heat: Heat,
    level: float,
    budget: Budget,
) -> Ints:
    """A long order is swept in stretches. Their ends depend on the seed, not on the threads."""
    count = min(len(order) // _STRETCH, _MOST_STRETCHES)
    shift = (heat.seed % 64 + 32) / 128
    starts = [0, *(int(len(order) * (i + shift) / count) for i in range(count))]
    levels = level * np.exp(np.append(0, np.cumsum(np.log(factor[order])))[starts])

    def run(i: int) -> tuple[Ints, int]:
        stretch = order[starts[i] : starts[i + 1] if i < count else None]
        return sweep(
            adjacency, stretch, factor, term, heat._replace(seed=heat.seed + 2 * i), levels[i]
        )

    stretches, steps = zip(*budget.map(run, range(count + 1)), strict=True)
    budget.spend(sum(steps))
    return np.concatenate(stretches)


def anneal(
    graph: Graph, order: Ints, sharpness: float, temperature: float, seed: int, budget: Budget
) -> Ints:
    """Anneal an order by one sweep backwards and one forwards. β is `sharpness` / cut width.

    The temperature is in units of the mean length of an edge.
    """
    cuts = np.cumsum(graph.surplus[order])
    budget.spend(sweeps=Cost.ANNEALING)
    if cuts.max() <= 0 or cuts.sum() <= 0:
        return order
    beta = sharpness / cuts.max()
    length = cuts.sum() / graph.weight.sum()
    unit = beta * length * graph.weight.sum() / np.count_nonzero(graph.weight)
    reach = min(_REACH * (length + 1), _LONGEST_SCAN, budget.total / graph.n)
    load = _LOAD * (1 + graph.m // graph.n)
    for sign, adjacency in (-1, graph.adjacency.reversed()), (1, graph.adjacency):
        factor = np.exp(sign * beta * graph.surplus)
        term = graph.vertex_weight * (1 + factor) / 2
        heat = Heat(float(temperature * unit), float(reach), load, seed + sign)
        order = _sweep_stretches(
            adjacency, order[::-1], factor, term, heat, math.exp(-sharpness), budget
        )
    return order
