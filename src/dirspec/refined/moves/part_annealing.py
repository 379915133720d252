"""Annealing that moves one vertex at a time between any two parts.

A part may pass its limit at a price, or full parts would never trade.
"""

import math
from typing import NamedTuple

import numpy as np

from dirspec.graph.digraph import Adjacency
from dirspec.refined.problems.nets import value_nets
from dirspec.refined.problems.parameters import Holdings, brings, holdings, record_move
from dirspec.refined.problems.problem import Problem
from dirspec.support.arrays import Floats, Ints, starts, sums
from dirspec.support.compile.jit import helper, kernel
from dirspec.support.compile.loops import noise, unsigned, wide

_COLD = 0.12  # in mean weights: below this nothing moves
_STIFFNESS = 0.15, 2.5  # the price of one mean vertex too many, in temperatures: first and last
_SQUEEZES = 60  # sweeps at a rising price, to bring the parts within their limits
_INNER_EVERY = 16  # sweeps, for a vertex whose neighbours all share its part: it seldom moves
_MOST_COUNTS = 50_000_000  # of nets times parts


class _Edges(NamedTuple):
    adjacency: Adjacency
    out_weight: Floats
    in_weight: Floats
    forward: float  # the price of each, for its weight
    backward: float  # infinite where there must be none


class _Values(NamedTuple):
    start: Ints
    nets: Ints  # of each vertex
    size: Floats
    members_in: Ints  # for each net, how many of its members each part has


class _Walk(NamedTuple):
    work: Floats
    low: Ints
    high: Ints
    part: Ints
    room: Floats  # of each part, below its limit
    members: Ints
    foreign: Ints  # how many of each vertex's edges end in another part
    holdings: Holdings


@helper
def _edge_rise(edges: _Edges, part: Ints, v: int, new: int) -> float:
    """What moving v to the part `new` adds to the price of its edges."""
    out_start, children, in_start, parents = edges.adjacency
    old = part[v]
    forward = backward = 0.0
    turned = False
    for e in range(unsigned(out_start[v]), unsigned(out_start[v + 1])):
        other = part[unsigned(children[e])]
        forward += edges.out_weight[e] * (int(new < other) - int(old < other))
        backward += edges.out_weight[e] * (int(new > other) - int(old > other))
        turned |= new > other
    for e in range(unsigned(in_start[v]), unsigned(in_start[v + 1])):
        other = part[unsigned(parents[e])]
        forward += edges.in_weight[e] * (int(other < new) - int(other < old))
        backward += edges.in_weight[e] * (int(other > new) - int(other > old))
        turned |= other > new
    if edges.backward == np.inf:
        return np.inf if turned else edges.forward * forward
    return edges.forward * forward + edges.backward * backward


@helper
def _propose(adjacency: Adjacency, part: Ints, v: int, draw: float) -> int:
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
def _strain(room: Floats, old: int, new: int, work: float) -> float:
    """What moving `work` adds to the sum of the squared overloads."""
    after = min(room[old] + work, 0.0) ** 2 + min(room[new] - work, 0.0) ** 2
    return after - min(room[old], 0.0) ** 2 - min(room[new], 0.0) ** 2


@helper
def _move(walk: _Walk, adjacency: Adjacency, v: int, new: int) -> None:
    out_start, children, in_start, parents = adjacency
    old = walk.part[v]
    for start, ends in (out_start, children), (in_start, parents):
        for e in range(unsigned(start[v]), unsigned(start[v + 1])):
            u = unsigned(ends[e])
            change = int(walk.part[u] == old) - int(walk.part[u] == new)
            walk.foreign[u] += change
            walk.foreign[v] += change
    walk.part[v] = new
    walk.members[old] -= 1
    walk.members[new] += 1
    walk.room[old] += walk.work[v]
    walk.room[new] -= walk.work[v]


@helper
def _list_due(foreign: Ints, sweep: int, every: int, due: Ints) -> int:
    """List the vertices on a boundary, and one in `every` of the others. Return their number."""
    count = 0
    for v in range(len(foreign)):
        due[unsigned(count)] = v
        count += (foreign[v] > 0) | ((v + sweep) & (every - 1) == 0)
    return count


@kernel
def _sweep(
    walk: _Walk, edges: _Edges, values: _Values, schedule: Floats, every: int, seed: int
) -> None:
    """Try to move the vertices to other parts, once for each row of `schedule`.

    A row has a temperature, and the weight of the penalty on parts that are over their limits.
    A vertex inside its part is tried only in `every` so many sweeps, which is a power of two.
    """
    work, low, high, part, room, members, foreign, held = walk
    due = np.empty(len(part), np.int32)
    turn = 0
    for sweep in range(len(schedule)):
        for i in range(_list_due(foreign, sweep, every, due)):
            turn += 1
            v = wide(unsigned(due[i]))
            old = wide(part[v])
            new = _propose(edges.adjacency, part, v, noise(seed, 2 * turn))
            if new == old or not low[v] <= new <= min(high[v], len(room) - 1) or members[old] == 1:
                continue
            if len(held.size) and brings(held, v, new) > max(held.room[new], 0.0):
                continue
            rise = _edge_rise(edges, part, v, new)
            if rise == np.inf:
                continue
            nets = range(unsigned(values.start[v]), unsigned(values.start[v + 1]))
            for member in nets:
                net = unsigned(values.nets[member])
                spreads = values.members_in[net, new] == 0
                shrinks = values.members_in[net, old] == 1
                rise += values.size[net] * (int(spreads) - int(shrinks))
            strain = _strain(room, old, new, work[v])
            barrier = rise / schedule[sweep, 0] + schedule[sweep, 1] * strain
            if barrier <= 0 or (barrier < 9 and noise(seed, 2 * turn + 1) < math.exp(-barrier)):
                _move(walk, edges.adjacency, v, new)
                for member in nets:
                    values.members_in[values.nets[member], old] -= 1
                    values.members_in[values.nets[member], new] += 1
                if len(held.size):
                    record_move(held, v, old, new)


def _prices(problem: Problem, part: Ints, parts: int) -> tuple[_Edges, _Values]:
    """The prices of the edges and the nets for annealing, in units of a typical cut net.

    With too many nets, the edges stand in for them.
    """
    graph = problem.graph
    nets = problem.values
    if nets is None or len(nets.size) * parts > _MOST_COUNTS:
        amounts = graph.weight[part[graph.tail] != part[graph.head]]
        forward = 1.0
        nets = value_nets(graph.with_edges(np.zeros(graph.m, bool)))
    else:
        amounts = nets.size[nets.net[part[nets.vertex] != part[nets.producer[nets.net]]]]
        forward = 0.0
    unit = float(amounts.mean()) if amounts.any() else 1.0
    weights = graph.weight / unit, graph.weight[graph.by_head] / unit
    edges = _Edges(graph.adjacency, *weights, forward, forward + problem.penalty - 1)
    members_in = np.zeros((len(nets.size), parts), np.int32)
    np.add.at(members_in, (nets.net, part[nets.vertex]), 1)
    by_vertex = nets.net[np.argsort(nets.vertex, kind="stable")]
    return edges, _Values(starts(nets.vertex, graph.n), by_vertex, nets.size / unit, members_in)


def anneal(
    problem: Problem,
    part: Ints,
    limits: Floats,
    heat: float,
    sweeps: int,
    rng: np.random.Generator,
    strict: bool = False,
    parameter_limits: Floats | None = None,
) -> Ints:
    """Improve a partition by simulated annealing, from the temperature `heat`.

    Unless `strict`, vertex weights may leave a part over its limit. No move takes a part past its
    limit on parameters.
    """
    graph = problem.graph
    part = np.clip(part, problem.low, problem.high).astype(np.int32)
    mean = float(graph.vertex_weight.mean()) or 1.0
    work = graph.vertex_weight / mean
    members = np.bincount(part, minlength=len(limits))
    room = limits * (1 + 1e-12) / mean - sums(part, work, len(limits))
    held = holdings(problem.parameters, part, parameter_limits)
    cut = part[graph.tail] != part[graph.head]
    foreign = np.bincount(np.append(graph.tail[cut], graph.head[cut]), minlength=graph.n)
    walk = _Walk(
        work, problem.low, problem.high, part, room, members, foreign.astype(np.int32), held
    )
    prices = _prices(problem, part, len(limits))
    stiffness = np.geomspace(*_STIFFNESS, sweeps) * (1e200 if strict else 1)
    schedule = np.column_stack([np.geomspace(heat, _COLD, sweeps), stiffness])
    for rows in np.array_split(schedule, 1 + sweeps * graph.n // 5_000_000):  # for Ctrl-C
        _sweep(walk, *prices, rows, _INNER_EVERY, int(rng.integers(2**27)))
    for squeeze in range(_SQUEEZES):
        if squeeze > 1 and room.min() >= 0:
            break
        frozen = np.array([[_COLD, stiffness[-1] * 1.5**squeeze]])
        _sweep(walk, *prices, frozen, 1, int(rng.integers(2**27)))
    return part
