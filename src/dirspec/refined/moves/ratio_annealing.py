"""Annealing for a low conductance, which moves one vertex at a time between two sides.

The conductance rises with cut / volume, where a side's volume is the sum of its degrees, and the
lighter side counts. As in Dinkelbach's method (1967), a ratio below r is one with cut − r · volume
below 0, and that difference is what anneals.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.partitioning.balance import Bounds
from dirspec.support.arrays import Floats, Mask
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, unsigned


class Sides(NamedTuple):
    """A graph to be bisected for its conductance."""

    adjacency: Adjacency
    out_weight: Floats
    in_weight: Floats
    work: Floats
    volume: Floats  # of each vertex
    movable: Mask
    acyclic: bool


@helper
def _rise(sides: Sides, first: Mask, v: int) -> float:
    """What moving v adds to the cut; infinite if an edge would turn that must not."""
    out_start, children, in_start, parents = sides.adjacency
    rise = 0.0
    for e in range(unsigned(out_start[v]), unsigned(out_start[v + 1])):
        together = first[unsigned(children[e])] == first[v]
        if together and first[v] and sides.acyclic:
            return np.inf
        rise += sides.out_weight[e] if together else -sides.out_weight[e]
    for e in range(unsigned(in_start[v]), unsigned(in_start[v + 1])):
        together = first[unsigned(parents[e])] == first[v]
        if together and not first[v] and sides.acyclic:
            return np.inf
        rise += sides.in_weight[e] if together else -sides.in_weight[e]
    return rise


@kernel
def anneal_ratio(
    sides: Sides, first: Mask, bounds: Bounds, ratio: float, temperatures: Floats, seed: int
) -> None:
    """Lower a bisection's conductance by simulated annealing, with a sweep at each temperature.

    No move takes the first side's work further out of bounds.
    """
    n = len(first)
    work = 0.0
    volume = 0.0
    total = 0.0
    for v in range(n):
        work += sides.work[v] * first[v]
        volume += sides.volume[v] * first[v]
        total += sides.volume[v]
    for sweep in range(len(temperatures)):
        for v in range(n):
            sign = -1.0 if first[v] else 1.0
            new_work = work + sign * sides.work[v]
            new_volume = volume + sign * sides.volume[v]
            strays = new_work < bounds.low if first[v] else new_work > bounds.high
            if strays or not sides.movable[v]:
                continue
            gained = min(new_volume, total - new_volume) - min(volume, total - volume)
            barrier = (_rise(sides, first, v) - ratio * gained) / temperatures[sweep]
            if barrier < 0 or (barrier < 15 and noise(seed, sweep * n + v) < math.exp(-barrier)):
                first[v] = not first[v]
                work = new_work
                volume = new_volume
