"""Annealing that moves one vertex at a time between any two parts.

A part may pass its limit at a price, or full parts would never trade.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency, Graph
from dirspec.support.arrays import Floats, Ints, noise, sums, unsigned, wide
from dirspec.support.jit import helper, kernel

_COLD = 0.12  # in mean edge weights: below this nothing moves
_STIFFNESS = 0.15, 2.5  # the price of one mean vertex too many, in temperatures: first and last
_SQUEEZES = 40  # sweeps at a rising price, to bring the parts within their limits


class _Walk(NamedTuple):
    adjacency: Adjacency
    out_weight: Floats
    in_weight: Floats
    work: Floats
    part: Ints
    room: Floats  # of each part, below its limit
    members: Ints


@helper
def _rise(walk: _Walk, v: int, new: int, penalty: float) -> float:
    """What moving v to the part `new` adds to the cost."""
    (out_start, children, in_start, parents), old = walk.adjacency, walk.part[v]
    forward = backward = 0.0
    for e in range(unsigned(out_start[v]), unsigned(out_start[v + 1])):
        other = walk.part[unsigned(children[e])]
        forward += walk.out_weight[e] * (int(new < other) - int(old < other))
        backward += walk.out_weight[e] * (int(new > other) - int(old > other))
    for e in range(unsigned(in_start[v]), unsigned(in_start[v + 1])):
        other = walk.part[unsigned(parents[e])]
        forward += walk.in_weight[e] * (int(other < new) - int(other < old))
        backward += walk.in_weight[e] * (int(other > new) - int(other > old))
    return forward + penalty * backward


@helper
def propose(adjacency: Adjacency, part: Ints, v: int, draw: float) -> int:
    """The part of a random neighbour, or now and then the next part up or down."""
    out_start, children, in_start, parents = adjacency
    sent, received = out_start[v + 1] - out_start[v], in_start[v + 1] - in_start[v]
    pick = draw * (sent + received + 0.5)
    if pick < sent:
        return part[children[out_start[v] + int(pick)]]
    if pick < sent + received:
        return part[parents[in_start[v] + int(pick) - sent]]
    return part[v] + (1 if pick < sent + received + 0.25 else -1)


@helper
def strain(room: Floats, old: int, new: int, work: float) -> float:
    """What moving `work` adds to the sum of the squared overloads."""
    after = min(room[old] + work, 0.0) ** 2 + min(room[new] - work, 0.0) ** 2
    return after - min(room[old], 0.0) ** 2 - min(room[new], 0.0) ** 2


@kernel
def _sweep(walk: _Walk, penalty: float, temperature: float, stiffness: float, seed: int) -> None:
    part, room, members = walk.part, walk.room, walk.members
    for v in range(len(part)):
        old, new = wide(part[v]), propose(walk.adjacency, part, v, noise(seed, 2 * v))
        if new == old or not 0 <= new < len(room) or members[old] == 1:
            continue
        rise = _rise(walk, v, new, penalty)
        barrier = rise / temperature + stiffness * strain(room, old, new, walk.work[v])
        if barrier <= 0 or (barrier < 15 and noise(seed, 2 * v + 1) < math.exp(-barrier)):
            part[v] = new
            room[old], room[new] = room[old] + walk.work[v], room[new] - walk.work[v]
            members[old], members[new] = members[old] - 1, members[new] + 1


def anneal(
    graph: Graph,
    part: Ints,
    limits: Floats,
    penalty: float,
    heat: float,
    sweeps: int,
    rng: np.random.Generator,
) -> Ints:
    """Cool from `heat` mean edge weights. With vertex weights, the result may pass the limits."""
    unit, mean = float(graph.weight.mean()), float(graph.vertex_weight.mean()) or 1.0
    part, work = part.astype(np.int32), graph.vertex_weight / mean
    room = limits / mean - sums(part, work, len(limits))
    weights = graph.weight / unit, graph.weight[graph.by_head] / unit
    members = np.bincount(part, minlength=len(limits))
    walk = _Walk(graph.adjacency, *weights, work, part, room, members)
    seed = int(rng.integers(2**27))
    for sweep in range(sweeps):
        age = sweep / sweeps
        stiffness = _STIFFNESS[0] * (_STIFFNESS[1] / _STIFFNESS[0]) ** age
        _sweep(walk, penalty, heat * (_COLD / heat) ** age, stiffness, seed + sweep)
    for sweep in range(sweeps, sweeps + _SQUEEZES):
        if sweep > sweeps + 1 and room.min() > -1e-9:
            break
        stiffness *= 1.5
        _sweep(walk, penalty, _COLD, stiffness, seed + sweep)
    return part
